// The server's destination advice. The device keeps the last, for when there is no signal.
import { useEffect, useMemo, useRef } from "preact/hooks";
import { label } from "../../board/directory";
import { ago } from "../../board/time";
import { joined } from "../../board/words";
import { type Incident, useIncident } from "../../incident/context";
import type { Schema } from "../../schema/types";
import { answerTo, api, reach } from "../../sync/api";
import { iso, serverNow } from "../../sync/clock";
import { feed } from "../../sync/feed";

const [WATCHED_MS, BACKGROUND_MS] = [300, 15_000];

const keptAdvice = ({ kept }: Incident) =>
  kept<(Schema["Advice"] & { at: string; bypass?: string }) | null>("advice", null);
// Going on bypass changes the advice, and makes no event.
const bypassNow = () => feed.value.bypass.join();

/** Follows the board: closely while the advice is on screen, and now and then otherwise. */
export function useFreshAdvice(watched: boolean): void {
  const incident = useIncident();
  const advice = keptAdvice(incident);
  const seq = incident.mirror.snapshot.value?.seq;
  const outdated = (seq ?? 0) > (advice.value?.seq ?? 0) || advice.value?.bypass !== bypassNow();
  const behind = seq !== undefined && outdated && reach.value === "ok";
  const asked = useRef(-Infinity);
  const { id } = incident;
  useEffect(() => {
    if (!behind) return;
    let timer: number;
    let wanted = true;
    const askSoon = () => {
      const wait = asked.current + (watched ? WATCHED_MS : BACKGROUND_MS) - performance.now();
      timer = setTimeout(
        async () => {
          asked.current = performance.now();
          const bypass = bypassNow();
          const params = { path: { incident: id } };
          const fresh = await answerTo(
            api.GET("/api/v1/incidents/{incident}/advice/", { params }),
          ).catch(() => undefined);
          if (fresh && fresh.seq >= (advice.peek()?.seq ?? 0))
            advice.value = { ...fresh, bypass, at: iso(serverNow()) };
          if (wanted) askSoon(); // The board may have moved on meanwhile.
        },
        Math.max(0, wait),
      );
    };
    askSoon();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [behind, watched, id, advice]);
}

export function useAdvice() {
  const incident = useIncident();
  const advice = keptAdvice(incident).value;
  const lines = useMemo(
    () => new Map(advice?.assignments.map((line) => [line.tag, line])),
    [advice],
  );
  const offline = reach.value !== "ok";
  return {
    lineFor: (tag: string) => lines.get(tag),
    whyNot: (tag: string) => advice?.unplaced.find((one) => one.tag === tag)?.reason,
    age: offline && advice ? `as of ${ago(advice.at)}` : "",
  };
}

interface Props {
  advice: ReturnType<typeof useAdvice>;
  tag: string | undefined;
}

export function AdvisedBadge({ advice, tag = "" }: Props) {
  const line = advice.lineFor(tag);
  if (!line) return advice.whyNot(tag) ? <span class="muted small">No room yet</span> : null;
  return (
    <span class={`advised small ${line.beyond_room ? "beyond" : ""}`}>
      → {label(line.hospital)}
    </span>
  );
}

export function AdviceLine({ advice, tag }: Props) {
  const line = advice.lineFor(tag ?? "");
  const words = line
    ? `Advice for ${line.tag}: ${label(line.hospital)}. ${line.reason}`
    : tag
      ? (advice.whyNot(tag) ?? "No advice for this patient yet.")
      : "Pick a patient, and the advised hospital is chosen for you.";
  return (
    <p class="advice small" role="status">
      {joined(words, advice.age && `Offline: advice ${advice.age}`)}
    </p>
  );
}
