// Patients on scene, en route and arrived, over time.
import { countsOverTime, STAGES } from "../../board/progress";
import { clock, minutesSince } from "../../board/time";
import { spoken } from "../../board/words";
import type { Board } from "../../schema/types";

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [520, 140, 34, 8, 20];

/** `brief` leaves only the figures, so that more incidents fit on the wall. */
export function Flow({ board, brief }: { board: Board; brief: boolean }) {
  const { declared_at, progress } = board.incident;
  const series = STAGES.map((stage) => countsOverTime(board, stage));
  const times = series.flat().map(([time]) => time);
  const start = Math.min(Date.parse(declared_at), ...times);
  const end = Math.max(start + Math.max(5, minutesSince(start)) * 60_000, ...times);
  const most = Math.max(5, ...series.flat().map(([, count]) => count));
  const x = (time: number) => LEFT + ((time - start) / (end - start)) * (WIDTH - LEFT - 2);
  const y = (count: number) => HEIGHT - BOTTOM - (count / most) * (HEIGHT - TOP - BOTTOM);
  const now = x(Math.max(start + minutesSince(start) * 60_000, ...times));
  return (
    <figure class={`flow ${brief ? "brief" : ""}`}>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label="Patients on scene, en route and arrived, over time"
      >
        <path class="axis" d={`M${LEFT} ${TOP}V${y(0)}H${WIDTH}`} />
        {[0, most].map((count) => (
          <text key={count} class="faint" x={LEFT - 6} y={y(count) + 4} text-anchor="end">
            {count}
          </text>
        ))}
        <text class="faint" x={LEFT} y={HEIGHT - 3}>
          {clock(start)}
        </text>
        <text class="faint" x={WIDTH} y={HEIGHT - 3} text-anchor="end">
          {clock(end)}
        </text>
        {STAGES.map((stage, place) => (
          <path
            key={stage}
            class={stage}
            d={`M${LEFT} ${y(0)}${series[place]?.map(([t, n]) => `H${x(t)}V${y(n)}`).join("")}H${now}`}
          />
        ))}
      </svg>
      <figcaption class="row apart">
        {STAGES.map((stage) => (
          <span key={stage}>
            <svg class="key" aria-hidden="true">
              <path class={stage} d="M0 4H26" />
            </svg>{" "}
            {spoken(stage)} <strong>{progress[stage]}</strong>
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
