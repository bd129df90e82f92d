// Those who wait for transport, to be picked by a tap or a scan.
import type { ComponentChildren } from "preact";
import { findPatient, resolve, tallyOf, waitingOnScene } from "../../board/reading";
import { lookAlike } from "../../board/spelling";
import { useIncident } from "../../incident/context";
import { Chip, Counts } from "../../incident/figures";
import { PatientItem } from "../../incident/PatientItem";
import { trip } from "../../incident/trip";
import {
  candidates,
  OpenThere,
  useOtherIncidents,
  WhichPatient,
} from "../../incident/WhichPatient";
import { tagIn } from "../../scanning/reader";
import { TagField } from "../../scanning/TagField";
import { makeUpTag } from "../../sync/session";
import { Button, OnceButton, toggled } from "../../ui/controls";
import { SteadyList } from "../../ui/SteadyList";
import { AdvisedBadge, useAdvice } from "./Advice";

interface WaitingProps {
  tags: string[];
  onPick(tags: string[]): void;
  children: ComponentChildren;
}

export function Waiting({ tags, onPick, children }: WaitingProps) {
  const incident = useIncident();
  const { board, kept } = incident;
  const typed = kept("transport-tag", "");
  const doubts = kept<string[]>("doubtful-scans", []);
  const [doubtful] = doubts.value;
  const advice = useAdvice();
  const onScene = waitingOnScene(board);
  const waiting = onScene.map(([tag]) => tag);
  const greens = waiting.filter((tag) => board.patients[tag]?.category === "green");
  // A tag that nobody triaged can still leave.
  const others = tags.filter((tag) => !waiting.includes(tag));
  const stranger = others.findLast((tag) => !board.patients[tag]) ?? "";
  const elsewhere = useOtherIncidents(stranger);
  // Through the draft, since a scanner may give several tags before the next paint.
  const add = (tag: string) => {
    onPick([...trip(incident).peek().tags, resolve(board, tag)]);
    typed.value = "";
  };
  const answer = (tag?: string) => {
    doubts.value = doubts.peek().slice(1);
    if (tag) add(tag);
  };
  const scanned = (tag: string) => {
    if (findPatient(board, tag) || !candidates([incident], tag).length) add(tag);
    else doubts.value = [...new Set([...doubts.peek(), tag])];
    typed.value = "";
  };
  const sought = tagIn(typed.value);
  const shown = [...others, ...waiting].filter(
    (tag) => tag.includes(sought) || lookAlike(tag, sought),
  );
  return (
    <div class="stack">
      <TagField label="Scan or type a tag" bind={typed} onScan={scanned}>
        <OnceButton onClick={() => add(makeUpTag())}>No tag</OnceButton>
      </TagField>
      {doubtful && (
        <WhichPatient
          key={doubtful}
          title={`${doubtful} is new to the board. Did you mean:`}
          among={candidates([incident], doubtful)}
          onPick={({ tag }) => answer(tag)}
          onClose={() => answer()}
        >
          <Button onClick={() => answer(doubtful)}>Someone else, tagged {doubtful}</Button>
        </WhichPatient>
      )}
      {elsewhere.map((other) => (
        <div key={other.id} class="notice row">
          Or do you mean <OpenThere of={other} tag={stranger} />
        </div>
      ))}
      <section class="card flush scrolls" aria-label="Waiting">
        {waiting.length > 0 && (
          <header class="row pinned-above">
            <span class="muted small">Waiting</span> <Counts of={tallyOf(onScene)} />
          </header>
        )}
        {sought && !shown.includes(sought) && (
          <Button class="item" onClick={() => scanned(sought)}>
            Add {sought}
          </Button>
        )}
        <SteadyList
          key={sought + others.length}
          items={shown}
          keyOf={(tag) => tag}
          empty="Nobody is waiting. To send someone who has not been triaged, scan their tag or tap No tag."
        >
          {(tag) => {
            const patient = board.patients[tag];
            const toggle = () => onPick(toggled(tags, tag));
            return patient ? (
              <PatientItem tag={tag} patient={patient} picked={tags.includes(tag)} onClick={toggle}>
                <AdvisedBadge advice={advice} tag={tag} />
              </PatientItem>
            ) : (
              <Button class="item" aria-pressed onClick={toggle}>
                <Chip color="untriaged" />
                <span class="tag">{tag}</span>
                <span class="muted small">Not triaged</span>
              </Button>
            );
          }}
        </SteadyList>
        {!sought && greens.length > 2 && (
          <div class="inset">
            <Button onClick={() => onPick([...new Set([...tags, ...greens])])}>
              Pick all {greens.length} greens
            </Button>
          </div>
        )}
      </section>
      {children}
    </div>
  );
}
