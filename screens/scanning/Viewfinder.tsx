import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { Button, setting } from "../ui/controls";
import "./viewfinder.css";

const SCANNER = "/static/screens/scanner.js";
const FRAME_MS = 80;

const QR_FRAME_MS = 15;

interface Props {
  onRead?(tag: string): void;
  /** In place of `onRead`: takes each QR code that is seen, until it answers true. */
  onFrame?(text: string): boolean;
}

export function Viewfinder(props: Props) {
  const video = useRef<HTMLVideoElement>(null);
  const failed = useSignal(false);
  const report = useRef(props);
  report.current = props;
  const torch = useSignal<{ track: MediaStreamTrack; on: boolean } | undefined>(undefined);

  useEffect(() => {
    let open = true;
    const camera = navigator.mediaDevices.getUserMedia({
      video: { facingMode: "environment", width: { ideal: 1280 } },
    });
    const watch = async (screen: HTMLVideoElement) => {
      const loading: Promise<typeof import("./camera")> = import(SCANNER);
      const [{ readCode, readQr }, stream] = await Promise.all([loading, camera]);
      screen.srcObject = stream;
      await screen.play();
      const [track] = stream.getVideoTracks();
      const able = track?.getCapabilities?.() as { torch?: boolean } | undefined;
      if (track && able?.torch) torch.value = { track, on: false };
      while (open && report.current.onFrame) {
        const text = await readQr(screen);
        if (open && report.current.onFrame(text)) return;
        await new Promise((resolve) => setTimeout(resolve, QR_FRAME_MS));
      }
      // Two reads must agree: one can give another plausible number.
      for (let last: string | undefined; open; ) {
        const tag = await readCode(screen);
        if (open && tag && tag === last) return report.current.onRead?.(tag);
        last = tag ?? last;
        await new Promise((resolve) => setTimeout(resolve, FRAME_MS));
      }
    };
    watch(video.current as HTMLVideoElement).catch(setting(failed, true));
    return () => {
      open = false;
      camera.then((stream) => stream.getTracks().map((track) => track.stop()), console.warn);
    };
  }, [failed, torch]);

  if (failed.value) {
    return (
      <p class="notice" role="alert">
        The camera could not start. Allow it in the browser's settings, or{" "}
        {props.onFrame ? "use a file" : "type the number"}.
      </p>
    );
  }
  const lamp = torch.value;
  const flip = async ({ track, on }: NonNullable<typeof lamp>) => {
    await track.applyConstraints({ advanced: [{ torch: !on } as MediaTrackConstraintSet] });
    torch.value = { track, on: !on };
  };
  return (
    <div class="viewfinder">
      <video ref={video} muted playsInline />
      {lamp && (
        <Button aria-pressed={lamp.on} onClick={() => flip(lamp).catch(console.warn)}>
          Torch
        </Button>
      )}
    </div>
  );
}
