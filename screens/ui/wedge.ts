// A keyboard-wedge scanner types wherever the focus is, and its Enter would press what is there.
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

// Nobody types three keys and Enter this fast.
const BURST_GAP_MS = 50;
const SHORTEST_BURST = 3;

/** Brings a scan to this input, whatever has the focus. */
export function useWedge(
  input: RefObject<HTMLInputElement | null>,
  onScan: (tag: string) => void,
): void {
  const report = useRef(onScan);
  report.current = onScan;
  // Listening from the first paint: a scan does not wait for an effect.
  useLayoutEffect(() => {
    let burst = { keys: "", at: 0, before: "" };
    const hear = (event: KeyboardEvent) => {
      const own = input.current;
      const target = event.target as HTMLInputElement;
      if (!own || target === own || event.ctrlKey || event.metaKey || event.altKey) return;
      const typing = target.matches("input:not([type=checkbox]), textarea, select");
      const covered = !!document.querySelector("dialog[open]");
      if (event.timeStamp - burst.at > BURST_GAP_MS)
        burst = { keys: "", at: 0, before: target.value };
      burst.at = event.timeStamp;

      if (event.key.length === 1) {
        burst.keys += event.key;
        if (typing || covered || event.key === " ") return;
        own.focus();
        own.select();
      } else if (event.key === "Enter" && burst.keys.length >= SHORTEST_BURST) {
        // In a sheet, a text box may itself be asking for a tag.
        if (covered && typing && target.inputMode !== "none") return;
        event.preventDefault();
        if (typing) {
          target.value = burst.before;
          target.dispatchEvent(new Event("input", { bubbles: true }));
        }
        // A sheet is about the tag that is already there.
        if (!(covered && own.value)) report.current(burst.keys);
        burst.keys = "";
      }
    };
    addEventListener("keydown", hear, { capture: true });
    return () => removeEventListener("keydown", hear, { capture: true });
  }, [input]);
}
