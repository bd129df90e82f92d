import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Bound } from "./controls";
import { Button, Sheet, setting } from "./controls";
import { useWedge } from "./wedge";

const SCANNER = "/static/screens/scanner.js";
const FRAME_MS = 80;

interface Props {
  label: string;
  bind: Bound<string>;
  /** Runs when a whole tag has been scanned, or typed and entered. */
  onScan?(tag: string): void;
  class?: string;
  children?: ComponentChildren;
}

/** Takes a tag from the keyboard, a keyboard-wedge scanner, or the camera. */
export function TagField({ label, bind, onScan, children, ...rest }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const filming = useSignal(false);

  const scanned = (tag: string) => {
    bind.value = tag;
    filming.value = false;
    if (tag.trim()) onScan?.(tag);
  };
  useWedge(input, scanned);
  return (
    <div class={`row tight ${rest.class ?? ""}`}>
      <input
        ref={input}
        class="grow"
        aria-label={label}
        placeholder={label}
        maxLength={100}
        autocomplete="off"
        autocapitalize="characters"
        spellcheck={false}
        value={bind.value}
        onInput={(event) => {
          bind.value = event.currentTarget.value;
        }}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          event.currentTarget.select(); // So that the next scan replaces this one.
          scanned(event.currentTarget.value);
        }}
      />
      {isSecureContext && <Button onClick={setting(filming, true)}>Camera</Button>}
      {children}
      {filming.value && (
        <Sheet title="Hold the tag up to the camera" onClose={setting(filming, false)}>
          <Camera onRead={scanned} />
        </Sheet>
      )}
    </div>
  );
}

function Camera({ onRead }: { onRead(tag: string): void }) {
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
      const loading: Promise<typeof import("./scanner")> = import(SCANNER);
      const [{ readTag }, stream] = await Promise.all([loading, camera]);
      screen.srcObject = stream;
      await screen.play();
      // Two reads must agree: one can give another plausible number.
      for (let last: string | undefined; open; ) {
        const tag = await readTag(screen);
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
