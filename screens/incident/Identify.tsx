import { useSignal } from "@preact/signals";
import { me } from "../sync/session";
import { acting, Check, Form, Submit, TextField } from "../ui/controls";
import { useIncident } from "./context";
import { type Identity, useNames } from "./names";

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
  const stored = useNames(tag)[tag];
  const who = { ...stored, ...("name" in edits.value && { confirmed: false }), ...edits.value };
  const edit = (change: Identity) => {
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
    enter({ type: "identify", tag, ...edits.value, source }, `${tag}: identity noted`);
    edits.value = {};
  };
  return (
    <Form onSubmit={save}>
      {!me.reads_names && (
        <p class="muted">Your account can enter these, and cannot read them back.</p>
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
      </div>
      {!!who.other_names?.length && (
        <p class="notice">Also entered as {who.other_names.join(", ")}.</p>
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
      <Submit disabled={!Object.values(edits.value).some((value) => value !== null)}>Save</Submit>
    </Form>
  );
}
