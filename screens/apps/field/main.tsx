import { launch } from "../../frame/launch";
import { Field } from "./Field";
import "./field.css";
import "./small.css";

void launch(Field).then(async () => {
  if (!("serviceWorker" in navigator)) return; // Over plain HTTP there is none.
  navigator.serviceWorker.register("worker.js").catch(console.warn);
  (await navigator.serviceWorker.ready).active?.postMessage("keep the scanner");
});
