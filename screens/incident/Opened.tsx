import { useEffect } from "preact/hooks";
import { declaredAt } from "../board/time";
import { chosenIncident } from "../frame/launch";
import { openIncidents } from "../sync/feed";
import { type Mirror, useMirrors } from "../sync/mirror";
import { Button, setting } from "../ui/controls";
import { type Incident, incidentOf } from "./context";

/** The incident that this screen has open. If it was folded, the screen follows it. */
export function useChosen(): { mirror?: Mirror; incident?: Incident } {
  const chosen = chosenIncident();
  const [mirror] = useMirrors(chosen.value ? [chosen.value] : []);
  const incident = incidentOf(mirror);
  // A kept board may be from before the fold was undone.
  const isOpen = openIncidents.value.some(({ id }) => id === chosen.value);
  const survivor = !isOpen && incident?.board.incident.folded_into;
  const declared = incident?.board.incident.declared_at;
  useEffect(() => {
    declaredAt.value = declared;
  }, [declared]);
  useEffect(() => {
    if (survivor) chosen.value = survivor;
  }, [survivor, chosen]);
  // Still shown while entries wait: it may have been declared offline.
  const barred = mirror?.refusal.value && !mirror.pending.value.length;
  return { mirror, incident: barred ? undefined : incident };
}

export function Opening({ mirror }: { mirror: Mirror }) {
  return (
    <section class="card stack">
      <h2>{mirror.refusal.value ?? "Opening the incident…"}</h2>
      <Button onClick={setting(chosenIncident(), "")}>Back</Button>
    </section>
  );
}
