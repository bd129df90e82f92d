import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import type { Bound } from "../ui/controls";
import { Button, Sheet, setting } from "../ui/controls";
import { tagIn } from "./reader";
import { Viewfinder } from "./Viewfinder";
import { deliver, useWedge } from "./wedge";

interface Props {
  label: string;
  bind: Bound<string>;
  /** Runs when a whole tag has been scanned, or typed and entered. */
  onScan?(tag: string): void;
  class?: string;
  inputMode?: "numeric";
  children?: ComponentChildren;
}

/** Takes a tag from the keyboard, a keyboard-wedge scanner, or the camera. */
export function TagField({ label, bind, onScan, children, ...rest }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const filming = useSignal(false);
  const refused = useSignal(false);

  const scanned = (tag: string) => {
    refused.value = !tag;
    if (!tag) return;
    bind.value = tag;
    if (input.current && input.current === document.activeElement) {
      input.current.value = tag;
      input.current.select(); // So that the next scan replaces this one.
    }
    onScan?.(tag);
    if (input.current && !bind.value) input.current.value = "";
  };
  const filmed = (text: string) => {
    filming.value = false;
    deliver(text, scanned);
  };
  useWedge(input, scanned);
  return (
    <div class={`row tight tag-field ${rest.class ?? ""}`}>
      <input
        ref={input}
        class="grow"
        aria-label={label}
        placeholder={label}
        maxLength={100}
        inputMode={rest.inputMode}
        autocomplete="off"
        autocapitalize="characters"
        spellcheck={false}
        value={bind.value}
        onInput={(event) => {
          bind.value = event.currentTarget.value;
          refused.value = false;
        }}
        onPaste={(event) => {
          const text = event.clipboardData?.getData("text") ?? "";
          if (tagIn(text)) return;
          event.preventDefault(); // The box would run its lines together.
          deliver(text, scanned);
        }}
      />
      {refused.value && (
        <p class="refusal" role="alert">
          That is not a tag, so nothing was entered.
        </p>
      )}
      {isSecureContext && <Button onClick={setting(filming, true)}>Camera</Button>}
      {children}
      {filming.value && (
        <Sheet title="Hold the tag up to the camera" onClose={setting(filming, false)}>
          <Viewfinder onRead={filmed} />
        </Sheet>
      )}
    </div>
  );
}
