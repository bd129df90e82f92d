import { signal } from "@preact/signals";
import type { Notice } from "../schema/types";

// Long enough for a poor signal. A dead link must still give way to the next try.
const PATIENCE_MS = 20_000;

/** How the last request fared. */
export const reach = signal<"ok" | "offline" | "signed_out">("ok");

/** The server answered, and said no. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    readonly notice: Notice,
  ) {
    super(notice.detail);
  }
}

interface Options {
  method?: "POST" | "PUT";
  body?: unknown;
  csrf?: string;
}

export async function request<T>(path: string, { method, body, csrf }: Options = {}): Promise<T> {
  let response: Response;
  let answer: T & { error?: Notice };
  try {
    response = await fetch(`/api/v1/${path}`, {
      method,
      body: body === undefined ? undefined : JSON.stringify(body),
      headers: { "Content-Type": "application/json", ...(csrf && { "X-CSRFToken": csrf }) },
      cache: "no-store",
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    answer = await response.json(); // A captive portal's page fails here.
  } catch (error) {
    reach.value = "offline";
    throw error;
  }
  reach.value = response.status === 401 ? "signed_out" : response.status < 500 ? "ok" : "offline";
  if (response.ok) return answer;
  throw new Refused(response.status, answer.error ?? { code: "", detail: response.statusText });
}

addEventListener("offline", () => {
  reach.value = "offline";
});

/** Runs whenever the link may have come back. */
export function onChance(retry: () => void): () => void {
  const whenShown = () => document.hidden || retry();
  addEventListener("online", retry);
  document.addEventListener("visibilitychange", whenShown);
  return () => {
    removeEventListener("online", retry);
    document.removeEventListener("visibilitychange", whenShown);
  };
}
