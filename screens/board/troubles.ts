// What whoever holds Hospital Command must act on.

import { type Board, type HospitalRow, ROOM_COLORS } from "../schema/types";
import { dutiesOf, label } from "./directory";
import { lookAlikePairs, roomColor, waitingOnScene } from "./reading";
import { colorOf, plural } from "./words";

export const isAwaited = (board: Board, row: HospitalRow | undefined) =>
  board.incident.status === "active" && !!row?.poll && row.poll !== "answered";

export const leadIsSilent = ({ alerts, incident }: Board) =>
  Object.values(alerts).some(
    (one) =>
      one.organization === incident.lead_hospital && one.reason === "lead" && !one.acknowledged,
  );

/** By color, how many more are waiting than there is known room for. */
export function shortfall(board: Board): [color: string, patients: number][] {
  // These go by totals, and not by color.
  if (dutiesOf(board.incident.scale).call === "closest_hospital") return [];
  const rows = Object.values(board.hospitals).filter((row) => !row.takes_nobody);
  const waiting = waitingOnScene(board).map(([, patient]) => roomColor(board, colorOf(patient)));
  return ROOM_COLORS.flatMap((color) => {
    // A scene that is on the radio has its estimate, and no patients on the board.
    const sent = Object.values(board.patients).filter(
      (one) =>
        one.category === color &&
        one.status !== "on_scene" &&
        (one.legs[0]?.mode ?? "ems") === "ems",
    ).length;
    const expected = (board.incident.estimated?.[color] ?? 0) - sent;
    const room = rows.reduce((sum, row) => sum + Math.max(0, row.remaining?.[color] ?? 0), 0);
    const short = Math.max(expected, waiting.filter((one) => one === color).length) - room;
    return short > 0 ? [[color, short] as [string, number]] : [];
  });
}

export const shortfallWords = (board: Board) =>
  `No known room for ${shortfall(board)
    .map(([color, patients]) => `${patients} ${color}`)
    .join(", ")}`;

export function troubles(board: Board): string[] {
  if (board.incident.status !== "active") return [];
  const hospitals = Object.entries(board.hospitals);
  const pairs = lookAlikePairs(board).length;
  return [
    pairs > 0 && `${plural(pairs, "patient")} may be counted twice`,
    leadIsSilent(board) && "The lead hospital has not acknowledged",
    shortfall(board).length > 0 && shortfallWords(board),
    ...hospitals.map(([slug, row]) => row.poll === "phone_them" && `Phone ${label(slug)}`),
    ...hospitals.map(([slug, row]) => row.flags.length > 0 && `${label(slug)} is over`),
  ].filter((trouble) => typeof trouble === "string");
}
