// What a code brought. If it is another record than the one that is open, they can be joined.

import { apart } from "../board/reading";
import { plural } from "../board/words";
import { chosenIncident } from "../frame/launch";
import { type Incident, incidentOf } from "../incident/context";
import { Counts } from "../incident/figures";
import { Badges, shortName } from "../incident/Heading";
import { folding } from "../incident/SameEvent";
import type { Mirror } from "../sync/mirror";
import { Button, setting } from "../ui/controls";

export interface Received {
  mirror: Mirror;
  fresh: number;
  unread: number;
}

export function Receipt({ mirror, fresh, unread, ours }: Received & { ours?: Incident }) {
  const theirs = incidentOf(mirror);
  if (!theirs) return <p class="notice">That code has no incident that this device can read.</p>;
  const row = theirs.board.incident;
  const isOther = ours && ours.id !== theirs.id && !ours.mirror.joined.value.includes(mirror);
  const shown = isOther || !ours ? theirs : ours;
  const { counts, need_no_color } = shown.board.incident;
  return (
    <div class="stack" role="status">
      <h3>
        Received: {shortName(row)} <Badges of={row} />
      </h3>
      <div class="row">
        <Counts of={apart(counts, need_no_color)} all />
        <span>
          {plural(Object.keys(shown.board.patients).length, "patient")} ·{" "}
          {fresh === 1 ? "1 new entry" : `${fresh} new entries`}
        </span>
      </div>
      {unread > 0 && <p class="notice">Some of it could not be read. Compare the two screens.</p>}
      {isOther && <Another ours={ours} theirs={theirs} />}
    </div>
  );
}

function Another({ ours, theirs }: { ours: Incident; theirs: Incident }) {
  const [a, b] = [ours, theirs].map(({ id, board }) => ({ ...board.incident, id }));
  const alike = a && b && a.drill === b.drill;
  const fold = alike && folding(a, b);
  return (
    <>
      <p class="notice">
        You have another record open, {shortName(ours.board.incident)}.{" "}
        {fold
          ? "Is it the same event?"
          : alike && "If it is the same event, show them your code, so that they can join the two."}
      </p>
      <div class="even wide">
        {fold && (
          <Button class="primary" onClick={fold}>
            Same event: join them
          </Button>
        )}
        <Button onClick={setting(chosenIncident(), theirs.id)}>Open theirs</Button>
      </div>
    </>
  );
}
