// The departure that is being put together.
import { dutiesOf } from "../board/directory";
import { destinationOf } from "../board/reading";
import { plural } from "../board/words";
import type { Incident } from "./context";

export const ELSEWHERE = "elsewhere";
export const NO_TRIP = {
  tags: [] as string[],
  unit: "",
  /** The unit that the advice named. Until a person names another, it follows the patients. */
  advisedUnit: "",
  hospital: "",
  /** Whether a person picked the hospital. If not, it follows the patients. */
  chosen: false,
  /** By tag: the advice that was on the screen when the patients were picked. */
  advised: {} as Record<string, string | undefined>,
  elsewhere: "",
  eta: null as number | null,
};
export const trip = ({ kept }: Incident) => kept("trip", NO_TRIP);

/** The two fields of a command that say where. */
export const whereTo = (picked: string, elsewhere: string) =>
  picked === ELSEWHERE ? { other_destination: elsewhere.trim() } : { hospital: picked };

const whoGoes = (tags: string[]) =>
  tags.length > 3 ? plural(tags.length, "patient") : tags.join(", ");

/** Enters the departure, and clears the screen for the next. */
export function depart(incident: Incident, leaving: typeof NO_TRIP): void {
  const { board, enter, kept } = incident;
  const { unit, tags, advised, eta } = leaving;
  const to = whereTo(leaving.hospital, leaving.elsewhere);
  const patients = tags.map((tag) => ({ tag, advised: advised[tag] }));
  enter(
    { type: "depart", unit, ...to, patients, eta_minutes: eta },
    `${unit} to ${destinationOf(to)} with ${whoGoes(tags)}`,
  );
  trip(incident).value = NO_TRIP;
  kept<boolean>("placing", false).value = false;
  if (dutiesOf(board.incident.scale).ambulance_says)
    kept<string>("transport-view", "send").value = "en_route";
}
