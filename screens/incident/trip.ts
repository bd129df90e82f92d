// The departure that is being put together.
import type { Incident } from "./context";

export const ELSEWHERE = "elsewhere";
export const NO_TRIP = {
  tags: [] as string[],
  unit: "",
  hospital: "",
  /** Whether a person picked the hospital. If not, it follows the patients. */
  chosen: false,
  /** By tag: the advice that was on the screen when the patients were picked. */
  advised: {} as Record<string, string | undefined>,
  elsewhere: "",
  eta: null as number | null,
};
export const trip = ({ kept }: Incident) => kept("trip", NO_TRIP);
