// A tag that may mean more than one patient is never guessed at.
import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { byUrgency, findPatient, resolve } from "../board/reading";
import { lookingLike } from "../board/spelling";
import { chosenIncident } from "../frame/launch";
import { answerTo, api } from "../sync/api";
import { openIncidents } from "../sync/feed";
import { remembered } from "../sync/session";
import { Button, Sheet } from "../ui/controls";
import { type Incident, useIncident } from "./context";
import { shortName } from "./Heading";
import { Brief } from "./ToCheck";

const TYPING_PAUSE_MS = 150;

export interface Candidate {
  incident: Incident;
  tag: string;
}

/** Who wears this very tag, or if nobody in an incident does, one that looks like it. */
export const candidates = (incidents: Incident[], typed: string): Candidate[] =>
  incidents.flatMap((incident) => {
    const { board } = incident;
    const tags = findPatient(board, typed) ? [resolve(board, typed)] : lookingLike(board, [typed]);
    const found = Object.entries(board.patients).filter(([tag]) => tags.includes(tag));
    return byUrgency(board, found).map(([tag]) => ({ incident, tag }));
  });

export function Offer({
  of,
  onPick,
  named,
}: {
  of: Candidate;
  onPick(one: Candidate): void;
  named?: boolean;
}) {
  const { board } = of.incident;
  const patient = board.patients[of.tag];
  if (!patient) return null;
  return (
    <Button class="offer" onClick={() => onPick(of)}>
      <Brief tag={of.tag} patient={patient} />
      {named && <span class="muted small">{shortName(board.incident)}</span>}
    </Button>
  );
}

interface Props {
  title: string;
  among: Candidate[];
  onPick(one: Candidate): void;
  onClose(): void;
  /** The other answers. */
  children: ComponentChildren;
}

export function WhichPatient({ title, among, onPick, onClose, children }: Props) {
  const { id } = useIncident();
  const named = among.some(({ incident }) => incident.id !== id);
  return (
    <Sheet title={title} onClose={onClose}>
      {among.map((one) => (
        <Offer key={one.incident.id + one.tag} of={one} named={named} onPick={onPick} />
      ))}
      {children}
    </Sheet>
  );
}

/** The other open incidents that have this tag. A tablet does not keep their boards, so it asks. */
export function useOtherIncidents(tag: string) {
  const { id, board } = useIncident();
  const found = useSignal({ tag: "", incidents: [] as string[] });
  const others = openIncidents.value.filter(
    (one) => one.id !== id && one.drill === board.incident.drill,
  );
  const asking = others.length > 0 && tag;
  useEffect(() => {
    if (!asking) return;
    const timer = setTimeout(() => {
      answerTo(api.GET("/api/v1/tag-uses/", { params: { query: { tag: asking } } })).then(
        (uses) => {
          found.value = { tag: asking, ...uses };
        },
        console.warn,
      );
    }, TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [asking, found]);
  return others.filter((one) => found.value.tag === tag && found.value.incidents.includes(one.id));
}

/** Opens that incident at that patient. */
export function OpenThere({
  of,
  tag,
}: {
  of: ReturnType<typeof useOtherIncidents>[number];
  tag: string;
}) {
  const open = () => {
    remembered<string>(`${of.id}:patient`, "").value = tag;
    chosenIncident().value = of.id;
  };
  return (
    <Button class="offer" onClick={open}>
      {tag} at {shortName(of)}
    </Button>
  );
}
