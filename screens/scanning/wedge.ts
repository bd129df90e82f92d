// A keyboard-wedge scanner types wherever the focus is, and its Enter would press what is there.
import { signal } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type License, opensALicense, read } from "./reader";

// Nobody types three keys and Enter this fast.
const BURST_GAP_MS = 50;
const SHORTEST_BURST = 3;
// After so long, a burst is a whole scan, and not the rest of what is in the box.
const REST_MS = 1000;
// How long a scan may pause after a line: at first, and once it is known to have several.
const [NEXT_LINE_MS, DOCUMENT_MS] = [80, 500];

/** The license that was last scanned, until it is used or dismissed. It is never stored. */
export const scannedLicense = signal<License | undefined>(undefined);

interface Field {
  input: RefObject<HTMLInputElement | null>;
  /** Given nothing when the scan was not a tag. */
  report: RefObject<(tag: string) => void>;
}
type Box = HTMLInputElement;

const fields: Field[] = [];
/** The keys of this line, and what the boxes that they may land in held before them. */
const noBurst = () => ({ keys: "", at: -Infinity, before: new Map<Box, string>() });
let burst = noBurst();
let held: { lines: string[]; field: Field | undefined; timer?: number } | undefined;
let lastEnded = "";
let afterARest = false;

/** Hands over a whole scan, from the keys, the camera or the clipboard. */
export function deliver(text: string, report?: (tag: string) => void): void {
  const scan = read(text);
  if (scan.kind === "license") scannedLicense.value = scan;
  else for (const tag of scan.kind === "tags" ? scan.tags : [""]) report?.(tag);
}

function release(): void {
  if (!held) return;
  const { lines, field, timer } = held;
  const text = [...lines, burst.keys].join("\n");
  clearTimeout(timer);
  held = undefined;
  if (read(text).kind !== "tags") restore([...burst.before.keys()]);
  burst = noBurst();
  deliver(text, field?.report.current ?? undefined);
}

function restore(boxes: Box[]): void {
  for (const box of boxes) {
    box.value = burst.before.get(box) ?? box.value;
    box.dispatchEvent(new Event("input", { bubbles: true }));
    if (box === fields.at(-1)?.input.current) box.select();
  }
}

/** Keeps every key from the page until the scanner has gone quiet. */
function hold(event: KeyboardEvent): void {
  if (!held) return;
  event.preventDefault();
  event.stopPropagation();
  clearTimeout(held.timer);
  const [first = "", second] = held.lines;
  const isDocument = second !== undefined || burst.keys || opensALicense(first);
  held.timer = setTimeout(release, isDocument ? DOCUMENT_MS : NEXT_LINE_MS);
}

function hear(event: KeyboardEvent): void {
  const { key, ctrlKey, shiftKey, timeStamp } = event;
  if (!key || event.metaKey || event.altKey) return;
  // Some scanners type a line feed as Ctrl+J.
  const ends = key === "Enter" || (key === "Tab" && !shiftKey) || (ctrlKey && /^[jm]$/i.test(key));
  const printable = key.length === 1 && !ctrlKey;
  if (held) {
    if (printable) burst.keys += key;
    else if (key !== "Shift" && key !== "Control") held.lines.push(take());
    hold(event);
    return;
  }

  const [field, target] = [fields.at(-1), event.target as Box];
  const own = field?.input.current ?? undefined;
  const typing = target.matches("input:not([type=checkbox]), textarea, select");
  const covered = [...document.querySelectorAll("dialog[open]")].some(
    (one) => !own || !one.contains(own),
  );
  const gap = timeStamp - burst.at;
  if (gap > BURST_GAP_MS) [burst, afterARest] = [noBurst(), gap > REST_MS];
  burst.at = timeStamp;

  if (printable) {
    const takesFocus = own && !typing && !covered && key !== " ";
    const box = takesFocus ? own : typing ? target : undefined;
    if (box && !burst.before.has(box)) burst.before.set(box, box.value);
    burst.keys += key;
    if (takesFocus) {
      own.focus();
      own.select();
    }
  } else if (ends) {
    const keys = take();
    // In a sheet, a text box may itself be asking for these keys.
    const forTheBox = covered && typing && target.inputMode !== "none";
    if (opensALicense(keys) || (target === own && opensALicense(own.value))) {
      held = { lines: [keys || "@"], field };
    } else if (target === own) {
      // A second Tab moves on, as it does anywhere else.
      if (!own.value.trim() || (key === "Tab" && own.value === lastEnded)) return;
      if (afterARest && keys.length >= SHORTEST_BURST) own.value = keys;
      if (keys !== own.value) burst.before.clear(); // It was typed, so it stays to be corrected.
      own.select(); // So that the next scan replaces this one.
      held = { lines: [own.value], field };
    } else if (keys.length >= SHORTEST_BURST && forTheBox) {
      if (key === "Enter") event.preventDefault(); // It may be in the wrong box, so it saves nothing.
    } else if (own && keys.length >= SHORTEST_BURST) {
      if (typing) restore([target]);
      // A sheet is about the tag that is already there.
      held = { lines: [keys], field: covered && own.value ? undefined : field };
    }
    lastEnded = own?.value ?? "";
    hold(event);
  }
}

function take(): string {
  const { keys } = burst;
  burst.keys = "";
  return keys;
}

/** From now on, a license is caught on any view, whether or not that asks for a tag. */
export function listenForScans(): void {
  addEventListener("keydown", hear, { capture: true });
  addEventListener("pointerdown", release, { capture: true }); // A tap is about what was just scanned.
}

/** Brings a scan to this input, whatever has the focus. */
export function useWedge(input: Field["input"], onScan: (tag: string) => void): void {
  const report = useRef(onScan);
  report.current = onScan;
  // From the first paint: a scan does not wait for an effect.
  useLayoutEffect(() => {
    const field = { input, report };
    fields.push(field);
    listenForScans();
    return () => void fields.splice(fields.indexOf(field), 1);
  }, [input]);
}
