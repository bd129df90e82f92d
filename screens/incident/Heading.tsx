// How an incident is named and summed up, on every screen.
import { dutiesOf, label } from "../board/directory";
import { clock, elapsed } from "../board/time";
import { joined } from "../board/words";
import type { IncidentRow, Listing } from "../schema/types";
import { Button } from "../ui/controls";
import { useIncident } from "./context";

type Named = Pick<
  Listing,
  "description" | "department" | "scale" | "declared_at" | "lead_hospital"
>;

export function titleOf(incident: Named): string {
  const text = incident.description || `${dutiesOf(incident.scale).label} incident`;
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** Enough to tell two of one department's incidents apart. */
export const shortName = ({ department, description, declared_at }: Named) =>
  joined(
    label(department),
    description.length > 20 ? `${description.slice(0, 19)}…` : description,
    clock(declared_at),
  );

export const subtitleOf = (incident: Named & { address?: string }) =>
  joined(
    incident.description && dutiesOf(incident.scale).label,
    label(incident.department),
    incident.address,
    `declared ${clock(incident.declared_at)}`,
    `lead ${label(incident.lead_hospital)}`,
  );

export function Badges({
  of,
}: {
  of: Pick<Listing, "drill" | "status"> & { mass_violence?: boolean };
}) {
  const status = { active: "", all_clear: "All Clear", closed: "Closed" }[of.status];
  return (
    <>
      {[of.drill && "DRILL", of.mass_violence && "Mass violence", status]
        .filter(Boolean)
        .map((text) => (
          <span key={text} class="badge strong">
            {text}
          </span>
        ))}
    </>
  );
}

export const DrillStripe = () => (
  <section class="drill" aria-label="Drill">
    <span>DRILL: NOT A REAL INCIDENT</span>
  </section>
);

/** Stops at All Clear. */
export const Elapsed = ({ of }: { of: IncidentRow }) => (
  <span role="timer" aria-label="Time since declaration">
    {elapsed(of.declared_at, of.all_clear_at ?? of.closed_at)}
  </span>
);

export function ScalePrompt() {
  const { board, enter, inCommand } = useIncident();
  const scale = board.incident.suggested_scale;
  if (!scale || !inCommand || board.incident.status !== "active") return null;
  const name = dutiesOf(scale).label.toLowerCase();
  return (
    <Button
      class="primary"
      onClick={() => enter({ type: "set_scale", scale }, `Moved up to ${name}`)}
    >
      Move up to {name}
    </Button>
  );
}

interface ItemProps {
  of: Listing;
  action: string;
  note?: string | false;
  onClick(): void;
}

export const IncidentItem = ({ of, action, note, onClick }: ItemProps) => (
  <Button class="item" onClick={onClick}>
    <span class="grow">
      <strong>{titleOf(of)}</strong> <Badges of={of} />
      <br />
      <span class="muted small">{joined(subtitleOf(of), note)}</span>
    </span>
    <span class="badge action">{action}</span>
  </Button>
);
