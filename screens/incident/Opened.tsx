import { useEffect } from "preact/hooks";
import { chosenIncident } from "../frame/launch";
import { type Mirror, useMirrors } from "../sync/mirror";
import { Button, setting } from "../ui/controls";
import { type Incident, incidentOf } from "./context";

/** The incident that this screen has open. If it was folded, the screen follows it. */
export function useChosen(): { mirror?: Mirror; incident?: Incident } {
  const chosen = chosenIncident();
  const [mirror] = useMirrors(chosen.value ? [chosen.value] : []);
  const incident = incidentOf(mirror);
  const survivor = incident?.board.incident.folded_into;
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
