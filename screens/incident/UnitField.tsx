import { unitCalled } from "../board/spelling";
import { UNIT_KINDS } from "../board/words";
import { type Bound, Button, setting } from "../ui/controls";
import { useIncident } from "./context";

/** Every known unit is one tap, those that are ready first. A new one is typed. */
export function UnitField({ unit }: { unit: Bound<string> }) {
  const { board } = useIncident();
  const picked = unitCalled(board, unit.value);
  const known = Object.values(board.units).sort(
    (a, b) =>
      +(a.status === "en_route") - +(b.status === "en_route") ||
      +(b.status === "loading") - +(a.status === "loading") ||
      Date.parse(a.since) - Date.parse(b.since),
  );
  return (
    <div class="row tight units">
      <input
        aria-label="Unit"
        placeholder="Unit, e.g. Medic 21"
        maxLength={100}
        autocomplete="off"
        value={unit.value}
        onInput={(event) => {
          unit.value = event.currentTarget.value;
        }}
      />
      {known.map(({ name, kind, status }) => (
        <Button key={name} aria-pressed={picked === name} onClick={setting(unit, name)}>
          {name}{" "}
          <span class="muted small">
            {status === "en_route" ? "out" : kind && UNIT_KINDS[kind]}
          </span>
        </Button>
      ))}
    </div>
  );
}
