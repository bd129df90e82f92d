import { plural } from "../../board/words";
import type { Incident } from "../../incident/context";
import { draw } from "../code/drawing";
import { fileOf } from "../code/file";
import { Frames, NUMBERS } from "../code/frames";
import { pack } from "../code/packing";
import {
  Button,
  clock,
  device,
  me,
  serverNow,
  useEffect,
  useRef,
  useState,
  wallTime,
} from "../host";
import type { Kit } from "../types";
import { parcelOf } from "./parcels";

const FRAME_MS = 200; // Each stays for several of a camera's.

interface Props {
  kit: Kit;
  incident: Incident;
  onFilm?(): void;
}

export function Showing({ kit, incident, onFilm }: Props) {
  const canvas = useRef<HTMLCanvasElement>(null);
  // Made once: a code that followed the board would keep starting over.
  const [{ frames, staying, patients, at }] = useState(() => {
    const signer = { device: device.id, organization: me.organization, role: me.role };
    const { bytes, staying } = pack(kit, signer, parcelOf(incident.mirror));
    const patients = Object.keys(incident.board.patients).length;
    return { frames: bytes && new Frames(bytes), staying, patients, at: serverNow() };
  });
  useEffect(() => {
    let number = 0;
    const next = () => {
      if (frames && canvas.current) draw(canvas.current, frames.at(number++ % NUMBERS));
    };
    next();
    const timer = setInterval(next, FRAME_MS);
    return () => clearInterval(timer);
  }, [frames]);
  if (!frames) return <p class="notice">This incident is too large for a code. Use the radio.</p>;

  const share = () => {
    const name = `hand-off-${device.callSign}-${wallTime(at).replace(/\D/g, "")}.txt`;
    const file = new File([fileOf(frames)], name, { type: "text/plain" });
    const files = { files: [file] };
    if (navigator.canShare?.(files)) return navigator.share(files).catch(console.warn);
    const href = URL.createObjectURL(file);
    return Object.assign(document.createElement("a"), { href, download: name }).click();
  };
  return (
    <div class="hand-off">
      <canvas ref={canvas} role="img" aria-label="This device's code" />
      <div class="stack">
        <p>
          <strong>
            {plural(patients, "patient")} as of {clock(at)}.
          </strong>{" "}
          Hold it still until the other device has them.
        </p>
        {staying > 0 && (
          <p class="muted small">
            Names and typed notes are not in it, so{" "}
            {staying === 1 ? "1 entry waits" : `${staying} entries wait`} for this device's own
            signal.
          </p>
        )}
        <div class="even">
          {onFilm && <Button onClick={onFilm}>Film theirs</Button>}
          <Button onClick={share}>Share as a file</Button>
        </div>
      </div>
    </div>
  );
}
