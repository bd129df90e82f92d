import { dutiesOf, scales } from "../board/directory";
import { ScaleRules } from "../incident/Duties";

export function ReferenceCard() {
  return (
    <div>
      {scales()
        .filter((scale) => scale !== "routine")
        .map((scale) => {
          const { label, least_patients } = dutiesOf(scale);
          return (
            <details key={scale} name="scale" open={scale === "medium"}>
              <summary>
                {label}
                {least_patients && `: from ${least_patients} patients`}
              </summary>
              <ScaleRules scale={scale} />
            </details>
          );
        })}
    </div>
  );
}
