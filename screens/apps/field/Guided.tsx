// START, JumpSTART and the sort, one question a screen, from the server's definitions.
import { useSignal } from "@preact/signals";
import { outranks } from "../../board/reading";
import { joined } from "../../board/words";
import { useIncident } from "../../incident/context";
import { ColorButtons } from "../../incident/figures";
import type { Findings } from "../../rules/conditions";
import { assess, score } from "../../rules/triage";
import type { Category, Patient, Schema } from "../../schema/types";
import { reference } from "../../sync/session";
import { acting, Button, Form, SettlingButton, Sheet, Submit, setting } from "../../ui/controls";
import { Keypad } from "./Keypad";

export const METHODS = ["start", "jumpstart", "sort"] as const;
export type MethodName = (typeof METHODS)[number];

interface Props {
  method: MethodName;
  tag: string;
  patient: Patient | undefined;
  onRecord(triage: { category: Category; method: MethodName; findings: Findings }): void;
  onClose(): void;
}

export function Guided({ method, tag, patient, onRecord, onClose }: Props) {
  const answers = useIncident().kept<Findings[]>("answers", []);
  const instead = useSignal("");
  const findings: Findings = Object.assign({}, ...answers.value);
  const { sort } = reference.value;
  const outcome: ReturnType<typeof assess> =
    method === "sort" ? score(sort, findings) : assess(reference.value[method], findings);
  const asking = instead.value || outcome.next || "";
  const question = reference.value[method].questions[asking];

  const setAnswers = (next: Findings[]) => {
    answers.value = next;
    instead.value = "";
  };
  const close = () => {
    setAnswers([]);
    onClose();
  };
  const record = (category: Category) => {
    setAnswers([]);
    onRecord({ category, method, findings });
  };
  const { category } = outcome;
  const was = patient?.category;
  const lowers = method === "sort" && was && category && outranks(was, category);
  const child = patient?.age_band === "child" || patient?.age_band === "infant";
  return (
    <Sheet title={joined(reference.value[method].name, tag || "no tag")} onClose={close}>
      {question && (
        <Ask
          key={asking}
          finding={asking}
          question={question}
          onAnswer={(one) => setAnswers([...answers.value, one])}
        />
      )}
      {question?.fallback && (
        <Button onClick={setting(instead, question.fallback)}>Cannot get it</Button>
      )}
      {outcome.contradiction && (
        <p class="notice">That does not fit an earlier answer: {outcome.contradiction} Go back.</p>
      )}
      {category && (
        <>
          <ul class="bullets">
            {outcome.reasons.map((reason) => (
              <li key={reason}>{reason}</li>
            ))}
          </ul>
          {method === "sort" && (
            <p class={child ? "notice" : "muted"}>
              {child ? sort.child_caution : "This table is for adults."}
            </p>
          )}
          {patient?.truncal_penetrating && (
            <p class="notice">With a truncal penetrating wound, a living patient stays red.</p>
          )}
          <div class="even wide answers">
            {lowers && (
              <SettlingButton class={`swatch ${was}`} onClick={() => record(was)}>
                Keep {was}
              </SettlingButton>
            )}
            <SettlingButton class={`swatch ${category}`} onClick={() => record(category)}>
              {lowers ? "Lower to" : "Record"} {category}
            </SettlingButton>
          </div>
          <details>
            <summary>Record another color</summary>
            <ColorButtons onPick={record} />
          </details>
        </>
      )}
      <Button
        class="quiet"
        disabled={!answers.value.length}
        onClick={() => setAnswers(answers.value.slice(0, instead.value ? undefined : -1))}
      >
        Back
      </Button>
    </Sheet>
  );
}

interface AskProps {
  finding: string;
  question: Schema["Question"];
  onAnswer(findings: Findings): void;
}

function Ask({ finding, question, onAnswer }: AskProps) {
  const digits = useSignal("");
  const type = (text: string) => {
    if (/^\d*$/.test(text) && Number(text) <= (question.most ?? 0)) digits.value = text;
  };
  if (question.choices.length) {
    return (
      <>
        <h3 class="question">{question.text}</h3>
        <div class="even wide answers">
          {question.choices.map((choice) => (
            <SettlingButton key={choice.label} onClick={() => onAnswer(choice.findings)}>
              {choice.label}
            </SettlingButton>
          ))}
        </div>
      </>
    );
  }
  return (
    <Form onSubmit={() => onAnswer({ [finding]: Number(digits.value) })}>
      <h3 class="question">{question.text}</h3>
      <input
        class="figure"
        inputMode="none"
        aria-label={question.text}
        value={digits.value}
        onInput={({ currentTarget: input }) => {
          type(input.value);
          input.value = digits.value;
        }}
      />
      <Keypad bind={acting(digits.value, type)}>
        <Submit disabled={!digits.value}>Next</Submit>
      </Keypad>
    </Form>
  );
}
