import { signal } from "@preact/signals";
import createClient from "openapi-fetch";
import type { paths } from "../schema/openapi";
import type { Notice, Schema } from "../schema/types";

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

/** Every route, with its parameters, body and answer typed from the OpenAPI schema. */
export const api = createClient<paths>({
  cache: "no-store",
  fetch: (request) => fetch(request, { signal: AbortSignal.timeout(PATIENCE_MS) }),
});

interface Outcome<T> {
  data?: T;
  error?: Schema["Failure"];
  response: Response;
}

/** The answer to one of `api`'s requests. It throws if there is none, and keeps `reach` true. */
export async function answerTo<T>(request: Promise<Outcome<T>>): Promise<T> {
  let outcome: Outcome<T>;
  try {
    outcome = await request;
    // A captive portal or a proxy answers with a page of its own.
    if (typeof (outcome.data ?? outcome.error) !== "object") throw new Error("Not our server.");
  } catch (error) {
    reach.value = "offline";
    throw error;
  }
  const { data, error, response } = outcome;
  reach.value = response.status === 401 ? "signed_out" : response.status < 500 ? "ok" : "offline";
  if (data) return data;
  throw new Refused(response.status, error?.error ?? { code: "", detail: response.statusText });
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
