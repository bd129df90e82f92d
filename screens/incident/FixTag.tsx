import { useSignal } from "@preact/signals";
import { findPatient, resolve } from "../board/reading";
import { clock } from "../board/time";
import { tagIn } from "../scanning/reader";
import { TagField } from "../scanning/TagField";
import type { Patient, Step } from "../schema/types";
import { makeUpTag } from "../sync/session";
import { acting, Check, Choices, Form, Submit, setting, toggled } from "../ui/controls";
import { useIncident } from "./context";

const FIXES = [
  ["correct", "Wrong number"],
  ["merge", "Same person as another"],
  ["split", "Two people, one number"],
] as const;

interface Props {
  tag: string;
  patient: Patient;
  describe(step: Step): string;
  onMoved(tag: string): void;
}

/** Only while it is open does a scan go to it. */
export function FixTag(props: Props) {
  const open = useSignal(false);
  return (
    <details onToggle={(event) => setting(open, event.currentTarget.open)()}>
      <summary>Correct, merge or split</summary>
      {open.value && <Fixes {...props} />}
    </details>
  );
}

function Fixes({ tag, patient, describe, onMoved }: Props) {
  const { board, enter, kept } = useIncident();
  const fix = useSignal<(typeof FIXES)[number][0]>("correct");
  const typed = kept("other-tag", "");
  const entries = useSignal<string[]>([]);
  const other = tagIn(typed.value);
  const exists = !!findPatient(board, other);
  const commands = new Set(patient.history.map((step) => step.command));

  const problem = (() => {
    if (typed.value.trim() && !other) return "That is not a tag.";
    if (other && resolve(board, other) === tag) return "That is this patient's own tag.";
    if (fix.value === "merge") return other && !exists ? `No patient has the tag ${other}.` : "";
    return exists ? `${other} is in use. If it is the same person, merge them.` : "";
  })();
  const splitting = entries.value.length > 0 && entries.value.length < commands.size;

  const submit = () => {
    const new_tag = other || makeUpTag();
    if (fix.value === "correct") {
      enter({ type: "correct_tag", tag, new_tag }, `${tag} corrected to ${new_tag}`);
    } else if (fix.value === "merge") {
      enter({ type: "merge_patients", tag, into: new_tag }, `${tag} merged into ${new_tag}`);
    } else {
      const split = { type: "split_patient", tag, new_tag, entries: entries.value } as const;
      enter(split, `${new_tag} split from ${tag}`);
    }
    typed.value = "";
    entries.value = [];
    onMoved(new_tag);
  };
  const words = {
    correct: ["The right number", "Correct the tag"],
    merge: ["The other record's tag", "Merge"],
    split: ["The second person's tag (empty makes one up)", "Split"],
  } as const;
  return (
    <Form onSubmit={submit}>
      <Choices
        legend="What is wrong?"
        options={FIXES}
        chosen={[fix.value]}
        onPick={(picked) => {
          fix.value = picked;
        }}
      />
      {fix.value === "split" && (
        <fieldset>
          <legend>Which entries are the second person's?</legend>
          {patient.history.map((step) => (
            <Check
              key={step.command + step.what.kind}
              bind={acting(entries.value.includes(step.command), () => {
                entries.value = toggled(entries.value, step.command);
              })}
            >
              {clock(step.at)} {describe(step)}
            </Check>
          ))}
        </fieldset>
      )}
      <TagField label={words[fix.value][0]} bind={typed} />
      {problem && <p class="notice">{problem}</p>}
      <Submit disabled={!!problem || (fix.value === "split" ? !splitting : !other)}>
        {words[fix.value][1]}
      </Submit>
    </Form>
  );
}
