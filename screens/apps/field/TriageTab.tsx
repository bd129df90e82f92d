import { useSignal } from "@preact/signals";
import { dutiesOf } from "../../board/directory";
import { colorWords, findPatient, latestOf, resolve } from "../../board/reading";
import { capital, plural, shortened } from "../../board/words";
import { CareMarks } from "../../incident/Care";
import { useIncident } from "../../incident/context";
import { ColorButtons } from "../../incident/figures";
import { PatientItem, triageWords, whereabouts } from "../../incident/PatientItem";
import { useOpenPatient } from "../../incident/PatientSheet";
import { candidates, Offer, OpenThere, useOtherIncidents } from "../../incident/WhichPatient";
import { tagIn } from "../../scanning/reader";
import { TagField } from "../../scanning/TagField";
import type { Category, Patient, Schema } from "../../schema/types";
import { isMadeUp, makeUpTag, reference, remembered } from "../../sync/session";
import {
  Button,
  Form,
  Segments,
  SettlingButton,
  Sheet,
  Stepper,
  Submit,
  setting,
} from "../../ui/controls";
import { SteadyList } from "../../ui/SteadyList";
import { ChartTriage } from "./Chart";
import { useColorFirst } from "./colorFirst";
import { Guided, METHODS, type MethodName } from "./Guided";
import { Keypad } from "./Keypad";

const RECENT = 30;

export function TriageTab() {
  const { board, kept } = useIncident();
  const way = kept<"chart" | "colors">("triage-way", "chart");
  if (kept("charting", "").value) return <ChartTriage />;
  if (dutiesOf(board.incident.scale).tags_required) return <ByColor />;
  return (
    <>
      <Segments
        label="Way of sorting"
        bind={way}
        options={[
          ["chart", "Trauma chart"],
          ["colors", "Colors and tags"],
        ]}
      />
      {way.value === "chart" ? <ChartTriage /> : <ByColor />}
    </>
  );
}

function ByColor() {
  const incident = useIncident();
  const { board, enter, kept } = incident;
  const typed = kept("tag", "");
  const guide = kept<MethodName | "">("guide", "");
  const grouping = useSignal(false);
  const latest = useSignal({ tag: "", madeUp: false });
  const keypad = remembered("keypad", false);
  const tag = tagIn(typed.value);
  const known = findPatient(board, tag);

  const alike = tag && !known ? candidates([incident], tag) : [];
  const elsewhere = useOtherIncidents(tag);
  const meant = (other: string) => {
    scanned.value = scanned.value.filter((one) => one !== tag);
    typed.value = other;
  };

  // A tag that was scanned and then passed over is not forgotten.
  const scanned = kept<string[]>("scanned", []);
  const skipped = scanned.value.filter((one) => one !== tag && !findPatient(board, one));
  const first = useColorFirst();
  const onScan = (text: string) => {
    // A tag that the board knows, or nearly, needs a look before it is given a color.
    const category = first.take();
    if (category && !candidates([incident], text).length) return record({ category }, text);
    scanned.value = [
      ...scanned.peek().filter((one) => one !== text && !findPatient(board, one)),
      text,
    ];
  };

  // Recording clears the tag, so a double tap cannot make a second patient.
  const record = (triage: Omit<Schema["Triage"], "id" | "type" | "tag">, after?: string) => {
    const who = after || tag || makeUpTag();
    const words = triage.category
      ? triageWords(who, triage.category, findPatient(board, who))
      : `${who} red, truncal penetrating wound`;
    enter({ type: "triage", tag: who, ...triage }, words);
    typed.value = guide.value = "";
    first.recorded(after ? "color first" : "tag first");
    latest.value = { tag: who, madeUp: isMadeUp(who) && !findPatient(board, who) };
  };
  const noTag = () => {
    const category = first.take();
    if (category) record({ category }, makeUpTag());
    else if (first.inDoubt || !first.justRecorded()) typed.value = makeUpTag();
  };
  const last = !typed.value && findPatient(board, latest.value.tag);
  const previous = !first.color && last;
  const correct = (category: Category, patient: Patient) => {
    const { tag: who } = latest.value;
    enter({ type: "triage", tag: who, category }, triageWords(who, category, patient));
    first.drop();
  };
  return (
    <div class="panes">
      <div class="stack fills">
        <TagField
          class="big-tag"
          label="Scan or type a tag"
          bind={typed}
          onScan={onScan}
          inputMode={keypad.value ? "numeric" : undefined}
        >
          <Button onClick={noTag}>No tag</Button>
        </TagField>
        <div key={latest.value.tag} class="known row tight">
          <p class={alike.length || last ? "" : "grow"} role="status">
            {known ? (
              <strong>{already(resolve(board, tag), known)}</strong>
            ) : alike.length || elsewhere.length ? (
              <strong>Is it</strong>
            ) : typed.value.trim() && !tag ? (
              <strong>That is not a tag.</strong>
            ) : first.color && first.inDoubt && !tag ? (
              <strong>{capital(first.color)} for</strong>
            ) : previous ? (
              <strong>
                {latest.value.madeUp ? writeOn(latest.value.tag) : shortened(latest.value.tag, 14)}
              </strong>
            ) : (
              hint(tag, first.color, board.incident.mass_violence)
            )}
          </p>
          {first.color && last && (
            <SettlingButton
              key={first.inDoubt}
              class="offer"
              onClick={() => first.color && correct(first.color, last)}
            >
              {first.inDoubt ? "" : "Or change "}
              {shortened(latest.value.tag, 12)}
            </SettlingButton>
          )}
          {first.color && first.inDoubt && !tag && (
            <Button class="offer" onClick={first.forTheNext}>
              The next patient
            </Button>
          )}
          {alike.map((one) => (
            <Offer key={one.tag} of={one} onPick={() => meant(one.tag)} />
          ))}
          {elsewhere.map((other) => (
            <OpenThere key={other.id} of={other} tag={tag} />
          ))}
          {skipped[0] && (
            <Button
              onClick={() => {
                typed.value = skipped[0] ?? "";
                scanned.value = [
                  ...skipped.slice(1),
                  ...scanned.value.filter((one) => one === tag),
                ];
              }}
            >
              {shortened(skipped[0], 12)} has no color
            </Button>
          )}
          {previous && <CareMarks tag={latest.value.tag} patient={previous} />}
        </div>
        <ColorButtons
          class="large"
          chosen={tag ? undefined : first.color}
          onPick={(category) => (tag ? record({ category }) : first.hold(category))}
        />
        <div class="even methods">
          <Button
            class="swatch red"
            disabled={!tag}
            onClick={() => record({ truncal_penetrating: true })}
          >
            Truncal wound: red
          </Button>
          {METHODS.map((method) => (
            <Button key={method} onClick={setting(guide, method)}>
              {reference.value[method].name}
            </Button>
          ))}
          <Button onClick={setting(grouping, true)}>Walking group</Button>
          <Button aria-pressed={keypad.value} onClick={setting(keypad, !keypad.value)}>
            Number keys
          </Button>
        </div>
      </div>
      {keypad.value ? (
        <section class="card beside" aria-label="Keypad">
          <Keypad bind={typed}>
            <Button onClick={setting(typed, typed.value.slice(0, -1))}>Back</Button>
          </Keypad>
        </section>
      ) : (
        <Recent />
      )}
      {guide.value && (
        <Guided
          method={guide.value}
          tag={tag}
          patient={known}
          onRecord={record}
          onClose={setting(guide, "")}
        />
      )}
      {grouping.value && <Group onClose={setting(grouping, false)} />}
    </div>
  );
}

