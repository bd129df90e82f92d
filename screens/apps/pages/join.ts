// The page where a guest joins. A scanned link brings the code after its #.
import type { Entry } from "../../sync/outbox";
import { withDatabase } from "../../sync/storage";

export function prepareJoining(form: HTMLFormElement): void {
  const code = form.elements.namedItem("code") as HTMLInputElement;
  const crew = form.elements.namedItem("crew") as HTMLInputElement | null;
  const fill = () => {
    const scanned = /^#([\w-]{8,9})$/.exec(location.hash)?.[1];
    if (scanned) code.value = scanned;
    (code.closest("label") as HTMLElement).hidden = !!scanned;
    (code.value ? crew : code)?.focus();
  };
  fill();
  addEventListener("hashchange", fill);
  showUnsent(form.querySelector("[data-unsent]") as HTMLElement).catch(console.warn);
}

/** Joining elsewhere makes a new guest, which cannot send what the last one left. */
async function showUnsent(notice: HTMLElement): Promise<void> {
  const outbox = await withDatabase<Entry[]>((db) => db.getAll("outbox"));
  const unsent = outbox.filter(
    (e) => e.user.startsWith("(Guest") && e.state !== "sent" && !e.carried,
  );
  for (const { label } of unsent.sort((a, b) => a.order - b.order)) {
    const line = Object.assign(document.createElement("li"), { textContent: label });
    notice.querySelector("ul")?.append(line);
  }
  notice.hidden = !unsent.length;
}
