// A list of people who must each be accounted for. The bus roster and the census are built on it.
import type { Signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { byTag, type Tagged, wasOnTheBus } from "../board/reading";
import { joined } from "../board/words";
import type { Board, Patient, Schema } from "../schema/types";
import { reach } from "../sync/api";
import { makeUpTag } from "../sync/session";
import { Button, Form, Submit, setting, TextField, toggled } from "../ui/controls";
import { SteadyList } from "../ui/SteadyList";
import { useIncident } from "./context";
import { useKeptCensus, useNames } from "./names";
import { useOpenPatient } from "./PatientSheet";

type RollName = Schema["Enroll"]["roll"];

export const onRoll = (board: Board, roll: RollName): Tagged[] =>
  Object.entries(board.patients)
    .filter(([, patient]) =>
      roll === "bus" ? wasOnTheBus(patient, board.incident) : patient.roll === roll,
    )
    .sort(([a], [b]) => byTag(a, b));

export const usePicked = (): Signal<string[]> => useIncident().kept<string[]>("roll-picked", []);

/** Once something is entered for those picked, tapping another person starts a new pick. */
const usePickIsUsed = (): Signal<boolean> => useIncident().kept<boolean>("roll-used", false);

interface Props {
  roll: RollName;
  people: Tagged[];
  /** Ways to pick several at once, by their names. */
  groups: Record<string, (patient: Patient) => boolean>;
  line(patient: Patient): ComponentChildren;
  /** Whether its names are kept on the device. */
  keep?: boolean;
}

export function RollList({ roll, people, groups, line, keep = false }: Props) {
  const { id, enter, kept } = useIncident();
  const names = useNames();
  useKeptCensus(keep && people.map(([tag]) => tag), names);
  const picked = usePicked();
  const open = useOpenPatient();
  const typed = kept("roll-name", "");
  const room = kept("roll-room", "");
  const used = usePickIsUsed();
  const pick = (tags: string[]) => {
    picked.value = tags;
    used.value = false;
  };
  const sought = typed.value.trim().toLowerCase();
  const namesake = people.find(([tag]) => sought && names[tag]?.name?.toLowerCase() === sought);
  const add = () => {
    const tag = makeUpTag();
    enter(
      {
        type: "enroll",
        roll,
        tag,
        name: typed.value || undefined,
        room: room.value.trim() || undefined,
      },
      `${tag} added`,
    );
    typed.value = room.value = "";
  };
  return (
    <section class="card flush roll" aria-label={roll === "bus" ? "Roster" : "Census"}>
      <div class="picks" hidden={!people.length}>
        {Object.entries(groups).map(([name, belongs]) => {
          const tags = people.filter(([, patient]) => belongs(patient)).map(([tag]) => tag);
          return (
            <Button key={name} disabled={!tags.length} onClick={() => pick(tags)}>
              Pick {name} ({tags.length})
            </Button>
          );
        })}
        <Button class="quiet" disabled={!picked.value.length} onClick={setting(picked, [])}>
          Pick none
        </Button>
      </div>
      {reach.value !== "ok" && people.length > 0 && !people.some(([tag]) => names[tag]) && (
        <p class="inset muted">These names are not on the device. They return with the signal.</p>
      )}
      <SteadyList
        items={people}
        keyOf={([tag]) => tag}
        empty="Nobody is listed yet. Import the list, or add people one by one."
      >
        {([tag, patient]) => (
          <>
            <Button
              class="item"
              aria-pressed={picked.value.includes(tag)}
              onClick={() => pick(used.value ? [tag] : toggled(picked.value, tag))}
            >
              <span class="grow">
                <strong>{names[tag]?.name || tag}</strong>{" "}
                <span class="muted small">
                  {joined(
                    names[tag]?.name && tag,
                    names[tag]?.room && `${roll === "bus" ? "grade" : "room"} ${names[tag].room}`,
                    names[tag]?.do_not_disclose && "DO NOT DISCLOSE",
                  )}
                </span>
                <br />
                <span class="small">{line(patient)}</span>
              </span>
            </Button>
            <Button class="quiet" aria-label={`Open ${tag}`} onClick={setting(open, tag)}>
              Open
            </Button>
          </>
        )}
      </SteadyList>
      <Form class="row bottom inset" onSubmit={add}>
        <TextField class="grow roomy" label="Add someone by name" bind={typed} />
        <TextField class="brief" label={roll === "bus" ? "Grade" : "Room"} bind={room} />
        <Submit disabled={!typed.value.trim()}>Add</Submit>
        <a class="button" href={`/import/${roll === "bus" ? "roster" : "census"}/${id}/`}>
          Import a file
        </a>
      </Form>
      {namesake && (
        <p class="notice" role="alert">
          That name is already listed, as {namesake[0]}.
        </p>
      )}
    </section>
  );
}

/** Enters one command for all who are picked. `act` lets go of them, and `note` does not. */
export function useOnPicked() {
  const { enter } = useIncident();
  const picked = usePicked();
  const tags = picked.value;
  const used = usePickIsUsed();
  const note = (draft: Parameters<typeof enter>[0], what: string) => {
    enter(draft, `${tags.length === 1 ? tags[0] : `${tags.length} people`}: ${what}`);
    used.value = true;
  };
  const act: typeof note = (draft, what) => {
    note(draft, what);
    picked.value = [];
  };
  return { tags, note, act };
}
