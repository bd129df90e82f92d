// A color that is tapped before its tag.
import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { Category } from "../../schema/types";

// The second half of a double tap must not choose the next patient's color.
const AFTER_AN_ENTRY_MS = 700;
// Nor must a color that was tapped and forgotten.
const HELD_MS = 20_000;

export function useColorFirst() {
  const held = useSignal<Category | undefined>(undefined);
  const recordedAt = useRef(-Infinity);
  const color = held.value;
  const take = () => {
    const taken = held.peek();
    held.value = undefined;
    return taken;
  };
  useEffect(() => {
    const timer = color && setTimeout(take, HELD_MS);
    return () => clearTimeout(timer);
  }, [color]);
  return {
    color,
    take,
    hold(next: Category) {
      if (performance.now() - recordedAt.current > AFTER_AN_ENTRY_MS) held.value = next;
    },
    recorded() {
      recordedAt.current = performance.now();
      take();
    },
  };
}
