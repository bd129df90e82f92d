import { department, label } from "../board/directory";
import { joined, spoken } from "../board/words";
import type { Board, Schema } from "../schema/types";
import { me, reference } from "../sync/session";
import { Button, Choices, Form, fieldOf, Submit, TextField } from "../ui/controls";
import { SteadyList } from "../ui/SteadyList";
import { useIncident } from "./context";
import { CallButtons, said } from "./figures";

type Request = Schema["RequestRow"];
type Handler = Schema["RequestKind"]["handled_by"];

const kindOf = (kind: string) => reference.value.plan.requests[kind];
export const isOpen = ({ status }: Request) => status === "asked" || status === "under_way";

function myPart(board: Board): Handler | undefined {
  if (me.role === "rhcc") return "rhcc";
  if (me.role !== "ecrn") return "field";
  return board.incident.lead_hospital === me.organization ? "lead_hospital" : undefined;
}

/** New requests that it falls to this user to act on. */
export const requestsForMe = (board: Board) =>
  Object.entries(board.requests).filter(
    ([, r]) => r.status === "asked" && kindOf(r.kind)?.handled_by === myPart(board),
  );

export const requestWords = ({ kind, quantity, hospital, detail }: Request) =>
  joined(kindOf(kind)?.label, hospital && `${quantity} in all at ${label(hospital)}`, detail);

/** `offers` says whose help can be asked for here. */
export function Requests({ offers }: { offers: Handler[] }) {
  const { board, enter, kept } = useIncident();
  const draft = kept("request", { kind: "", detail: "" });
  const kinds = Object.entries(reference.value.plan.requests)
    .filter(([kind, { handled_by }]) => kind !== "extra_patients" && offers.includes(handled_by))
    .map(([kind, { label }]) => [kind, label] as const);
  const send = () => {
    enter({ type: "request", ...draft.value }, `Requested: ${kindOf(draft.value.kind)?.label}`);
    draft.value = { kind: "", detail: "" };
  };
  const concernsMe = ({ kind }: Request) =>
    myPart(board) !== "field" || kindOf(kind)?.handled_by !== "rhcc";
  const all = Object.entries(board.requests)
    .filter(([, request]) => concernsMe(request))
    .sort(
      ([, a], [, b]) => +isOpen(b) - +isOpen(a) || Date.parse(b.asked.at) - Date.parse(a.asked.at),
    );
  return (
    <section class="card stack">
      <h2>Requests</h2>
      <SteadyList items={all} keyOf={([id]) => id} empty="Nothing has been requested.">
        {([id, request]) => <Tracked id={id} request={request} />}
      </SteadyList>
      <Form onSubmit={send}>
        <Choices
          legend="Ask for"
          options={kinds}
          chosen={[draft.value.kind]}
          onPick={(kind) => {
            fieldOf(draft, "kind").value = kind;
          }}
        />
        {draft.value.kind && (
          <div class="row bottom">
            <TextField
              class="grow roomy"
              label="What, how many, where"
              bind={fieldOf(draft, "detail")}
            />
            <Submit>Request</Submit>
          </div>
        )}
      </Form>
    </section>
  );
}

function Tracked({ id, request }: { id: string; request: Request }) {
  const { board, enter } = useIncident();
  const kind = kindOf(request.kind);
  const call =
    kind?.call === "mabas" ? department(board.incident.department)?.mabas_divisions[0] : kind?.call;
  const mark = (status: Request["status"]) => (
    <Button
      onClick={() =>
        enter({ type: "update_request", request: id, status }, `${kind?.label}: ${spoken(status)}`)
      }
    >
      {spoken(status)}
    </Button>
  );
  const approve = (hospital: string, patients: number) =>
    enter(
      { type: "approve_extra", hospital, patients },
      `${label(hospital)} agreed to ${patients}`,
    );
  return (
    <div class="listed grow">
      <p>
        <strong>{requestWords(request)}</strong>{" "}
        <span class={`badge ${request.status === "asked" ? "strong" : ""}`}>
          {spoken(request.status)}
        </span>
      </p>
      <p class="muted small">
        {joined(
          `Asked by ${said(request.asked)}`,
          request.updated && `updated by ${said(request.updated)}`,
          request.answer,
        )}
      </p>
      {isOpen(request) && kind?.reminder && <p class="small">{kind.reminder}</p>}
      {isOpen(request) && (
        <div class="row">
          {call && <span>Call {label(call)}</span>}
          <CallButtons slug={call ?? (me.role === "ecrn" ? request.hospital : null)} most={1} />
          {request.hospital && request.quantity ? (
            <Button onClick={() => approve(request.hospital ?? "", request.quantity ?? 0)}>
              They agreed
            </Button>
          ) : (
            <>
              {request.status === "asked" && mark("under_way")}
              {mark("filled")}
            </>
          )}
          {mark("declined")}
        </div>
      )}
    </div>
  );
}
