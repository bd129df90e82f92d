import { useEffect } from "preact/hooks";
import { fetchKit, kit, loadSheet, sheet } from "./kit";
import "./handoff.css";

export function HandOff() {
  useEffect(() => void Promise.all([loadSheet(), fetchKit()]), []);
  const [loaded, ours] = [sheet.value, kit().value];
  if (loaded === undefined) return null;
  if (loaded && ours) return <loaded.Ways kit={ours} />;
  return <p class="notice">This device needs a signal once before it can hand off.</p>;
}
