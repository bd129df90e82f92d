// Incident command's side of mutual aid with no account: the code, and who has used it.
import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { clock } from "../../board/time";
import type { Schema } from "../../schema/types";
import { answerTo, api, Refused } from "../../sync/api";
import { Button, OnceButton, Sheet, setting } from "../../ui/controls";
import "./guests.css";

const CODES = "/api/v1/incidents/{incident}/guest-codes/";
// Someone else in command may withdraw the code that this screen is holding up.
const REFRESH_MS = 3000;
export const INVITE = "Let a crew join";

export function GuestsCard({ id }: { id: string }) {
  const open = useSignal(false);
  return (
    <section class="card row">
      <p class="grow roomy">Mutual aid with no account joins by a code.</p>
      <Button onClick={setting(open, true)}>{INVITE}</Button>
      {open.value && (
        <Sheet title={INVITE} onClose={setting(open, false)}>
          <Guests id={id} />
        </Sheet>
      )}
    </section>
  );
}

const why = (error: unknown) =>
  error instanceof Refused && error.status < 500 ? error.message : "There is no signal.";

export function Guests({ id }: { id: string }) {
  const known = useSignal<Schema["Guests"] | undefined>(undefined);
  const unreachable = useSignal("");
  const notDone = useSignal("");
  const asked = useRef(0);
  const params = { path: { incident: id } };
  const refresh = async () => {
    const turn = ++asked.current;
    try {
      const answer = await answerTo(api.GET("/api/v1/incidents/{incident}/guests/", { params }));
      if (turn < asked.current) return;
      known.value = answer;
      unreachable.value = "";
    } catch (error) {
      unreachable.value = why(error);
    }
  };
  const change = async (request: Promise<unknown>) => {
    notDone.value = await request.then(
      () => "",
      (error) => `Not done. ${why(error)}`,
    );
    await refresh();
  };
  const makeCode = () => answerTo(api.POST(CODES, { params }));
  const cutOff = (guest: string, cut_off: boolean) => {
    const request = { params: { path: { incident: id, guest } }, body: { cut_off } };
    return change(answerTo(api.PUT("/api/v1/incidents/{incident}/guests/{guest}/", request)));
  };
  useEffect(() => {
    let timer: number | undefined;
    let open = true;
    const again = async () => {
      await refresh();
      if (open) timer = setTimeout(again, REFRESH_MS);
    };
    makeCode().then(again, again);
    return () => {
      open = false;
      clearTimeout(timer);
    };
  }, [id]);

  const trouble = notDone.value || unreachable.value;
  const notice = trouble && (
    <p class="notice" role="alert">
      {trouble} Joining by code needs a signal on both devices.
    </p>
  );
  if (!known.value) return notice || <p class="muted">Getting the code…</p>;
  const { invitation, guests } = known.value;
  return (
    <>
      {notice}
      <div class="invitation">
        {invitation ? (
          <>
            <img src={invitation.qr} alt="The code, for a phone's camera" />
            <div class="stack">
              <p>Scan it with any phone. Or by radio:</p>
              <p>
                {invitation.link.replace(/^https:\/\/|\/#.*/g, "")}
                <strong class="code">{invitation.code}</strong>
              </p>
              <Button onClick={() => change(answerTo(api.DELETE(CODES, { params })))}>
                Withdraw this code
              </Button>
            </div>
          </>
        ) : (
          <div class="stack">
            <p>No code works now. Anyone who has joined is listed below.</p>
            <Button class="primary" onClick={() => change(makeCode())}>
              Make a new code
            </Button>
          </div>
        )}
      </div>
      <p class="muted small">
        A guest triages and transports here, and sees no names. Cutting one off also withdraws the
        code.
      </p>
      <ul class="list guests" aria-label="Guests">
        {guests.map(({ organization, label, joined_at, cut_off }) => (
          <li key={organization}>
            <p class="grow">
              <strong class={cut_off ? "struck" : ""}>{label}</strong>{" "}
              <span class="muted small nowrap">joined {clock(joined_at)}</span>
            </p>
            <OnceButton onClick={() => cutOff(organization, !cut_off)}>
              {cut_off ? "Let back in" : "Cut off"}
            </OnceButton>
          </li>
        ))}
      </ul>
    </>
  );
}
