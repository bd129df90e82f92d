import { acting, Button, Check, Select, TextField, toggled } from "../../ui/controls";
import { answer, answers, type Question, questions } from "./call";

const YES_OR_NO = { true: "Yes", false: "No" };

/** Only those that the plan asks about this call. */
export function Questions() {
  const [common, rare] = [false, true].map((isRare) =>
    questions().value.filter((one) => one.rare === isRare),
  ) as [Question[], Question[]];
  const answered = rare.filter(({ name }) => answers().value[name]).length;
  return (
    <>
      {common.map((one) => (
        <Ask key={one.name} {...one} />
      ))}
      {rare.length > 0 && (
        <details>
          <summary>More questions{answered > 0 && ` (${answered} answered)`}</summary>
          <div class="stack">
            {rare.map((one) => (
              <Ask key={one.name} {...one} />
            ))}
          </div>
        </details>
      )}
    </>
  );
}

/** Answers that carry over from call to call must never be forgotten. */
export function Standing() {
  const standing = questions().value.filter(
    ({ name, lasting }) => lasting && answers().value[name],
  );
  return (
    <>
      {standing.map(({ name, label, options }) => (
        <section key={name} class="banner" aria-label={`Standing: ${label}`}>
          <p>
            For every call at this desk. {label}: {options[answers().value[name] ?? ""] ?? "yes"}
          </p>
          <Button onClick={() => answer(name, "")}>End it</Button>
        </section>
      ))}
    </>
  );
}

function Ask({ name, label, kind, options, required, default: usual }: Question) {
  const text = answers().value[name] ?? (required ? "" : String(usual ?? ""));
  const give = (next: string) =>
    answer(name, !required && next === String(usual ?? false) ? "" : next);
  const bind = acting(text, give);

  if (kind === "code") return <TextField label={label} bind={bind} maxLength={30} />;
  if (kind === "several") {
    const chosen = text ? text.split(",") : [];
    return (
      <fieldset>
        <legend>{label}</legend>
        {Object.entries(options).map(([value, words]) => (
          <Check
            key={value}
            bind={acting(chosen.includes(value), () => give(toggled(chosen, value).join()))}
          >
            {words}
          </Check>
        ))}
      </fieldset>
    );
  }
  if (kind === "yes_no" && !required) {
    return <Check bind={acting(text === "true", (yes) => give(String(yes)))}>{label}</Check>;
  }
  return (
    <Select
      label={label}
      bind={bind}
      blank={required ? "Answer this" : usual ? undefined : "Not given"}
      options={Object.entries(kind === "yes_no" ? YES_OR_NO : options)}
    />
  );
}
