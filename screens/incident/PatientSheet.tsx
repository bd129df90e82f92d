import type { Signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { label } from "../board/directory";
import { destinationOf, findPatient, needsNoColor, resolve } from "../board/reading";
import { clock } from "../board/time";
import { colorOf, DISPOSITIONS, joined, RELEASES, spoken } from "../board/words";
import type { Category, Patient, Schema, Step } from "../schema/types";
import { undo } from "../sync/entering";
import { me, reference, seesPatients } from "../sync/session";
import { acting, Button, Check, Choices, Select, Sheet, setting, toggled } from "../ui/controls";
import { CareMarks, Vitals } from "./Care";
import { useIncident } from "./context";
import { FixTag } from "./FixTag";
import { ColorButtons, PatientChip } from "./figures";
import { Identify } from "./Identify";
import { LicenseOffer } from "./LicenseOffer";
import { particulars, triageWords, whereabouts } from "./PatientItem";
import { ToCheck } from "./ToCheck";

/** The tag of the patient whose sheet is open. */
export const useOpenPatient = (): Signal<string> => useIncident().kept("patient", "");

export interface About {
  tag: string;
  patient: Patient;
}

interface Extras {
  /** Adds what only one kind of screen can do for a patient. */
  children?(about: About): ComponentChildren;
}

export function PatientSheet({ children }: Extras) {
  return (
    <>
      <OpenPatient>{children}</OpenPatient>
      <LicenseOffer open={useOpenPatient().value} />
    </>
  );
}

function OpenPatient({ children }: Extras) {
  const { board, enter } = useIncident();
  const open = useOpenPatient();
  const patient = findPatient(board, open.value);
  if (!patient) return null;
  const tag = resolve(board, open.value);
  const retriage = (category: Category) =>
    enter({ type: "triage", tag, category }, triageWords(tag, category, patient));
  const mark = (on: boolean) =>
    enter(
      { type: "triage", tag, truncal_penetrating: on, category: on ? null : patient.category },
      `${tag}: truncal penetrating mark ${on ? "set" : "lifted"}`,
    );
  return (
    <Sheet title={`Patient ${tag}`} onClose={setting(open, "")}>
      <p class="row tight">
        <PatientChip patient={patient} />
        <strong>
          {joined(
            !needsNoColor(patient) && spoken(colorOf(patient)),
            whereabouts(patient),
            particulars(patient),
          )}
        </strong>
      </p>
      {patient.conflict && (
        <p class="notice">
          Also given {patient.disputed.join(" and ") || "another color"}, by someone who had not
          seen this. Look at the patient, then tap the color that stands.
        </p>
      )}
      <ToCheck only={(one) => one === tag} />
      {seesPatients() && (
        <>
          <ColorButtons onPick={retriage} />
          <Check bind={acting(!!patient.truncal_penetrating, mark)}>
            Truncal penetrating wound: stays red
          </Check>
          <div class="row">
            <CareMarks tag={tag} patient={patient} />
          </div>
        </>
      )}
      <Vitals patient={patient} />
      {children?.({ tag, patient })}
      {seesPatients() && <Details tag={tag} patient={patient} />}
      {!me.guest && <Identify tag={tag} />}
      <History tag={tag} patient={patient} />
      {seesPatients() && !me.guest && (
        <FixTag
          tag={tag}
          patient={patient}
          onMoved={(to) => setting(open, to)()}
          describe={describe}
        />
      )}
    </Sheet>
  );
}

const worded = <T extends string>(...codes: T[]) =>
  codes.map((code) => [code, spoken(code)] as const);

function Details({ tag, patient }: About) {
  const { board, enter } = useIncident();
  const note = (details: Omit<Partial<Schema["DescribePatient"]>, "id" | "type">) =>
    enter({ type: "describe_patient", tag, ...details }, `${tag}: details noted`);
  const joinFamily = (other: string) => {
    const family = other && (board.patients[other]?.family || other);
    if (other && !board.patients[other]?.family) note({ tag: other, family });
    note({ family });
  };
  const others = Object.keys(board.patients).filter((other) => other !== tag);
  return (
    <details>
      <summary>Age, sex, injuries and family</summary>
      <div class="stack">
        <Choices
          legend="Age"
          options={worded("infant", "child", "adult", "older_adult")}
          chosen={[patient.age_band]}
          onPick={(age_band) => note({ age_band })}
        />
        <Choices
          legend="Sex"
          options={worded("female", "male")}
          chosen={[patient.sex]}
          onPick={(sex) => note({ sex })}
        />
        <Choices
          legend="Injuries"
          options={worded(
            "head",
            "chest",
            "abdomen",
            "spine",
            "limb",
            "bleeding",
            "burn",
            "medical",
          )}
          chosen={patient.injuries}
          onPick={(injury) => note({ injuries: toggled(patient.injuries, injury) })}
        />
        <Check bind={acting(!!patient.pregnant, (pregnant) => note({ pregnant }))}>
          Over 20 weeks pregnant
        </Check>
        <Select
          label="Family of"
          blank="Nobody here"
          bind={acting(
            others.find(
              (other) => patient.family && board.patients[other]?.family === patient.family,
            ) ?? "",
            joinFamily,
          )}
          options={others.map((other) => [other, other])}
        />
      </div>
    </details>
  );
}

const markWords = (what: Schema["Described"]) =>
  joined(
    ...(["tourniquet", "airway", "needle_decompression"] as const).map(
      (name) => what[name] != null && `${spoken(name)}${what[name] ? "" : " taken off"}`,
    ),
    what.contamination && spoken(what.contamination.replace("none", "not_contaminated")),
    what.sector && `In ${what.sector}`,
  );

function describe({ what }: Step): string {
  switch (what.kind) {
    case "triaged":
      return joined(
        what.category && spoken(what.category),
        what.method &&
          `${what.overridden ? "overriding" : "by"} ${reference.value[what.method].name}`,
        what.truncal_penetrating && "truncal penetrating wound",
      );
    case "departed":
      return joined(
        `Left on ${what.unit} for ${destinationOf(what)}`,
        what.advised && what.advised !== what.hospital && `the advice was ${label(what.advised)}`,
      );
    case "redirected":
      return `Destination corrected to ${destinationOf(what)}`;
    case "arrived":
      return `Arrived at ${destinationOf(what)}`;
    case "transferred":
      return `Transferred to ${destinationOf(what)}${what.unit ? ` by ${what.unit}` : ""}`;
    case "kept_apart":
      return `Not the same person as ${what.other}`;
    case "released":
      return RELEASES[what.reason];
    case "identified":
      return "Identity noted";
    case "described":
      if (what.chart_lines) return `Trauma chart: ${what.chart_lines.join("; ")}`;
      return what.disposition ? DISPOSITIONS[what.disposition] : markWords(what) || "Details noted";
    case "corrected":
      return `Tag corrected from ${what.tag}`;
    case "merged":
      return `Merged with ${what.tag}`;
    case "split":
      return `Split from ${what.tag}`;
  }
}

function History({ tag, patient }: About) {
  const { id, board, inCommand } = useIncident();
  const sharing = (step: Step) =>
    Object.values(board.patients).filter((p) => p.history.some((s) => s.command === step.command));
  return (
    <section>
      <h3>History</h3>
      <ul class="list">
        {patient.history.map((step) => {
          const count = sharing(step).length;
          return (
            <li key={step.command + step.what.kind}>
              <span class="muted nowrap">{clock(step.at)}</span>
              <span class="grow">
                {describe(step)} <span class="muted small">{label(step.by)}</span>
              </span>
              {(inCommand || step.by === me.organization) && (
                <Button
                  class="quiet"
                  onClick={() => undo(id, step.command, `${tag}, ${describe(step)}`)}
                >
                  {count > 1 ? `Strike for all ${count}` : "Strike"}
                </Button>
              )}
            </li>
          );
        })}
      </ul>
    </section>
  );
}
