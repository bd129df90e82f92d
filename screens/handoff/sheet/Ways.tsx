// The sheet in which one device shows an incident and another films it.
import { bytesInFile, LARGEST_FILE } from "../code/file";
import { Collector } from "../code/frames";
import { unpack } from "../code/unpacking";
import {
  Button,
  chosenIncident,
  filmedIncidents,
  incidentOf,
  me,
  mirrorOf,
  setting,
  shortName,
  useMemo,
  useSignal,
  Viewfinder,
} from "../host";
import type { Kit } from "../types";
import { receive } from "./parcels";
import { Receipt, type Received } from "./Receipt";
import { Showing } from "./Showing";

export function Ways({ kit }: { kit: Kit }) {
  const way = useSignal("");
  const outcome = useSignal<Received | string>("");
  const chosen = chosenIncident();
  const incident = incidentOf(chosen.value ? mirrorOf(chosen.value) : undefined);

  const take = async (bytes: Uint8Array | undefined) => {
    way.value = outcome.value = "";
    const parcel = bytes && unpack(kit, bytes);
    if (!parcel) {
      outcome.value = "That is not a whole hand-off, so nothing was taken from it.";
      return;
    }
    if (me.guest && me.guest.incident !== parcel.incident) {
      outcome.value = "That is another incident than the one you joined, so nothing was taken.";
      return;
    }
    const fresh = await receive(kit, parcel);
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
    const file = await input.files?.[0]?.slice(0, LARGEST_FILE).arrayBuffer();
    input.value = "";
    if (file) await take(bytesInFile(new Uint8Array(file)));
  };

  if (way.value === "show" && incident) {
    const film = isSecureContext ? setting(way, "film") : undefined;
    return <Showing kit={kit} incident={incident} onFilm={film} />;
  }
  if (way.value === "film") return <Filming onWhole={take} />;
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

function Filming({ onWhole }: { onWhole(bytes: Uint8Array): void }) {
  const collector = useMemo(() => new Collector(), []);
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
