import { answerTo, api } from "../sync/api";
import { pulse } from "../sync/feed";
import { me } from "../sync/session";
import { audible } from "../ui/sound";

const REPORT_EVERY_MS = 18_000;

/** Lets the others see that this console is open, and whether it can be heard. */
export function reportAttendance(): void {
  if (me.role !== "ecrn" && me.role !== "rhcc") return;
  let last = -Infinity;
  const report = () => {
    last = performance.now();
    const body = { audible: audible.peek() };
    answerTo(api.PUT("/api/v1/console/", { body })).catch(console.warn);
  };
  audible.subscribe(report);
  pulse.addEventListener("beat", () => performance.now() - last > REPORT_EVERY_MS && report());
}
