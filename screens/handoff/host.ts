// What the sheet takes from the running screen. The sheet is bundled apart, to keep the first load
// small, and build.mjs points its imports of this file at the field screen's bundle.
export { useSignal } from "@preact/signals";
export { useEffect, useMemo, useRef, useState } from "preact/hooks";
export { Fragment, jsx, jsxs } from "preact/jsx-runtime";
export { apart } from "../board/reading";
export { clock, wallTime } from "../board/time";
export { chosenIncident } from "../frame/launch";
export { incidentOf } from "../incident/context";
export { Counts } from "../incident/figures";
export { Badges, shortName } from "../incident/Heading";
export { folding } from "../incident/SameEvent";
export { Viewfinder } from "../scanning/Viewfinder";
export { serverNow, settled } from "../sync/clock";
export { mirrorOf } from "../sync/mirror";
export { entries, keyOf, nextOrder, put } from "../sync/outbox";
export { drain } from "../sync/sender";
export { device, me } from "../sync/session";
export { Button, setting } from "../ui/controls";
export { filmedIncidents } from "./kit";
