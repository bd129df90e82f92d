import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { aboard, cautions, overLimit, suggestion } from "../../board/cautions";
import { byUrgency, destinationOf, findPatient, resolve, type Tagged } from "../../board/reading";
import { plural } from "../../board/words";
import { useIncident } from "../../incident/context";
import { Destinations } from "../../incident/Destinations";
import { isOpen } from "../../incident/Requests";
import { depart, ELSEWHERE, trip, whereTo } from "../../incident/trip";
import { UnitField } from "../../incident/UnitField";
import type { Category } from "../../schema/types";
import { me } from "../../sync/session";
import { acting, Button, fieldOf, SettlingButton, Stepper, setting } from "../../ui/controls";
import { AdviceLine, useAdvice } from "./Advice";
import { NextLoad, useNextLoad } from "./NextLoad";
import { Picked } from "./Picked";
import { useStartAtTop } from "./tabs";
import { Waiting } from "./Waiting";

export function Send() {
  const incident = useIncident();
  const { board, kept } = incident;
  const draft = trip(incident);
  const placing = kept("placing", false);
  useStartAtTop(placing.value);
  const { unit, hospital, elsewhere } = draft.value;
  // Someone else may have sent one of them meanwhile. They stay picked, and the caution says so.
  const tags = [...new Set(draft.value.tags.map((tag) => resolve(board, tag)))];
  const gone = tags.filter((tag) => (findPatient(board, tag)?.status ?? "on_scene") !== "on_scene");
  const to = whereTo(hospital, elsewhere);
  const where = destinationOf(to);
  const missing = !tags.length
    ? "Pick patients"
    : !unit.trim()
      ? "Name the unit"
      : !where && (hospital === ELSEWHERE ? "Name the destination" : "Pick a hospital");

  const advice = useAdvice();
  const sickest = (picked: string[]) => {
    const known = picked.flatMap((tag): Tagged[] => {
      const patient = board.patients[tag];
      return patient ? [[tag, patient]] : [];
    });
    return advice.lineFor(byUrgency(board, known)[0]?.[0] ?? "");
  };

  // Suggested as patients are picked and not after, so it never changes under a finger.
  const pick = (next: string[]) => {
    const chosen = draft.value.chosen && next.length > 0;
    const named = draft.value.unit !== (draft.value.advisedUnit ?? "");
    const advisedUnit = advice.unitFor(sickest(next)?.tag) ?? "";
    draft.value = {
      ...draft.value,
      ...(!named && { unit: advisedUnit, advisedUnit }),
      tags: next,
      chosen,
      hospital: chosen
        ? hospital
        : (sickest(next)?.hospital ?? suggestion(board, aboard(board, next))),
      advised: Object.fromEntries(next.map((tag) => [tag, advice.lineFor(tag)?.hospital])),
    };
  };
  const recoloring = useSignal("");
  const recolored = (tag: string, category: Category) => {
    if (draft.value.chosen) return;
    const now = aboard(board, tags).map((one, n) => (tags[n] === tag ? { ...one, category } : one));
    draft.value = { ...draft.value, hospital: suggestion(board, now), advised: {} };
    recoloring.value = tag;
  };
  // That suggestion stands in until the advice has caught up with the new color.
  const caughtUp = !!recoloring.value && advice.covers(recoloring.value);
  useEffect(() => {
    if (!caughtUp) return;
    recoloring.value = "";
    pick(tags);
  }, [caughtUp]);
  const picked = { tags, onPick: pick, onColor: recolored };
  const advised = useNextLoad();
  const load = tags.length ? undefined : advised;
  const over = overLimit(board, hospital, aboard(board, tags), unit);
  const warnings = [
    ...cautions(board, hospital, aboard(board, tags), unit),
    // A sentence for each of a busload would leave no room for the hospitals.
    ...(gone.length > 3
      ? [`${gone.length} of them have already left.`]
      : gone.map((tag) => `${tag} has already left.`)),
  ];
  return (
    <div class={`panes halves ${placing.value && tags.length ? "where" : "who"}`}>
      <Waiting tags={tags} onPick={pick}>
        <div class="leaving stack">
          <Picked {...picked} class={tags.length ? "" : "wide-only"} />
          {load ? (
            <NextLoad load={load} class="phone-only" />
          ) : (
            <Button
              class="primary depart phone-only"
              disabled={!tags.length}
              onClick={setting(placing, true)}
            >
              {tags.length ? `Next: unit and hospital for ${tags.length}` : "Pick patients"}
            </Button>
          )}
        </div>
      </Waiting>
      <div class="stack">
        <UnitField unit={fieldOf(draft, "unit")} />
        {load ? (
          <NextLoad load={load} />
        ) : (
          <AdviceLine advice={advice} tag={sickest(tags)?.tag ?? tags[0]} selected={to} />
        )}
        <section class="card flush scrolls" aria-label="Hospital">
          <Destinations
            picked={acting(hospital, (slug) => {
              draft.value = { ...draft.value, hospital: slug, chosen: true };
            })}
            elsewhere={fieldOf(draft, "elsewhere")}
          />
          <div class="inset">
            <Stepper
              label="Crew's ETA in minutes (optional)"
              bind={fieldOf(draft, "eta")}
              most={1440}
            />
          </div>
        </section>
        <div class="leaving stack">
          <div class="row tight phone-only">
            <Button class="quiet" onClick={setting(placing, false)}>
              Change
            </Button>
            <Picked {...picked} class="grow" />
          </div>
          {warnings.length > 0 && (
            <div class="notice row tight" role="alert">
              <p class="grow">{warnings.join(" ")}</p>
              {over && !me.guest && <AskApproval slug={hospital} patients={over} />}
            </div>
          )}
          <SettlingButton
            key={placing.value}
            class="primary depart"
            disabled={!!missing}
            onClick={() => depart(incident, { ...draft.value, tags })}
          >
            {missing ||
              `Depart${warnings.length ? " anyway" : ""}: ${plural(tags.length, "patient")} to ${where}`}
          </SettlingButton>
        </div>
      </div>
    </div>
  );
}

function AskApproval({ slug, patients }: { slug: string; patients: number }) {
  const { board, enter } = useIncident();
  const asked = Object.values(board.requests).some((one) => one.hospital === slug && isOpen(one));
  const ask = () =>
    enter(
      { type: "request", kind: "extra_patients", hospital: slug, quantity: patients },
      `Asked approval for ${patients}`,
    );
  return (
    <Button disabled={asked} onClick={ask}>
      {asked ? "Approval asked" : "Ask approval"}
    </Button>
  );
}
