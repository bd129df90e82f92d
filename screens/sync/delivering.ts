// Sends entries that this device carries for others. Their trouble never holds up its own.
import type { Command, Schema } from "../schema/types";
import { answerTo, api, Refused } from "./api";
import type { Entry } from "./outbox";
import { checkIn } from "./session";

/** Refusals that may not last: the author, or a carrier with more rights, can still deliver it. */
const NOT_YET = ["cannot_carry", "unknown_incident"];

export async function deliver(incident: string, batch: Entry[]): Promise<Schema["Results"]> {
  const entries = batch.map(({ carried }) => ({
    text: carried?.text ?? "",
    signature: carried?.signature,
  }));
  const request = { params: { path: { incident } }, body: { entries } };
  const post = () => answerTo(api.POST("/api/v1/incidents/{incident}/carried/", request));
  try {
    return await post();
  } catch (error) {
    if (!(error instanceof Refused && error.status === 403)) throw error;
    await checkIn(); // Our token may only be old. A second refusal is the entries' own.
    return post();
  }
}

/** A strike that finds no entry may be of one that is itself held. */
export const isHeld = ({ carried, command }: Entry<Command>, { code }: Schema["Notice"]) =>
  !!carried && (NOT_YET.includes(code) || (code === "invalid" && command.type === "strike"));