const writeOn = (tag: string) => `Write ${tag} on the patient.`;

function hint(tag: string, held: Category | undefined, massViolence: boolean) {
  if (isMadeUp(tag)) return <strong>{writeOn(tag)} Tap a color.</strong>;
  if (held && !tag) return <strong>{capital(held)}: scan or tap No tag.</strong>;
  if (tag) return <span class="muted">New patient. Tap a color.</span>;
  const text = massViolence
    ? "Transport comes first. Tags are optional: tap No tag, then a color."
    : "A tag and a color, in either order.";
  return <span class="muted">{text}</span>;
}

const already = (tag: string, patient: Patient) =>
  patient.status === "on_scene"
    ? `${tag} is ${colorWords(patient)}. A tap re-triages.`
    : `${tag} has left (${whereabouts(patient)}). Is this a second person?`;

function Recent() {
  const { board } = useIncident();
  const open = useOpenPatient();
  return (
    <section class="card flush scrolls beside">
      <header>
        <h2>Your latest</h2>
      </header>
      <SteadyList
        items={latestOf(board, RECENT)}
        keyOf={([tag]) => tag}
        empty="Patients you triage appear here."
      >
        {([tag, patient]) => (
          <PatientItem tag={tag} patient={patient} onClick={setting(open, tag)} />
        )}
      </SteadyList>
    </section>
  );
}

function Group({ onClose }: { onClose(): void }) {
  const { enter, kept } = useIncident();
  const count = kept<number | null>("group", null);
  const add = () => {
    const tags = Array.from({ length: count.value ?? 0 }, makeUpTag);
    enter(
      { type: "triage_group", tags, category: "green" },
      `${tags.length} green, ${tags[0]} to ${tags.at(-1)}`,
    );
    count.value = null;
    onClose();
  };
  return (
    <Sheet title="Walking wounded" onClose={onClose}>
      <Form onSubmit={add}>
        <Stepper label="How many walked over?" bind={count} most={1000} />
        <p class="muted">Each is green and gets a made-up tag, which can be corrected later.</p>
        <Submit disabled={!count.value}>Add {plural(count.value ?? 0, "green")}</Submit>
      </Form>
    </Sheet>
  );
}
