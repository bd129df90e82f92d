import { ago } from "../../board/time";
import { joined, spoken, UNIT_KINDS } from "../../board/words";
import { useIncident } from "../../incident/context";
import type { Schema } from "../../schema/types";
import { Button, Choices, Form, fieldOf, Submit, TextField } from "../../ui/controls";
import { SteadyList } from "../../ui/SteadyList";

type Unit = Schema["UnitRow"];
type Kind = keyof typeof UNIT_KINDS;

// A unit goes en route by departing with patients.
const NEXT: Record<Unit["status"], Unit["status"][]> = {
  staged: ["loading"],
  loading: ["staged"],
  en_route: ["back"],
  back: ["staged", "loading"],
};

export function Staging() {
  const { board, enter, kept } = useIncident();
  const draft = kept("new-unit", { unit: "", kind: "als" as Kind });
  const stage = () => {
    enter({ type: "set_unit", ...draft.value, status: "staged" }, `${draft.value.unit} staged`);
    fieldOf(draft, "unit").value = "";
  };
  const units = Object.values(board.units).sort((a, b) =>
    a.name.localeCompare(b.name, "en", { numeric: true }),
  );
  return (
    <div class="columns">
      <Form class="card stack" onSubmit={stage}>
        <h2>A unit has arrived</h2>
        <TextField
          label="Unit"
          placeholder="Medic 21"
          bind={fieldOf(draft, "unit")}
          maxLength={100}
        />
        <Choices
          legend="Kind"
          options={Object.entries(UNIT_KINDS) as [Kind, string][]}
          chosen={[draft.value.kind]}
          onPick={(kind) => {
            fieldOf(draft, "kind").value = kind;
          }}
        />
        <Submit disabled={!draft.value.unit.trim()}>Stage it</Submit>
      </Form>
      <section class="card flush" aria-label="Units">
        <SteadyList
          class="padded"
          items={units}
          keyOf={(unit) => unit.name.toUpperCase()}
          empty="No units yet. Staged units become one-tap choices for a departure."
        >
          {({ name, kind, status, since }) => (
            <>
              <div class="grow">
                <strong>{name}</strong>
                <p class="muted small">
                  {joined(kind && UNIT_KINDS[kind], `${spoken(status)} ${ago(since)}`)}
                </p>
              </div>
              {NEXT[status].map((next) => (
                <Button
                  key={next}
                  onClick={() =>
                    enter({ type: "set_unit", unit: name, status: next }, `${name} ${next}`)
                  }
                >
                  {spoken(next)}
                </Button>
              ))}
            </>
          )}
        </SteadyList>
      </section>
    </div>
  );
}
