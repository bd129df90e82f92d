// A dispatcher's calls wait in the outbox beside commands, and go to routes of their own.
import type { Schema } from "../schema/types";
import { answerTo, api } from "./api";

/** Stands where a command has its incident's id. */
export const CALLS = "calls";

export type CallDraft = { call: string } & (
  | ({ type: "log_call" } & Schema["NewCall"])
  | ({ type: "follow_up_call" } & Schema["FollowUp"])
);
export type CallChange = CallDraft & { id: string };

export function callWords(change: CallDraft): string {
  if (change.type === "log_call") return `Call ${change.code} ${change.place ?? ""}`.trim();
  if (change.override) return `Override: ${change.override.sent}`;
  if (change.struck != null) return change.struck ? "Call struck" : "Call restored";
  return `Done: ${Object.keys(change.notified ?? {}).join(", ")}`;
}

/** Safe to repeat. */
export function sendCall({ id: _, call, ...change }: CallChange): Promise<Schema["LoggedCall"]> {
  const [route, params] = ["/api/v1/dispatch/calls/{call}/", { path: { call } }] as const;
  if (change.type === "log_call") {
    const { type: _, ...body } = change;
    return answerTo(api.PUT(route, { params, body }));
  }
  const { type: __, ...body } = change;
  return answerTo(api.POST(route, { params, body }));
}
