// The server's destination advice. The device keeps the last, for when there is no signal.
import { computed } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { label } from "../../board/directory";
import { destinationOf, isStale } from "../../board/reading";
import { ago } from "../../board/time";
import { joined } from "../../board/words";
import { type Incident, useIncident } from "../../incident/context";
import type { whereTo } from "../../incident/trip";
import type { Schema } from "../../schema/types";
import { answerTo, api, reach } from "../../sync/api";
import { iso, serverNow } from "../../sync/clock";
import { feed } from "../../sync/feed";

const [WATCHED_MS, BACKGROUND_MS] = [300, 15_000];

const keptAdvice = ({ kept }: Incident) =>
  kept<(Schema["Advice"] & { at: string; region?: string }) | null>("advice", null);
// These change the advice, and make no event in this incident.
const regionNow = computed(() => {
  const { bypass, directory_at, hospitals } = feed.value;
  const beds = Object.values(hospitals).map((one) => [
    [one.free, one.load].map((counts) => Object.values(counts ?? {})),
    [one.reported?.at, isStale(one), one.asked, one.takes_nobody],
  ]);
  return [bypass, directory_at, beds].join();
});

/** Follows the board: closely while the advice is on screen, and now and then otherwise. */
export function useFreshAdvice(watched: boolean): void {
  const incident = useIncident();
  const advice = keptAdvice(incident);
  const seq = incident.mirror.snapshot.value?.seq;
  const outdated =
    (seq ?? 0) > (advice.value?.seq ?? 0) || advice.value?.region !== regionNow.value;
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
          const region = regionNow.value;
          const params = { path: { incident: id } };
          const fresh = await answerTo(
            api.GET("/api/v1/incidents/{incident}/advice/", { params }),
          ).catch(() => undefined);
          if (fresh && fresh.seq >= (advice.peek()?.seq ?? 0))
            advice.value = { ...fresh, region, at: iso(serverNow()) };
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
  const { snapshot, pending } = incident.mirror;
  const current = advice?.seq === snapshot.value?.seq && !pending.value.length;
  const unplaced = useMemo(
    () => new Map(advice?.unplaced.map(({ tag, reason }) => [tag, reason])),
    [advice],
  );
  /** Whether the advice was worked out for this patient as they are now. */
  const covers = (tag: string) =>
    (lines.has(tag) || unplaced.has(tag)) &&
    (current ||
      !!incident.board.patients[tag]?.history.every(
        ({ at }) => Date.parse(at) <= Date.parse(advice?.at ?? ""),
      ));
  return {
    covers,
    lineFor: (tag: string) => (covers(tag) ? lines.get(tag) : undefined),
    whyNot: (tag: string) => (covers(tag) ? unplaced.get(tag) : undefined),
    unitFor(tag = "") {
      const unit = advice?.loads?.find(({ tags }) => tags.includes(tag))?.unit;
      return incident.board.units[unit?.toUpperCase() ?? ""]?.status === "en_route" ? null : unit;
    },
    // Advice that an earlier release left on this device has neither.
    loads: advice?.loads ?? [],
    askFirst: advice?.ask_first ?? [],
    age: offline && advice ? `as of ${ago(advice.at)}` : "",
  };
}

interface Props {
  advice: ReturnType<typeof useAdvice>;
  tag: string | undefined;
}

export function AdvisedBadge({ advice, tag = "" }: Props) {
  const { hospitals } = useIncident().board;
  const line = advice.lineFor(tag);
  if (!line) return advice.whyNot(tag) ? <span class="muted small">No hospital yet</span> : null;
  const why = hospitals[line.hospital]?.remaining ? "over its room" : "has not answered";
  return (
    <span class="advised small">
      → {label(line.hospital)} {line.beyond_room && <span>({why})</span>}
    </span>
  );
}

/** A reason is about one hospital, so it shows only while that one is `selected`. */
export function AdviceLine(props: Props & { selected: ReturnType<typeof whereTo> }) {
  const { advice, tag, selected } = props;
  const line = advice.lineFor(tag ?? "");
  const why =
    selected.hospital === line?.hospital
      ? line?.reason
      : destinationOf(selected) && `${destinationOf(selected)} is selected instead.`;
  const words = line
    ? `Advice for ${line.tag}: ${label(line.hospital)}. ${why}`
    : tag
      ? (advice.whyNot(tag) ?? "No advice for this patient yet.")
      : "Pick a patient, and the advised hospital is chosen for you.";
  return (
    <p class="advice small" role="status">
      {joined(words, advice.age && `Offline: advice ${advice.age}`)}
    </p>
  );
}
