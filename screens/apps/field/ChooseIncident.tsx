import { positionOf } from "../../board/directory";
import { chosenIncident } from "../../frame/launch";
import { Declare } from "../../incident/Declare";
import { IncidentItem } from "../../incident/Heading";
import { ReportsDue } from "../../incident/ReportsDue";
import { milesBetween } from "../../rules/travel";
import type { Listing } from "../../schema/types";
import { enter } from "../../sync/entering";
import { openIncidents } from "../../sync/feed";
import { entries } from "../../sync/outbox";
import { me } from "../../sync/session";
import { Button, setting } from "../../ui/controls";
import { SteadyList } from "../../ui/SteadyList";
import { tabOf } from "./tabs";

export function ChooseIncident() {
  const home = positionOf(me.organization);
  const miles = ({ position }: Listing) => (home && position ? milesBetween(home, position) : NaN);
  const nearestFirst = [...openIncidents.value].sort((a, b) => (miles(a) || 0) - (miles(b) || 0));
  const unsent = entries.value.filter(
    (entry) => entry.command.type === "declare" && entry.state === "waiting",
  );

  const join = ({ id, participants }: Listing) => {
    if (!participants.includes(me.organization)) enter(id, { type: "join" }, "Joined");
    chosenIncident().value = id;
  };
  const declared = (id: string) => {
    tabOf(id).value = "command"; // Next comes the call to the hospital.
    chosenIncident().value = id;
  };
  return (
    <div class="columns">
      <section class="card flush">
        <header>
          <h2>Open incidents</h2>
          {nearestFirst.length > 0 && <p class="muted">If yours is here, join it.</p>}
        </header>
        {unsent.map((entry) => (
          <Button
            key={entry.incident}
            class="item"
            onClick={setting(chosenIncident(), entry.incident)}
          >
            <strong class="grow">{entry.label} on this device</strong>
            <span class="badge action">Open</span>
          </Button>
        ))}
        <SteadyList
          items={nearestFirst}
          keyOf={(one) => one.id}
          empty="None are known. Declare yours."
        >
          {(one) => (
            <IncidentItem
              of={one}
              action={one.participants.includes(me.organization) ? "Open" : "Join"}
              note={miles(one) >= 1 && `${Math.round(miles(one))} mi away`}
              onClick={() => join(one)}
            />
          )}
        </SteadyList>
      </section>
      <Declare title="Declare an incident" onDeclared={declared} />
      <ReportsDue />
      {!isSecureContext && (
        <p class="notice">
          This connection is plain HTTP. Everything works except the camera and reloading while
          offline, so keep this page open.
        </p>
      )}
    </div>
  );
}
