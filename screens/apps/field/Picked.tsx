// Who is about to leave. It stays in view while the lists scroll.
import { useSignal } from "@preact/signals";
import { shortened } from "../../board/words";
import { useIncident } from "../../incident/context";
import { Chip, ColorButtons, PatientChip } from "../../incident/figures";
import { triageWords } from "../../incident/PatientItem";
import type { Category } from "../../schema/types";
import { Button, Sheet, setting } from "../../ui/controls";

interface Props {
  tags: string[];
  onPick(tags: string[]): void;
  onColor(tag: string, category: Category): void;
  class?: string;
}

export function Picked({ tags, onPick, onColor, ...rest }: Props) {
  const { board, enter } = useIncident();
  const open = useSignal("");
  const [tag, close] = [open.value, setting(open, "")];
  const color = (category: Category) => {
    enter({ type: "triage", tag, category }, triageWords(tag, category, board.patients[tag]));
    close();
    onColor(tag, category);
  };
  return (
    <section class={`picked row tight ${rest.class ?? ""}`} aria-label="Picked">
      {!tags.length && (
        <p class="muted small">Those you pick show here. Tap one to give a color.</p>
      )}
      {[...tags].reverse().map((one) => {
        const patient = board.patients[one];
        return (
          <Button key={one} onClick={setting(open, one)}>
            {patient ? <PatientChip patient={patient} /> : <Chip color="untriaged" />}
            {shortened(one, 14)}
          </Button>
        );
      })}
      {tag && (
        <Sheet title={`A color for ${tag}`} onClose={close}>
          <ColorButtons onPick={color} />
          <Button
            onClick={() => {
              close();
              onPick(tags.filter((other) => other !== tag));
            }}
          >
            Not on this trip
          </Button>
        </Sheet>
      )}
    </section>
  );
}
