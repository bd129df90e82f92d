// A color that is tapped before its tag.
import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { Category } from "../../schema/types";

// The second half of a double tap must not begin the next patient.
const AFTER_AN_ENTRY_MS = 700;
// Nor must a color that was tapped and forgotten.
const HELD_MS = 20_000;

/**
 * From someone who gives the tag first, a lone color may be a correction. Were it taken for the
 * next tag, each later color would go to the wrong patient, so it is `inDoubt` until they say.
 */
export function useColorFirst() {
  const held = useSignal<Category | undefined>(undefined);
  const tagFirst = useSignal(false);
  const recordedAt = useRef(-Infinity);
  const color = held.value;
  const drop = () => {
    held.value = undefined;
  };
  useEffect(() => {
    const timer = color && setTimeout(drop, HELD_MS);
    return () => clearTimeout(timer);
  }, [color]);
  const justRecorded = () => performance.now() - recordedAt.current < AFTER_AN_ENTRY_MS;
  return {
    color,
    inDoubt: tagFirst.value,
    justRecorded,
    drop,
    hold(next: Category) {
      if (!justRecorded()) held.value = next;
    },
    forTheNext() {
      tagFirst.value = false;
    },
    take() {
      const taken = tagFirst.peek() ? undefined : held.peek();
      drop();
      return taken;
    },
    recorded(order: "tag first" | "color first") {
      recordedAt.current = performance.now();
      tagFirst.value = order === "tag first";
      drop();
    },
  };
}
