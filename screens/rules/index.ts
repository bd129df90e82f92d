// Interpreters for the rules that the server serves as data. No clinical number is written here.
export { destination } from "./chart";
export { minutesBetween } from "./travel";
export { assess, score } from "./triage";
