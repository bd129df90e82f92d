import { hospital, label } from "../board/directory";
import { endsAStay } from "../board/preview/journey";
import { byUrgency, runs, sentByEms, type Tagged, total } from "../board/reading";
import { joined, plural } from "../board/words";
import { ApprovalForm, CapabilityForm } from "../incident/Capability";
import { useIncident } from "../incident/context";
import { Counts, Flags, Remaining, said } from "../incident/figures";
import { carrierOf, PatientItem } from "../incident/PatientItem";
import { useOpenPatient } from "../incident/PatientSheet";
import { isOpen } from "../incident/Requests";
import { RunLine } from "../incident/RunLine";
import { ToCheck } from "../incident/ToCheck";
import { me } from "../sync/session";
import { Button, setting } from "../ui/controls";
import { SteadyList } from "../ui/SteadyList";
import { NoTag, Scan } from "./Arrivals";
import { ResourcesForm } from "./Resources";

export function Receiving() {
  const { board } = useIncident();
  return (
    <div class="columns">
      <div class="stack">
        <Room />
        <NoTag />
        <ToCheck only={(tag) => board.patients[tag]?.hospital === me.organization} />
      </div>
      <div class="stack">
        <Scan />
        <Inbound />
        <Here />
      </div>
    </div>
  );
}

function Room() {
  const { board, enter } = useIncident();
  const slug = me.organization;
  const row = board.hospitals[slug];
  const { scale, status, lead_hospital } = board.incident;
  const small = scale === "small" || scale === "routine";
  const asked = !!row?.poll && row.poll !== "answered";
  const wanted = Object.values(board.requests).find((one) => one.hospital === slug && isOpen(one));
  const agree = (patients: number) =>
    enter(
      { type: "approve_extra", hospital: slug, patients },
      `${label(slug)} agreed to ${plural(patients, "patient")}`,
    );
  if (status !== "active") {
    return (
      <section class="card stack lit">
        <h2>All Clear: {plural(total(row?.transported ?? {}), "patient")} sent to you by EMS</h2>
        <p>
          <Counts of={sentByEms(board).get(label(slug)) ?? {}} /> {row?.en_route ?? 0} still on the
          way, and {row?.self_presented ?? 0} who came by other means.
        </p>
      </section>
    );
  }
  return (
    <section class={`card stack ${asked || wanted ? "lit" : ""}`} aria-label="Your capability">
      {wanted && (
        <div class="notice row">
          <p class="grow">The scene asks you to take {wanted.quantity} in all.</p>
          {!!wanted.quantity && (
            <Button class="primary" onClick={() => agree(wanted.quantity ?? 0)}>
              Agree to {wanted.quantity}
            </Button>
          )}
        </div>
      )}
      {scale === "small" ? <ApprovalForm slug={slug} /> : <CapabilityForm slug={slug} />}
      {row?.reported && (
        <p class="row">
          Room left <Remaining row={row} /> <Flags row={row} />{" "}
          <span class="muted small">{said(row.reported)}</span>
        </p>
      )}
      {hospital(slug)?.on_bypass && (
        <p class="notice">
          {small
            ? `You are on bypass. The field confers with the Resource Hospital, whose physician decides. An ambulance on its way cannot be diverted.`
            : `You are on bypass, but at this scale you must receive patients. Tell ${label(lead_hospital)} what you can take.`}
        </p>
      )}
      <ResourcesForm slug={slug} />
    </section>
  );
}

function Inbound() {
  const { board, enter } = useIncident();
  return (
    <section class="card flush" aria-label="Inbound">
      <header>
        <h2>Inbound</h2>
      </header>
      <SteadyList
        class="padded"
        items={runs(board, me.organization)}
        keyOf={(run) => run.id}
        empty="Nobody is on the way. Units appear here as they leave the scene."
      >
        {(run) => {
          const patients = run.patients.map(([tag]) => ({ tag }));
          return (
            <>
              <RunLine run={run} />
              <Button
                class="primary"
                onClick={() =>
                  enter(
                    { type: "arrive", hospital: me.organization, patients },
                    `${carrierOf(run.first)} arrived`,
                  )
                }
              >
                Arrived
              </Button>
            </>
          );
        }}
      </SteadyList>
    </section>
  );
}

function Here() {
  const { board } = useIncident();
  const open = useOpenPatient();
  const isHere = ([, p]: Tagged) => p.status === "arrived" && p.hospital === me.organization;
  const all = Object.entries(board.patients);
  const here = all.filter((one) => isHere(one) && !endsAStay(one[1].disposition));
  const gone = all.filter(
    (one) =>
      !here.includes(one) &&
      (isHere(one) || one[1].legs.slice(0, -1).some((leg) => leg.hospital === me.organization)),
  );
  return (
    <section class="card flush" aria-label="Arrived here">
      <header>
        <h2>{joined(`Here: ${here.length}`, gone.length && `${gone.length} left`)}</h2>
      </header>
      <SteadyList
        items={[...byUrgency(board, here), ...gone]}
        keyOf={([tag]) => tag}
        empty="Nobody yet. Once they are here, tap one to re-triage or give a disposition."
      >
        {([tag, patient]) => (
          <PatientItem tag={tag} patient={patient} onClick={setting(open, tag)} />
        )}
      </SteadyList>
    </section>
  );
}
