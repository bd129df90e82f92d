import { useSignal } from "@preact/signals";
import { label, organizations } from "../../board/directory";
import { ago } from "../../board/time";
import { useIncident } from "../../incident/context";
import { me, reference } from "../../sync/session";
import {
  Button,
  Form,
  fieldOf,
  Select,
  Sheet,
  Submit,
  setting,
  TextField,
} from "../../ui/controls";
import { GuestsCard } from "./Guests";

export function Positions() {
  const { id, board, inCommand } = useIncident();
  return (
    <>
      <Holders />
      {inCommand && board.incident.status !== "closed" && <GuestsCard id={id} />}
    </>
  );
}

function Holders() {
  const { board, inCommand } = useIncident();
  const open = useSignal("");
  return (
    <section class="card flush" aria-label="ICS positions">
      <ul class="list">
        {Object.entries(reference.value.plan.positions).map(([position, { title }]) => {
          const held = board.positions[position];
          return (
            <li key={position}>
              <Button class="item" onClick={setting(open, position)}>
                <strong class="grow">{title}</strong>
                <span class={`grow ${held?.holder ? "" : "muted"}`}>
                  {held?.holder
                    ? `${held.holder}, ${label(held.organization)}, ${ago(held.assigned.at)}`
                    : "Not filled"}
                </span>
                <span class="badge action">{inCommand && !held?.holder ? "Assign" : "Duties"}</span>
              </Button>
            </li>
          );
        })}
      </ul>
      {open.value && <Position position={open.value} onClose={setting(open, "")} />}
    </section>
  );
}

function Position({ position, onClose }: { position: string; onClose(): void }) {
  const { board, enter, inCommand, kept } = useIncident();
  const { title = "", duties = [] } = reference.value.plan.positions[position] ?? {};
  const crews = organizations.value.filter(
    ({ kind }) => kind === "department" || kind === "private_provider",
  );
  const blank = {
    holder: "",
    organization: crews.some(({ slug }) => slug === me.organization) ? me.organization : "",
  };
  const form = kept(`position:${position}`, blank);
  const assign = (holder: string) => {
    const organization = form.value.organization || undefined;
    enter(
      { type: "assign_position", position, holder, organization },
      `${title}: ${holder || "vacant"}`,
    );
    form.value = blank;
    onClose();
  };
  return (
    <Sheet title={title} onClose={onClose}>
      <ul class="bullets">
        {duties.map((duty) => (
          <li key={duty}>{duty}</li>
        ))}
      </ul>
      {inCommand && (
        <Form onSubmit={() => assign(form.value.holder)}>
          <TextField
            label="Who holds it"
            placeholder="Battalion 13"
            bind={fieldOf(form, "holder")}
          />
          <Select
            label="Their agency"
            blank="Ours"
            bind={fieldOf(form, "organization")}
            options={crews.map((one) => [one.slug, one.name])}
          />
          <div class="even wide">
            <Submit disabled={!form.value.holder.trim()}>Assign</Submit>
            {board.positions[position]?.holder && (
              <Button onClick={() => assign("")}>Leave vacant</Button>
            )}
          </div>
        </Form>
      )}
    </Sheet>
  );
}
