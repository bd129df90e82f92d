// Reads [reference, question, cases] from standard input, and prints the answers.
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL("answer.ts", import.meta.url))],
  bundle: true,
  write: false,
  format: "esm",
});
// All of a browser that these modules touch as they load.
Object.assign(globalThis, { addEventListener() {}, setInterval() {} });
const { answer } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`
);
console.log(JSON.stringify(answer(...(await json(process.stdin)))));
