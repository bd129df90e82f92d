// The sheet in which one device shows an incident and another films it.
import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { chosenIncident } from "../frame/launch";
import { incidentOf } from "../incident/context";
import { shortName } from "../incident/Heading";
import { Viewfinder } from "../scanning/Viewfinder";
import { mirrorOf } from "../sync/mirror";
import { Button, setting } from "../ui/controls";
import { type Code, code, kit, loadCode } from "./kit";
import { filmedIncidents, receive } from "./parcels";
import { Receipt, type Received } from "./Receipt";
import { Showing } from "./Showing";
import type { Kit } from "./types";
import "./handoff.css";

export function HandOff() {
  useEffect(() => void loadCode(), []);
  const [loaded, ours] = [code.value, kit().value];
  if (loaded === undefined) return null;
  if (loaded && ours) return <Ways code={loaded} kit={ours} />;
  return (
    <p class="notice">This device needs a signal once before it can hand off. Use the radio.</p>
  );
}

function Ways({ code, kit }: { code: Code; kit: Kit }) {
  const way = useSignal("");
  const outcome = useSignal<Received | string>("");
  const chosen = chosenIncident();
  const incident = incidentOf(chosen.value ? mirrorOf(chosen.value) : undefined);

  const take = async (bytes: Uint8Array | undefined) => {
    way.value = outcome.value = "";
    const parcel = bytes && code.unpack(kit, bytes);
    if (!parcel) {
      outcome.value = "That is not a whole hand-off, so nothing was taken from it.";
      return;
    }
    const fresh = await receive(code, kit, parcel);
    const mirror = mirrorOf(parcel.incident);
    await mirror.load();
    const isOurs = !incident || mirror.joined.value.includes(incident.mirror);
    const row = incidentOf(mirror)?.board.incident;
    if (row) {
      const name = `${row.drill ? "DRILL: " : ""}${shortName(row)}, from a hand-off`;
      const others = filmedIncidents().value.filter(({ id }) => id !== mirror.id);
      filmedIncidents().value = [{ id: mirror.id, name }, ...others.slice(0, 2)];
      if (isOurs) chosen.value = mirror.id;
    }
    outcome.value = { mirror, fresh, unread: parcel.unread };
  };
  const open = async ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    const file = await input.files?.[0]?.slice(0, code.LARGEST_FILE).arrayBuffer();
    input.value = "";
    if (file) await take(code.bytesInFile(new Uint8Array(file)));
  };

  if (way.value === "show" && incident) {
    const film = isSecureContext ? setting(way, "film") : undefined;
    return <Showing code={code} kit={kit} incident={incident} onFilm={film} />;
  }
  if (way.value === "film") return <Filming code={code} onWhole={take} />;
  const told = outcome.value;
  return (
    <>
      {typeof told === "object" ? (
        <Receipt {...told} ours={incident} />
      ) : (
        <p class={told ? "notice" : "muted"} role="status">
          {told || "With no signal, one device shows the incident and another films it."}
        </p>
      )}
      <div class="even wide">
        {incident && <Button onClick={setting(way, "show")}>Show my code</Button>}
        {isSecureContext && <Button onClick={setting(way, "film")}>Film a code</Button>}
        <label class="button hand-off-file">
          Open a file
          <input class="unseen" type="file" accept=".txt,text/plain" onChange={open} />
        </label>
      </div>
    </>
  );
}

function Filming({ code, onWhole }: { code: Code; onWhole(bytes: Uint8Array): void }) {
  const collector = useMemo(() => new code.Collector(), [code]);
  const progress = useSignal(0);
  const read = (text: string) => {
    const whole = collector.add(text);
    progress.value = collector.progress;
    if (whole) onWhole(whole);
    return !!whole;
  };
  return (
    <div class="hand-off">
      <Viewfinder onFrame={read} />
      <label>
        {progress.value ? "Keep it in view" : "Point the camera at the other device's code"}
        <progress value={progress.value} />
      </label>
    </div>
  );
}
