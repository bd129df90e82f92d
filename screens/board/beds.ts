// A hospital has one set of beds, so a screen shows its room over all the open incidents.
import { type Board, type HospitalRow, ROOM_COLORS, type Room, type Schema } from "../schema/types";
import { blankHospital } from "./preview/totals";
import { roomUsed, total } from "./reading";

type Beds = Schema["Beds"];

export const TAKES_NOBODY: Record<NonNullable<Beds["takes_nobody"]>, string> = {
  evacuating: "Being evacuated",
  scene: "Is the scene",
  ed_unavailable: "ED unavailable",
};

export const byColor = (count: (color: keyof Room) => number): Room => ({
  red: count("red"),
  yellow: count("yellow"),
  green: count("green"),
});

/** What a hospital's patients use of its room, whichever incident they came from. */
export function allUsed(board: Board, slug: string): Room {
  const [ours, elsewhere] = [roomUsed(board, slug), board.hospitals[slug]?.elsewhere];
  return byColor((color) => ours[color] + (elsewhere?.[color] ?? 0));
}

/** The board, with each hospital's answer and remaining room taken from the region's. */
export function withSharedBeds(id: string, board: Board, region: Record<string, Beds>): Board {
  if (board.incident.drill || board.incident.status === "closed") return board;
  const hospitals = { ...board.hospitals };
  for (const [slug, beds] of Object.entries(region)) {
    const row = hospitals[slug] ?? blankHospital(board, slug);
    const others = Object.entries(beds.used).filter(([other]) => other !== id);
    const elsewhere = byColor((color) => others.reduce((sum, [, used]) => sum + used[color], 0));
    const borrowed = beds.reported && beds.answered_in !== id;
    if (!hospitals[slug] && !borrowed && !total(elsewhere) && !beds.takes_nobody) continue;

    const ours = roomUsed(board, slug);
    const { free } = beds;
    // This device may have an answer, or departures, that the region has not counted yet.
    const answer =
      free && !isNewer(row.reported, beds.reported)
        ? {
            remaining: byColor((c) => free[c] + (beds.used[id]?.[c] ?? 0) - ours[c]),
            reported: beds.reported,
            borrowed: !!borrowed,
          }
        : row;
    const left = answer.remaining;
    const isOver = left && ROOM_COLORS.some((color) => left[color] < 0);
    hospitals[slug] = {
      ...row,
      ...answer,
      elsewhere,
      takes_nobody: beds.takes_nobody,
      capacity: left && byColor((c) => Math.max(0, left[c] + ours[c] + elsewhere[c])),
      flags: [
        ...(isOver ? (["over_capacity"] as const) : []),
        ...row.flags.filter((flag) => flag !== "over_capacity"),
      ],
    };
  }
  return { ...board, hospitals };
}

const isNewer = (ours: HospitalRow["reported"], theirs: Beds["reported"]) =>
  !!ours && (!theirs || Date.parse(ours.at) > Date.parse(theirs.at));
