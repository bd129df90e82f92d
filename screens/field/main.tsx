import { start } from "../shared/start";
import { Field } from "./Field";
import "./field.css";

void start(Field).then(async () => {
  if (!("serviceWorker" in navigator)) return; // Over plain HTTP there is none.
  navigator.serviceWorker.register("worker.js").catch(console.warn);
  (await navigator.serviceWorker.ready).active?.postMessage("keep the scanner");
});
