import { isDueARecheck } from "../../board/care";
import { aboard, suggestion } from "../../board/cautions";
import { byUrgency, findPatient } from "../../board/reading";
import { lookAlike } from "../../board/spelling";
import { Bus } from "../../incident/Bus";
import { Census } from "../../incident/Census";
import { useIncident } from "../../incident/context";
import { PatientItem } from "../../incident/PatientItem";
import { type About, useOpenPatient } from "../../incident/PatientSheet";
import { usePicked } from "../../incident/Roll";
import { NO_TRIP, trip } from "../../incident/trip";
import { tagIn } from "../../scanning/reader";
import { TagField } from "../../scanning/TagField";
import type { Patient } from "../../schema/types";
import { me } from "../../sync/session";
import { Button, Segments, setting } from "../../ui/controls";
import { SteadyList } from "../../ui/SteadyList";
import { tabOf } from "./tabs";

const FILTERS = {
  all: ["All", () => true],
  conflict: [
    "Conflicts",
    (patient) => patient.conflict || !!patient.lowered_from || patient.possibly_same_as.length > 0,
  ],
  on_scene: ["On scene", (patient) => patient.status === "on_scene"],
  en_route: ["En route", (patient) => patient.status === "en_route"],
  arrived: ["Arrived", (patient) => patient.status === "arrived"],
  released: ["Released", (patient) => patient.status === "released"],
} satisfies Record<string, [string, (patient: Patient) => boolean]>;
type Filter = keyof typeof FILTERS;

export function PatientsTab() {
  const incident = useIncident();
  const { id, board, kept } = incident;
  const view = kept<"roll" | "patients">("patients-view", "roll");
  const picked = usePicked();
  const { school_bus, scale } = board.incident;
  const Roll = school_bus ? Bus : scale === "evacuation" ? Census : undefined;
  if (!Roll || me.guest) return <Patients />;
  const transport = (tags: string[]) => {
    trip(incident).value = { ...NO_TRIP, tags, hospital: suggestion(board, aboard(board, tags)) };
    picked.value = [];
    kept("transport-view", "send").value = "send";
    kept("placing", false).value = true;
    tabOf(id).value = "transport";
  };
  return (
    <>
      <Segments
        label="List"
        bind={view}
        options={[
          ["roll", school_bus ? "Bus roster" : "Census"],
          ["patients", "All patients"],
        ]}
      />
      {view.value === "roll" ? <Roll onTransport={transport} /> : <Patients />}
    </>
  );
}

function Patients() {
  const { board, kept } = useIncident();
  const search = kept("search", "");
  const filter = kept<Filter>("filter", "all");
  const open = useOpenPatient();
  const all = Object.entries(board.patients);
  const passing = (name: Filter) => all.filter(([, patient]) => FILTERS[name][1](patient));
  const sought = tagIn(search.value);
  const shown = sought
    ? all.filter(([tag, { other_tags }]) =>
        [tag, ...other_tags].some((one) => one.includes(sought) || lookAlike(one, sought)),
      )
    : passing(filter.value);

  const scanned = (text: string) => {
    if (!findPatient(board, text)) return;
    open.value = text;
    search.value = "";
  };
  const empty = sought
    ? "No tag matches."
    : all.length
      ? "Nobody here."
      : "No patients yet. Start on Triage.";
  return (
    <>
      <TagField label="Find a tag" bind={search} onScan={scanned} />
      <Segments
        class="wrapping"
        label="Show"
        bind={filter}
        options={(Object.keys(FILTERS) as Filter[]).map((name) => [
          name,
          `${FILTERS[name][0]} ${passing(name).length}`,
        ])}
      />
      <section class="card flush" aria-label="Patients">
        <SteadyList
          key={filter.value + sought}
          items={byUrgency(board, shown).sort(
            ([, a], [, b]) => +isDueARecheck(b) - +isDueARecheck(a),
          )}
          keyOf={([tag]) => tag}
          empty={empty}
        >
          {([tag, patient]) => (
            <PatientItem tag={tag} patient={patient} onClick={setting(open, tag)} />
          )}
        </SteadyList>
      </section>
    </>
  );
}

export function SceneActions({ tag, patient }: About) {
  const { id, enter, kept } = useIncident();
  const open = useOpenPatient();
  const reassess = () => {
    kept("charting", "").value = tag;
    kept("triage-way", "chart").value = "chart";
    tabOf(id).value = "triage";
    open.value = "";
  };
  if (patient.status !== "on_scene" || patient.category === "black") return null;
  return (
    <div class="even wide">
      {patient.chart_level && <Button onClick={reassess}>Redo the trauma chart</Button>}
      <Button
        onClick={() =>
          enter({ type: "release", tags: [tag], reason: "refused" }, `${tag} refused transport`)
        }
      >
        Refused transport
      </Button>
      <Button
        onClick={() =>
          enter({ type: "release", tags: [tag], reason: "treated" }, `${tag} released on scene`)
        }
      >
        Released on scene
      </Button>
    </div>
  );
}
