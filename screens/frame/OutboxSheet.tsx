import { useSignal } from "@preact/signals";
import { label as nameOf } from "../board/directory";
import { clock } from "../board/time";
import { spoken } from "../board/words";
import { sendAgain } from "../sync/entering";
import { type Entry, entries, keyOf, othersWaiting, put, rejected, waiting } from "../sync/outbox";
import { reference } from "../sync/session";
import { acting, Button, Form, Select, Sheet, Stepper, Submit, TextField } from "../ui/controls";

const timeOf = (entry: Entry) =>
  clock(entry.observed ?? entry.entered.device + entry.entered.offset);

const Line = ({ entry }: { entry: Entry }) => (
  <>
    <span class="muted">{timeOf(entry)}</span> {entry.label}
    {entry.carried && <span class="muted"> · for {nameOf(entry.carried.organization)}</span>}
  </>
);

function Listed({ title, of }: { title: string; of: Entry[] }) {
  if (!of.length) return null;
  return (
    <>
      <h3>{title}</h3>
      <ul>
        {of.map((entry) => (
          <li key={keyOf(entry)}>
            <Line entry={entry} />
          </li>
        ))}
      </ul>
    </>
  );
}

export function OutboxSheet({ onClose }: { onClose(): void }) {
  const inState = (state: Entry["state"]) => entries.value.filter((one) => one.state === state);
  const setAside = inState("set_aside");
  const others = [...new Set(othersWaiting.value.map((entry) => entry.user))];
  return (
    <Sheet title="Entries on this device" onClose={onClose}>
      {rejected.value.length > 1 && (
        <Button onClick={() => sendAgain(rejected.value)}>Send them all again</Button>
      )}
      {rejected.value.map((entry) => (
        <Rejected key={keyOf(entry)} entry={entry} />
      ))}
      <Listed title="Waiting to be sent" of={waiting.value} />
      {!waiting.value.length && <p class="muted">Nothing of yours is waiting to be sent.</p>}
      <Listed title="Shown here, but another device must send them" of={inState("held")} />
      {others.length > 0 && (
        <p class="notice">
          {othersWaiting.value.length} more will be sent when {others.join(" or ")} signs in here.
        </p>
      )}
      {setAside.length > 0 && (
        <details>
          <summary>Set aside ({setAside.length})</summary>
          <div class="stack">
            {setAside.map((entry) => (
              <Rejected key={keyOf(entry)} entry={entry} />
            ))}
          </div>
        </details>
      )}
    </Sheet>
  );
}

function Rejected({ entry }: { entry: Entry }) {
  const command = useSignal(entry.command);
  const [, field, problem] = /^([\w.]+): (.*)/s.exec(entry.error?.detail ?? "") ?? [];
  const path = (!entry.carried && field?.split(".")) || []; // A signed entry cannot be edited.
  return (
    <Form class="card stack" onSubmit={() => sendAgain([{ ...entry, command: command.value }])}>
      <h3>
        <Line entry={entry} />
      </h3>
      <p class="notice">{problem ?? entry.error?.detail}</p>
      {entry.carried && <p>The device that made it still has it.</p>}
      <Faulty
        path={path}
        value={path.reduce<unknown>((within, step) => Object(within)[step], command.value)}
        onChange={(value) => {
          command.value = replaced(command.value, path, value) as Entry["command"];
        }}
      />
      <div class="row">
        <Submit>Send again</Submit>
        {entry.state === "rejected" && (
          <Button onClick={() => put([{ ...entry, state: "set_aside" }])}>Set aside</Button>
        )}
      </div>
    </Form>
  );
}

/** A control for the one field that the server named. */
function Faulty(props: { path: string[]; value: unknown; onChange(value: unknown): void }) {
  const { path, value, onChange } = props;
  const name = path.findLast((step) => !/^\d+$/.test(step)) ?? "";
  const label = spoken(name);
  if (typeof value === "number")
    return <Stepper label={label} bind={acting(value as number | null, (n) => onChange(n ?? 0))} />;
  // An id is nothing that a person could type.
  if (typeof value !== "string" || /^[\da-f-]{36}$/.test(value)) return null;
  const bind = acting(value, onChange);
  if (!/hospital|department/.test(name)) return <TextField label={label} bind={bind} />;
  const listed = reference.value[name === "department" ? "departments" : "hospitals"];
  return <Select label={label} bind={bind} options={listed.map((one) => [one.slug, one.name])} />;
}

function replaced(within: unknown, [step, ...rest]: string[], value: unknown): unknown {
  if (step === undefined) return value;
  const copy = Array.isArray(within) ? [...within] : { ...Object(within) };
  copy[step] = replaced(copy[step], rest, value);
  return copy;
}
