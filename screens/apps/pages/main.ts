// The little that the plain pages do by script.
import { forgetTypedNames, local } from "../../sync/local";
import { prepareJoining } from "./join";

const SAVE_AFTER_MS = 600;
const RETRY_MS = 5000;

// Every way of signing out leads here.
if (document.querySelector(".sign-in")) {
  forgetTypedNames();
  // The key that signs a user's entries.
  for (const key of local.keys("")) if (key.endsWith(":hand-off")) local.set(key, undefined);
}

for (const form of document.querySelectorAll<HTMLFormElement>("[data-submit-on-change]")) {
  form.addEventListener("change", () => form.requestSubmit());
}

// A textarea has no line numbers, so the line that an error names is selected.
for (const text of document.querySelectorAll<HTMLTextAreaElement>(".source textarea")) {
  const line = document.querySelector("[role=alert]")?.textContent?.match(/Line (\d+):/)?.[1];
  if (!line) continue;
  const lines = text.value.split("\n");
  const end = lines.slice(0, +line).join("\n").length;
  text.focus();
  text.setSelectionRange(end - (lines[+line - 1]?.length ?? 0), end);
  text.scrollTop = (text.scrollHeight * (+line - 5)) / lines.length;
}

/** Sends each changed answer. Until the server has it, it is kept on the device too. */
function autosave(form: HTMLFormElement): void {
  const key = `${form.dataset.autosave}:${location.pathname}`;
  const status = form.querySelector("[role=status]") as HTMLElement;
  const field = (name: string) => form.elements.namedItem(name) as HTMLInputElement;
  const unsent = local.get<Record<string, string>>(key) ?? {};
  let timer: number | undefined;

  const save = async () => {
    const sending = { ...unsent };
    const token = { csrfmiddlewaretoken: field("csrfmiddlewaretoken").value };
    const options = {
      method: "POST",
      redirect: "error",
      headers: { Accept: "application/json" },
    } as const;
    const body = new URLSearchParams({ ...sending, ...token });
    const answer = await fetch(location.pathname, { ...options, body }).catch(() => undefined);
    if (answer?.ok) {
      for (const name in sending) if (unsent[name] === sending[name]) delete unsent[name];
      local.set(key, unsent);
      status.textContent = "Draft saved.";
    } else if (answer?.status === 409) {
      status.textContent = "Someone else has submitted this report, so it cannot change.";
    } else {
      status.textContent = "Not saved on the server yet. It is kept on this device.";
      timer = setTimeout(save, RETRY_MS);
    }
  };

  for (const [name, text] of Object.entries(unsent)) field(name).value = text;
  if (Object.keys(unsent).length) void save();
  // What this page shows of the other answers may be out of date.
  form.addEventListener("formdata", ({ formData }) => {
    for (const { name } of form.querySelectorAll<HTMLInputElement>("textarea, select")) {
      if (!(name in unsent)) formData.delete(name);
    }
  });
  form.addEventListener("input", ({ target }) => {
    const { name, value } = target as HTMLInputElement;
    unsent[name] = value;
    local.set(key, unsent);
    status.textContent = "Saving…";
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_AFTER_MS);
  });
}

document.querySelectorAll<HTMLFormElement>("[data-autosave]").forEach(autosave);
document.querySelectorAll<HTMLFormElement>("form.join").forEach(prepareJoining);
