import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { setting } from "../ui/controls";

const SCANNER = "/static/screens/scanner.js";
const FRAME_MS = 80;

export function Viewfinder({ onRead }: { onRead(tag: string): void }) {
  const video = useRef<HTMLVideoElement>(null);
  const failed = useSignal(false);
  const report = useRef(onRead);
  report.current = onRead;

  useEffect(() => {
    let open = true;
    const camera = navigator.mediaDevices.getUserMedia({
      video: { facingMode: "environment", width: { ideal: 1280 } },
    });
    const watch = async (screen: HTMLVideoElement) => {
      const loading: Promise<typeof import("./camera")> = import(SCANNER);
      const [{ readCode }, stream] = await Promise.all([loading, camera]);
      screen.srcObject = stream;
      await screen.play();
      // Two reads must agree: one can give another plausible number.
      for (let last: string | undefined; open; ) {
        const tag = await readCode(screen);
        if (open && tag && tag === last) return report.current(tag);
        last = tag ?? last;
        await new Promise((resolve) => setTimeout(resolve, FRAME_MS));
      }
    };
    watch(video.current as HTMLVideoElement).catch(setting(failed, true));
    return () => {
      open = false;
      camera.then((stream) => stream.getTracks().map((track) => track.stop()), console.warn);
    };
  }, [failed]);

  if (failed.value) {
    return (
      <p class="notice" role="alert">
        The camera could not start. Allow it in the browser's settings, or type the number.
      </p>
    );
  }
  return <video ref={video} muted playsInline />;
}
