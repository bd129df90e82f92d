import { useSignal } from "@preact/signals";
import { reach } from "../sync/api";
import { me } from "../sync/session";
import { acting, Button, Check, Form, Submit, TextField } from "../ui/controls";
import { useIncident } from "./context";
import { type Identity, useRecord } from "./names";

/** Closed at first: a name is optional, and opening this is a logged read. */
export function Identify({ tag }: { tag: string }) {
  const open = useSignal(false);
  return (
    <details
      onToggle={(event) => {
        open.value = event.currentTarget.open;
      }}
    >
      <summary>Name and record</summary>
      {open.value && <Particulars tag={tag} />}
    </details>
  );
}

function Particulars({ tag }: { tag: string }) {
  const { board, enter, kept } = useIncident();
  const roll = board.patients[tag]?.roll;
  const edits = kept<Identity>(`identity:${tag}`, {});
  const { who: stored, inView, version } = useRecord(tag);
  // What was on the screen when the typing began. Another entry may arrive meanwhile.
  const basis = kept<string | null>(`identity:${tag}:basis`, null);
  const who = { ...stored, ...("name" in edits.value && { confirmed: false }), ...edits.value };
  const edit = (change: Identity) => {
    basis.value ??= inView ? version : "unseen";
    edits.value = { ...edits.value, ...change };
  };
  const text = (
    name: "name" | "source" | "description" | "record_number" | "room" | "procedures",
    label: string,
    hint?: string,
  ) => (
    <TextField
      label={label}
      placeholder={hint}
      bind={acting(who[name] ?? "", (value) => edit({ [name]: value }))}
    />
  );
  const save = () => {
    const source = "name" in edits.value ? who.source : edits.value.source;
    const { other_names, released_to: _, ...given } = { ...edits.value, source };
    const clear = [
      ...(given.date_of_birth === null ? ["date_of_birth" as const] : []),
      ...(other_names ? ["other_names" as const] : []),
    ];
    const blind = (basis.value ?? version) !== version;
    enter({ type: "identify", tag, ...given, clear, blind }, `${tag}: identity noted`);
    edits.value = {};
    basis.value = null;
  };
  return (
    <Form onSubmit={save}>
      {!me.reads_names && (
        <p class="muted">Your account can enter these, and cannot read them back.</p>
      )}
      {me.reads_names && !inView && reach.value !== "ok" && (
        <p class="notice">
          More is on record than shows with no signal. What you enter is added to it.
        </p>
      )}
      <div class="even wide">
        {text("name", "Name")}
        {text("source", "Name is from", "Said it, ID, a friend")}
        <label>
          Date of birth
          <input
            type="date"
            value={who.date_of_birth ?? ""}
            onChange={(event) => edit({ date_of_birth: event.currentTarget.value || null })}
          />
        </label>
        {who.date_of_birth && (
          <Button class="quiet" onClick={() => edit({ date_of_birth: null })}>
            Clear the date
          </Button>
        )}
      </div>
      {!!who.other_names?.length && (
        <div class="notice row tight">
          <p class="grow">Also entered as {who.other_names.join(", ")}.</p>
          <Button onClick={() => edit({ other_names: [] })}>Forget</Button>
        </div>
      )}
      {text("description", "Description", "Clothes, hair, marks")}
      {roll && text("room", roll === "bus" ? "Grade" : "Room")}
      {(me.role !== "field" || roll === "census") && text("record_number", "Medical record number")}
      {text("procedures", "Treatment and procedures")}
      <div class="even wide">
        <Check bind={acting(!!who.confirmed, (confirmed) => edit({ confirmed }))}>
          Name confirmed
        </Check>
        <Check bind={acting(!!who.do_not_disclose, (do_not_disclose) => edit({ do_not_disclose }))}>
          Do not disclose
        </Check>
      </div>
      <Submit disabled={!Object.keys(edits.value).length}>Save</Submit>
    </Form>
  );
}
