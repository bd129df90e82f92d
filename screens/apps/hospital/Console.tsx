import { useSignal } from "@preact/signals";
import { hospital } from "../../board/directory";
import { ConsoleFrame } from "../../console/ConsoleFrame";
import { ReferenceCard } from "../../console/ReferenceCard";
import { chosenIncident } from "../../frame/launch";
import { Declare } from "../../incident/Declare";
import { IncidentItem } from "../../incident/Heading";
import { ReportsDue } from "../../incident/ReportsDue";
import { answerTo, api } from "../../sync/api";
import { openIncidents, ourIncidents } from "../../sync/feed";
import { me } from "../../sync/session";
import { Button, setting } from "../../ui/controls";
import { SteadyList } from "../../ui/SteadyList";

export function Console() {
  const ours = ourIncidents();
  return (
    <ConsoleFrame watched={ours} homeName="Desk" Home={Idle}>
      {hospital(me.organization)?.on_bypass && <span class="badge strong">On bypass</span>}
    </ConsoleFrame>
  );
}

function Idle() {
  return (
    <div class="columns">
      <Declare title="Take a call" onDeclared={(id) => setting(chosenIncident(), id)()} />
      <div class="stack">
        <section class="card flush">
          <header>
            <h2>Open in the region</h2>
          </header>
          <SteadyList
            items={openIncidents.value}
            keyOf={(one) => one.id}
            empty="Nothing is open. Leave this screen up: it rings when you are needed."
          >
            {(one) => (
              <IncidentItem of={one} action="Open" onClick={setting(chosenIncident(), one.id)} />
            )}
          </SteadyList>
        </section>
        <Bypass />
        <ReportsDue />
      </div>
      <section class="card stack">
        <h2>Reference card</h2>
        <ReferenceCard />
      </section>
    </div>
  );
}

function Bypass() {
  const failed = useSignal(false);
  const own = hospital(me.organization);
  if (!own) return null;
  const change = () => {
    const request = { params: { path: { slug: own.slug } }, body: { on_bypass: !own.on_bypass } };
    answerTo(api.PUT("/api/v1/hospitals/{slug}/bypass/", request)).then(
      setting(failed, false),
      setting(failed, true),
    );
  };
  return (
    <section class="card stack">
      <div class="row">
        <h2 class="grow">{own.on_bypass ? "You are on bypass" : "You are open"}</h2>
        <Button onClick={change}>{own.on_bypass ? "Come off bypass" : "Go on bypass"}</Button>
      </div>
      {failed.value && (
        <p class="notice" role="alert">
          The change did not reach the server. Try again.
        </p>
      )}
      <p class="muted">
        In a small scale incident, bypass sends the field to the Resource Hospital for a decision.
        In a larger one you must receive patients, bypass or not.
      </p>
    </section>
  );
}
