// The agency's calls, as the server has them.
import { signal } from "@preact/signals";
import type { Schema } from "../../schema/types";
import { answerTo, api, onChance } from "../../sync/api";
import { sentCall } from "../../sync/sender";

const REFRESH_MS = 3000;

export type Call = Schema["LoggedCall"];

export const calls = signal<Call[]>([]);

async function refresh(): Promise<void> {
  const before = calls.peek();
  const fresh = await answerTo(api.GET("/api/v1/dispatch/calls/")).catch(() => undefined);
  // A list that was asked for before the latest change may not have it.
  if (fresh && calls.peek() === before) calls.value = fresh.calls;
}

export async function followCalls(): Promise<void> {
  sentCall.subscribe((call) => {
    if (!call) return;
    const known = calls.peek().some(({ id }) => id === call.id);
    calls.value = known
      ? calls.peek().map((one) => (one.id === call.id ? call : one))
      : [call, ...calls.peek()];
    void refresh();
  });
  onChance(refresh);
  for (;;) {
    await refresh();
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
  }
}
