import { useEffect } from "preact/hooks";
import { receipts } from "../board/alerts";
import { label } from "../board/directory";
import { hospitalsInView } from "../board/reading";
import { clock } from "../board/time";
import type { Board, Schema } from "../schema/types";
import { me } from "../sync/session";
import { acting, Button, Form, type Options, Select, Submit, TextField } from "../ui/controls";
import { SteadyList } from "../ui/SteadyList";
import { type Incident, useIncident } from "./context";

type Message = Schema["MessageRow"];
const GROUPS: Record<string, string> = {
  lead: "the lead hospital",
  field: "the field",
  hospitals: "all hospitals",
  rhcc: "the RHCC",
};

function isForMe({ to, sent }: Message, board: Board): boolean {
  // One agency may have several tablets at the scene.
  if (sent.by === me.organization && !(to === "field" && me.role === "field")) return false;
  if (me.role === "rhcc") return to === "rhcc";
  if (me.role !== "ecrn") return to === "field";
  return (
    to === "hospitals" || me.organization === (to === "lead" ? board.incident.lead_hospital : to)
  );
}

export function unreadMessages({ board, kept }: Incident): [string, Message][] {
  const read = kept<string[]>("read", []).value;
  return Object.entries(board.messages).filter(
    ([id, m]) => isForMe(m, board) && !read.includes(id),
  );
}

/** Who may be written to, by the plan's routing. */
function recipients(board: Board): Options<string> {
  const lead = board.incident.lead_hospital;
  const hospitals = hospitalsInView(board)
    .filter(({ slug }) => slug !== lead)
    .map(({ slug, label }) => [slug, label] as const);
  const toHospitals = [["hospitals", "All hospitals"] as const, ...hospitals];
  if (me.organization === lead)
    return [["field", "The field"], ["rhcc", "The RHCC"], ...toHospitals];
  if (me.role === "field")
    return [
      ["lead", label(lead)],
      ["field", "The other crews here"],
    ];
  return [["lead", label(lead)], ...(me.role === "rhcc" ? toHospitals : [])];
}

export function Messages() {
  const incident = useIncident();
  const { board, enter, kept } = incident;
  const text = kept("message", "");
  const picked = kept("message-to", "");
  const options = recipients(board);
  const [to, name] = options.find(([value]) => value === picked.value) ??
    options[0] ?? ["lead", ""];

  const unread = unreadMessages(incident).map(([id]) => id);
  useEffect(() => {
    const read = kept<string[]>("read", []);
    if (unread.length) read.value = [...read.value, ...unread];
  });

  const seesAll = me.role === "rhcc" || me.organization === board.incident.lead_hospital;
  const mine = (m: Message) =>
    m.sent.by === me.organization || (me.role !== "ecrn" && m.from_field);
  const shown = Object.entries(board.messages)
    .filter(([, message]) => seesAll || mine(message) || isForMe(message, board))
    .sort(([, a], [, b]) => Date.parse(b.sent.at) - Date.parse(a.sent.at));
  const send = (urgent: boolean) => {
    const what = `${urgent ? "Urgent message" : "Message"} to ${name.replace(/^(The|All) /, (word) => word.toLowerCase())}`;
    const id = enter({ type: "send_message", to, text: text.value, urgent }, what);
    const read = kept<string[]>("read", []);
    read.value = [...read.value, id];
    text.value = "";
  };
  return (
    <section class="card stack">
      <h2>Messages</h2>
      <Form class="row bottom" onSubmit={() => send(false)}>
        {options.length > 1 && (
          <Select
            label="To"
            bind={acting(to, (next) => {
              picked.value = next;
            })}
            options={options}
          />
        )}
        <TextField
          class="grow roomy"
          label={options.length > 1 ? "Message" : `Message to ${name}`}
          placeholder="No patient names"
          bind={text}
          maxLength={5000}
        />
        <Submit disabled={!text.value.trim()}>Send</Submit>
        <Button disabled={!text.value.trim()} onClick={() => send(true)}>
          Send urgent: it rings
        </Button>
      </Form>
      <SteadyList items={shown} keyOf={([id]) => id} empty="No messages yet.">
        {([id, { sent, to, text, urgent }]) => (
          <div class="listed">
            <span class="muted small">
              {clock(sent.at)} · {label(sent.by)} to {GROUPS[to] ?? label(to)}{" "}
              {urgent && <span class="badge strong">Urgent</span>}
            </span>
            <p class="typed">{text}</p>
            {urgent && sent.by === me.organization && (
              <span class="small">
                {receipts(board, id) ||
                  (id in (incident.mirror.snapshot.value?.board.messages ?? {})
                    ? ""
                    : "Not sent yet. Use the radio.")}
              </span>
            )}
          </div>
        )}
      </SteadyList>
    </section>
  );
}
