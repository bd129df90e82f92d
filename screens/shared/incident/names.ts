// Names are not on the board. They are fetched when shown, and the device keeps no copy.
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { reach, request } from "../data/api";
import { me } from "../data/session";
import type { Schema } from "../types";
import { useIncident } from "./context";
import { resolve } from "./reading";

export type Identity = Partial<Schema["Identity"]>;

/** For one patient, or for all. The server logs each fetch, so it is made only when one changes. */
export function useNames(only?: string): Record<string, Identity> {
  const { id, board, mirror } = useIncident();
  const fetched = useSignal<Record<string, Identity>>({});
  const known = Object.entries(mirror.snapshot.value?.board.patients ?? {})
    .filter(([tag]) => !only || tag === only)
    .flatMap(([tag, { history }]) =>
      history.filter(({ what }) => what.kind === "identified").map(({ command }) => tag + command),
    )
    .join();
  const may = me.reads_names && reach.value === "ok";
  useEffect(() => {
    if (!known) fetched.value = {};
    if (!known || !may) return;
    let current = true;
    const query = only ? `?tag=${encodeURIComponent(only)}` : "";
    request<Schema["Identities"]>(`incidents/${id}/identities/${query}`).then(({ identities }) => {
      if (current) fetched.value = identities;
    }, console.warn);
    return () => {
      current = false;
    };
  }, [known, may, id, only, fetched]);

  const names = { ...fetched.value };
  for (const { command } of mirror.pending.value) {
    if (command.type !== "identify" && command.type !== "enroll") continue;
    const given = Object.fromEntries(Object.entries(command).filter(([, value]) => value != null));
    const tag = resolve(board, command.tag);
    names[tag] = { ...names[tag], ...(command.name != null && { confirmed: false }), ...given };
  }
  return names;
}
