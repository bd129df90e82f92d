// A guest's side: its one incident, and what it is told when that is over.
import { useLayoutEffect } from "preact/hooks";
import { clock } from "../../board/time";
import { chosenIncident } from "../../frame/launch";
import { NO_TRIP } from "../../incident/trip";
import { visit } from "../../sync/guests";
import { entries } from "../../sync/outbox";

/** Keeps a guest in its incident, through a fold and back. Returns whether the visit is over. */
export function useVisit(): boolean {
  const guest = visit.value;
  const chosen = chosenIncident();
  const ours = guest?.incident;
  // With the agency, since two agencies may each have a Medic 5.
  if (guest) NO_TRIP.unit = `${guest.agency} ${guest.unit}`.slice(0, 100);
  const lost = !chosen.value;
  useLayoutEffect(() => {
    if (ours) chosen.value = ours;
  }, [ours, chosen, lost]);
  return !!(guest?.closed || guest?.cut_off);
}

export function VisitOver() {
  const cutOff = visit.value?.cut_off;
  const unsent = entries.value.filter(({ state, carried }) => state !== "sent" && !carried);
  const sending = !cutOff && unsent.some(({ state }) => state === "waiting");
  return (
    <section class="card stack">
      <h2>{cutOff ? "This phone is no longer in the incident" : "The incident has closed"}</h2>
      {unsent.length ? (
        <>
          <p class="notice" role="alert">
            {sending
              ? "Keep this page open. These are still being sent:"
              : "The server has not confirmed these. Read them to incident command:"}
          </p>
          <ul>
            {unsent.map(({ command, label, observed, entered }) => (
              <li key={command.id}>
                <span class="muted">{clock(observed ?? entered.device + entered.offset)}</span>{" "}
                {label}
              </li>
            ))}
          </ul>
        </>
      ) : (
        <p>Everything that you entered is on the record.</p>
      )}
      <p class="muted">
        If command {cutOff ? "lets you back in" : "reopens it"}, this screen returns by itself.
      </p>
      <a class="button" href="/join/">
        Join with a new code
      </a>
    </section>
  );
}
