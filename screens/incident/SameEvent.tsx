// Two records that may be of one event, and the one tap that folds them.
import { chosenIncident } from "../frame/launch";
import type { Listing } from "../schema/types";
import { enter } from "../sync/entering";
import { openIncidents } from "../sync/feed";
import { folds } from "../sync/mirror";
import { me, remembered } from "../sync/session";
import { Button, SettlingButton } from "../ui/controls";
import { shortName } from "./Heading";

type Record = Pick<Listing, "id" | "declared_at" | "incident_command">;

/** The earlier record goes on, whoever taps. Nothing, if this user may not fold the later one. */
export function folding(a: Record, b: Record): (() => void) | undefined {
  const later = Date.parse(a.declared_at) - Date.parse(b.declared_at) || (a.id > b.id ? 1 : -1);
  const [survivor, duplicate] = later > 0 ? [b, a] : [a, b];
  if (me.role !== "rhcc" && !duplicate.incident_command?.includes(me.organization)) return;
  return () => {
    enter(duplicate.id, { type: "fold_into", incident: survivor.id }, "Folded two records");
    if (chosenIncident().value === duplicate.id) chosenIncident().value = survivor.id;
  };
}

/** For the first of these incidents that has a likeness. A dismissal holds on this device only. */
export function SameEvent({ among }: { among: string[] }) {
  const different = remembered<string[]>("different", []);
  const open = openIncidents.value.filter(({ id }) => !folds.value.some((e) => e.incident === id));
  const keyOf = (a: Listing, b: Listing) => [a.id, b.id].sort().join();
  const pairs = open
    .filter(({ id }) => among.includes(id))
    .flatMap((a) => open.flatMap((b) => (a.possibly_same_as?.includes(b.id) ? { a, b } : [])));
  const pair = pairs.find(({ a, b }) => !different.value.includes(keyOf(a, b)));
  if (!pair) return null;
  const { a, b } = pair;
  const fold = folding(a, b);
  const dismiss = () => {
    different.value = [...different.value.slice(-99), keyOf(a, b)];
  };
  return (
    <section key={keyOf(a, b)} class="banner" aria-label="Two records">
      <p>
        One {a.drill ? "drill" : "event"}, two records? {shortName(a)} and {shortName(b)}.
        {!fold && " Tell incident command."}
      </p>
      {fold && (
        <SettlingButton class="primary" onClick={fold}>
          Fold them
        </SettlingButton>
      )}
      <Button onClick={dismiss}>They are different</Button>
    </section>
  );
}
