import { allUsed, TAKES_NOBODY } from "../../board/beds";
import { isStale } from "../../board/reading";
import { isAwaited } from "../../board/troubles";
import { joined } from "../../board/words";
import { Chip, said } from "../../incident/figures";
import { DrillStripe } from "../../incident/Heading";
import { type Board, type Hospital, ROOM_COLORS } from "../../schema/types";
import { feed } from "../../sync/feed";
import { reference } from "../../sync/session";

const CONSOLE = { attended: "Attended", muted: "Sound off", none: "Unattended" };

/** Each hospital's load against its capability, over all real incidents or in one drill. */
export function Loads({ boards }: { boards: Board[] }) {
  const involved = (one: Hospital) => boards.some((board) => one.slug in board.hospitals);
  const hospitals = reference.value.hospitals
    .filter((one) => involved(one) || one.comprehensive)
    .sort((a, b) => +involved(b) - +involved(a));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll to it
    <section class="card flush" aria-label="Load by hospital" tabIndex={0}>
      <header>
        <h2>Load against capability</h2>
        {boards[0]?.incident.drill ? (
          <DrillStripe />
        ) : (
          <p class="muted small">Over all real incidents. Drills are left out.</p>
        )}
      </header>
      <table>
        <thead>
          <tr>
            <th>Hospital</th>
            {ROOM_COLORS.map((color) => (
              <th key={color}>
                <Chip color={color} />
              </th>
            ))}
            <th>Console</th>
          </tr>
        </thead>
        <tbody>
          {hospitals.map((one) => (
            <Row
              key={one.slug}
              hospital={one}
              boards={boards.filter((board) => one.slug in board.hospitals)}
            />
          ))}
        </tbody>
      </table>
    </section>
  );
}

function Row({
  hospital: { slug, label, on_bypass },
  boards,
}: {
  hospital: Hospital;
  boards: Board[];
}) {
  const rows = boards.flatMap((board) => board.hospitals[slug] ?? []);
  // Every real incident's row has the hospital's one figure.
  const [board] = boards;
  const latest = rows[0]?.remaining ? rows[0] : undefined;
  const outOfUse = rows[0]?.takes_nobody;
  const awaited = boards.filter((board) => isAwaited(board, board.hospitals[slug]));
  const state = feed.value.consoles[slug] ?? "none";
  const flags = joined(
    outOfUse && TAKES_NOBODY[outOfUse],
    rows[0]?.flags.includes("over_capacity") && "Over",
    ...rows.map(
      (row) => row.flags.includes("over_two_patient_limit") && `Over its limit of ${row.limit}`,
    ),
    awaited.length && (latest ? "Asked again" : "No answer"),
    latest && isStale(latest) && "Stale",
    on_bypass && "Bypass",
  );
  return (
    <tr>
      <th scope="row">
        {rows.length ? <strong>{label}</strong> : label}{" "}
        {flags && <span class="badge strong">{flags}</span>}
        <p class="muted small">
          {joined(
            latest?.reported && said(latest.reported),
            ...rows.map((row) => row.approved && `agreed to ${row.approved_patients}`),
          )}
        </p>
      </th>
      {ROOM_COLORS.map((color) => {
        const load = board ? allUsed(board, slug)[color] : 0;
        const [room, left] = [latest?.capacity?.[color], latest?.remaining?.[color]];
        return (
          <td key={color}>
            {rows.length > 0 && (
              <div class={`load ${color}`}>
                {load} of {room ?? "?"}
                {left !== undefined && !outOfUse && (
                  <small class="muted"> {left < 0 ? `${-left} over` : `${left} free`}</small>
                )}
                <span>
                  <i
                    style={{
                      width: `${room === undefined || !load ? 0 : Math.min(100, (100 * load) / room)}%`,
                    }}
                  />
                </span>
              </div>
            )}
          </td>
        );
      })}
      <td class={state === "attended" ? "" : "muted"}>
        {rows.length && state !== "attended" ? (
          <span class="badge">{CONSOLE[state]}</span>
        ) : (
          CONSOLE[state]
        )}
      </td>
    </tr>
  );
}
