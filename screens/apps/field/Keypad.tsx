import type { ComponentChildren } from "preact";
import { type Bound, Button } from "../../ui/controls";

/** The system's keypad is too small for gloves. `children` is the last key. */
export function Keypad({ bind, children }: { bind: Bound<string>; children: ComponentChildren }) {
  const key = (digit: string) => (
    <Button
      key={digit}
      onClick={() => {
        bind.value += digit;
      }}
    >
      {digit}
    </Button>
  );
  return (
    <div class="keypad">
      {[..."123456789"].map(key)}
      <Button
        onClick={() => {
          bind.value = "";
        }}
      >
        Clear
      </Button>
      {key("0")}
      {children}
    </div>
  );
}
