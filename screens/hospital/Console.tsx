import { useSignal } from "@preact/signals";
import { request } from "../shared/data/api";
import { openIncidents, ourIncidents } from "../shared/data/feed";
import { me } from "../shared/data/session";
import { Desk } from "../shared/desk/Desk";
import { ReferenceCard } from "../shared/desk/ReferenceCard";
import { hospital } from "../shared/directory";
import { Declare } from "../shared/incident/Declare";
import { IncidentItem } from "../shared/incident/Heading";
import { ReportsDue } from "../shared/incident/ReportsDue";
import { chosenIncident } from "../shared/start";
import { Button, setting } from "../shared/ui/controls";
import { SteadyList } from "../shared/ui/SteadyList";

export function Console() {
  const ours = ourIncidents();
  return (
    <Desk watched={ours} homeName="Desk" Home={Idle}>
      {hospital(me.organization)?.on_bypass && <span class="badge strong">On bypass</span>}
    </Desk>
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
    const options = {
      method: "PUT",
      body: { on_bypass: !own.on_bypass },
      csrf: me.csrf_token,
    } as const;
    request(`hospitals/${own.slug}/bypass/`, options).then(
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
