// Drawn from positions alone, so it needs no tile server.

import { label, positionOf } from "../../board/directory";
import { total } from "../../board/reading";
import type { Incident } from "../../incident/context";
import { milesBetween } from "../../rules/travel";
import type { Position } from "../../schema/types";
import { reference } from "../../sync/session";

const [WIDTH, HEIGHT, MARGIN] = [480, 700, 40];
const [LETTER, LINE] = [7.6, 15];
const SCALE_MILES = 5;

interface Point {
  x: number;
  y: number;
}

function projection(positions: Position[]): (position: Position) => Point {
  const [lats, lons] = [positions.map((p) => p.lat), positions.map((p) => p.lon)];
  const middle = (values: number[]) => (Math.min(...values) + Math.max(...values)) / 2;
  const extent = (values: number[]) => Math.max(0.01, Math.max(...values) - Math.min(...values));
  const squeeze = Math.cos((middle(lats) * Math.PI) / 180);
  const zoom = Math.min(
    (HEIGHT - 2 * MARGIN) / extent(lats),
    (WIDTH - 2 * MARGIN) / (extent(lons) * squeeze),
  );
  return ({ lat, lon }) => ({
    x: WIDTH / 2 + (lon - middle(lons)) * squeeze * zoom,
    y: HEIGHT / 2 - (lat - middle(lats)) * zoom,
  });
}

/** Puts each label on the first side of its point where it covers nothing. */
function labelPlacer(points: Point[]): (at: Point, text: string) => Point {
  const taken = points.map(({ x, y }) => ({ x: x - 6, y: y + 6, width: 12 }));
  return ({ x, y }, text) => {
    const width = text.length * LETTER;
    const sides = [
      [11, 4],
      [-width - 11, 4],
      [-width / 2, -11],
      [-width / 2, 21],
      [-width, -11],
      [-width, 21],
    ];
    const spots = sides.map(([dx = 0, dy = 0]) => ({ x: x + dx, y: y + dy, width }));
    const inside = spots.filter((spot) => spot.x >= 0 && spot.x + width <= WIDTH);
    const clear = inside.find((spot) =>
      taken.every(
        (other) =>
          Math.abs(spot.y - other.y) >= LINE ||
          spot.x > other.x + other.width ||
          other.x > spot.x + width,
      ),
    );
    const spot = clear ?? inside[0] ?? { x, y, width };
    taken.push(spot);
    return spot;
  };
}

/** Only the patients of `counted` incidents are drawn. */
export function RegionMap({ incidents, counted }: { incidents: Incident[]; counted: Incident[] }) {
  const { hospitals, departments } = reference.value;
  const loadAt = (slug: string, among: Incident[]) =>
    among.reduce((sum, { board }) => sum + total(board.hospitals[slug]?.load ?? {}), 0);

  const sites = hospitals.flatMap(({ slug, er, active, trauma_level }) => {
    const [position, load] = [positionOf(slug), loadAt(slug, counted)];
    return position && ((er && active) || load) ? [{ slug, position, load, trauma_level }] : [];
  });
  const scenes = incidents.flatMap((incident) => {
    const { position, drill, department } = incident.board.incident;
    return position
      ? [{ incident, position, name: `${drill ? "DRILL" : "Scene"}: ${label(department)}` }]
      : [];
  });
  // With no position of their own, one department's scenes share its town, and so one label.
  const spots = scenes.map(({ name, position }) => `${name} ${position.lat} ${position.lon}`);
  const isRepeated = (index: number) => spots.indexOf(spots[index] ?? "") < index;
  const towns = departments.flatMap(({ slug }) => positionOf(slug) ?? []);
  const marked = [...sites, ...scenes].map(({ position }) => position);
  const [origin] = marked;
  if (!origin) return <p class="card empty">No hospital in the directory has a position.</p>;

  const project = projection([...marked, ...towns]);
  const place = labelPlacer(marked.map(project));
  const north = { ...origin, lat: origin.lat + 0.1 };
  const bar = ((project(origin).y - project(north).y) / milesBetween(origin, north)) * SCALE_MILES;
  const named = (position: Position, text: string, bold: unknown) => {
    const { x, y } = place(project(position), text);
    return (
      <text x={x} y={y} class={bold ? "named" : "faint"}>
        {text}
      </text>
    );
  };
  return (
    <section class="card map" aria-label="Map">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label="Scenes and hospitals, north up"
      >
        {towns.map(project).map(({ x, y }) => (
          <circle key={`${x} ${y}`} class="town" cx={x} cy={y} r={3} />
        ))}
        {scenes.flatMap(({ incident, position }) =>
          sites.map(({ slug, position: there }) => {
            const [from, to, load] = [project(position), project(there), loadAt(slug, [incident])];
            return (
              load > 0 &&
              counted.includes(incident) && (
                <path
                  key={incident.id + slug}
                  class="route"
                  stroke-width={1 + Math.sqrt(load)}
                  d={`M${from.x} ${from.y}L${to.x} ${to.y}`}
                />
              )
            );
          }),
        )}
        {scenes.map(({ incident, position, name }, index) => (
          <g key={incident.id}>
            <path
              class="scene"
              d={`M${project(position).x} ${project(position).y - 11}l11 11-11 11-11-11z`}
            />
            {!isRepeated(index) && named(position, name, true)}
          </g>
        ))}
        {sites
          .sort((a, b) => b.load - a.load)
          .map(({ slug, position, load, trauma_level }) => {
            const { x, y } = project(position);
            return (
              <g key={slug}>
                <rect
                  class={`site ${load ? "busy" : ""}`}
                  x={x - 5}
                  y={y - 5}
                  width={10}
                  height={10}
                  rx={trauma_level ? 0 : 5}
                />
                {named(position, load ? `${label(slug)} ${load}` : label(slug), load)}
              </g>
            );
          })}
        <path class="axis" d={`M10 ${HEIGHT - 16}v6h${bar}v-6`} />
        <text class="faint" x={bar + 16} y={HEIGHT - 8}>
          {SCALE_MILES} miles
        </text>
      </svg>
      <p class="muted small">◆ Scene · □ Trauma center · ○ Other ER · dots are towns (GeoNames)</p>
    </section>
  );
}
