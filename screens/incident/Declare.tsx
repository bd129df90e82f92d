import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { department, dutiesOf, hospital, scaleFor } from "../board/directory";
import type { Position } from "../schema/types";
import { enter } from "../sync/entering";
import { me, reference, remembered } from "../sync/session";
import { uuid } from "../sync/storage";
import { Check, Form, fieldOf, Select, Stepper, Submit, setting, TextField } from "../ui/controls";
import { Locate } from "./Locate";

const ELSEWHERE = "elsewhere";
const POSITION_LASTS_MS = 5 * 60_000;

/** A number and one tap are enough. Everything else can follow. */
export function Declare({ title, onDeclared }: { title: string; onDeclared(id: string): void }) {
  const blank = {
    patients: null as number | null,
    department: department(me.organization)?.slug ?? "",
    description: "",
    evacuation: false,
    mass_violence: false,
    school_bus: false,
    drill: false,
  };
  const form = remembered("declare", blank);
  const { patients, evacuation, description, mass_violence, school_bus, drill } = form.value;
  const scale = evacuation ? "evacuation" : scaleFor(patients ?? 0);
  const takingCall = !!hospital(me.organization);
  // Not in the draft, and not for long: the vehicle may move on before anything is declared.
  const position = useSignal<Position | undefined>(undefined);
  const location = position.value;
  useEffect(() => {
    const timer = location && setTimeout(setting(position, undefined), POSITION_LASTS_MS);
    return () => clearTimeout(timer);
  }, [location, position]);
  const declared = useRef("");
  // Declaring never waits for a fix. One that comes later follows it.
  const found = (at: Position) => {
    if (declared.current) enter(declared.current, { type: "revise", location: at }, "Position set");
    else position.value = at;
  };

  const declare = () => {
    const id = uuid();
    declared.current = id;
    const scene =
      form.value.department === ELSEWHERE
        ? { lead_hospital: me.organization }
        : // The crew has called this hospital, so it is their closest.
          {
            department: form.value.department,
            closest_hospitals:
              takingCall && dutiesOf(scale).call === "closest_hospital"
                ? [me.organization]
                : undefined,
          };
    const details = {
      estimated_patients: patients ?? 0,
      scale,
      description,
      mass_violence,
      school_bus,
      drill,
      location,
    };
    enter(id, { type: "declare", ...scene, ...details }, `${dutiesOf(scale).label} declared`);
    form.value = blank;
    onDeclared(id);
  };
  const departments = reference.value.departments.filter((one) => one.active);
  const where = (
    <Select
      label="Department with jurisdiction"
      blank="Choose one"
      bind={fieldOf(form, "department")}
      options={[
        ...departments.map((one) => [one.slug, one.name] as const),
        ...(takingCall ? [[ELSEWHERE, "Not listed: we lead"] as const] : []),
      ]}
    />
  );
  const what = evacuation ? "evacuation" : `${dutiesOf(scale).label.toLowerCase()} incident`;
  return (
    <Form class="card stack" onSubmit={declare}>
      <h2>{title}</h2>
      {!blank.department && where}
      <Stepper label="About how many patients?" bind={fieldOf(form, "patients")} />
      <Submit disabled={patients === null || !form.value.department}>
        Declare {patients !== null && what} {drill && "(drill)"}
      </Submit>
      {me.role === "field" && <Locate known={!!location} onFound={found} />}
      <TextField label="What happened (can wait)" bind={fieldOf(form, "description")} />
      {blank.department && where}
      <div class="even wide">
        <Check bind={fieldOf(form, "mass_violence")}>Mass violence</Check>
        <Check bind={fieldOf(form, "evacuation")}>Facility evacuation</Check>
        <Check bind={fieldOf(form, "school_bus")}>School bus</Check>
        <Check bind={fieldOf(form, "drill")}>Drill</Check>
      </div>
    </Form>
  );
}
