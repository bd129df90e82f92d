// A driver's license is never a tag. It is a name and a birth date, to be offered.
import { useSignal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import { findPatient, latestOf, resolve } from "../board/reading";
import { joined } from "../board/words";
import type { License } from "../scanning/reader";
import { listenForScans, scannedLicense } from "../scanning/wedge";
import { me } from "../sync/session";
import { Button, Sheet, setting } from "../ui/controls";
import { useIncident } from "./context";
import { useRecord } from "./names";
import { Brief } from "./ToCheck";
import { Offer } from "./WhichPatient";

const OFFERED = 5;

const close = setting(scannedLicense, undefined);
const spelled = (day: string | null | undefined) =>
  day && `born ${day.replace(/(\d+)-(\d+)-(\d+)/, "$2/$3/$1")}`;

/** `open` is the tag of the patient whose sheet is open, if any is. */
export function LicenseOffer({ open }: { open: string }) {
  useLayoutEffect(listenForScans, []);
  const license = scannedLicense.value;
  return license ? <Whose license={license} open={open} /> : null;
}

function Whose({ license, open }: { license: License; open: string }) {
  const incident = useIncident();
  const { board } = incident;
  const picked = useSignal(findPatient(board, open) ? resolve(board, open) : "");
  const latest = latestOf(board, OFFERED);
  return (
    <Sheet title="A driver's license, and not a tag" onClose={close}>
      {me.guest ? (
        <p class="notice">No patient was added. A guest does not enter names.</p>
      ) : !license.name ? (
        <p class="notice">Its name could not be read. Type it under Name and record.</p>
      ) : (
        <>
          <h3>{joined(license.name, spelled(license.born))}</h3>
          {picked.value ? (
            <Fill license={license} tag={picked.value} />
          ) : (
            <>
              <p>
                No patient was added.{" "}
                {latest.length ? "Whose is it? For anyone else, open" : "Open"} the patient, then
                scan it again.
              </p>
              {latest.map(([tag]) => (
                <Offer key={tag} of={{ incident, tag }} onPick={setting(picked, tag)} />
              ))}
            </>
          )}
        </>
      )}
    </Sheet>
  );
}

function Fill({ license, tag }: { license: License; tag: string }) {
  const { board, enter } = useIncident();
  const { who, inView } = useRecord(tag);
  const patient = board.patients[tag];
  if (!patient) return null;
  const sameName = who.name?.toUpperCase() === license.name.toUpperCase();
  const otherDate = license.born && who.date_of_birth && who.date_of_birth !== license.born;
  const replaces = (who.name && !sameName) || otherDate || !inView;
  const fill = () => {
    const name = sameName ? {} : { name: license.name, source: "Driver's license" };
    const given = { ...name, date_of_birth: license.born, blind: !inView };
    if (!sameName || license.born)
      enter({ type: "identify", tag, ...given }, `${tag}: identity noted`);
    close();
  };
  return (
    <>
      <Brief tag={tag} patient={patient} />
      {replaces && (
        <p class="notice">
          {inView
            ? `On record now: ${joined(who.name, who.confirmed && "confirmed", spelled(who.date_of_birth))}.`
            : "This device cannot show what is on record. A confirmed name will stand."}
        </p>
      )}
      <Button class={replaces ? "" : "primary"} onClick={fill}>
        {replaces ? "Replace the" : "Fill in the"} name and birth date
      </Button>
    </>
  );
}
