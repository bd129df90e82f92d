// The writing and reading of codes. It is bundled apart, so it shares no state with the screen:
// whatever it needs is passed in.
export { draw } from "./drawing";
export { bytesInFile, fileOf, LARGEST_FILE } from "./file";
export { Collector, Frames, NUMBERS } from "./frames";
export { pack } from "./packing";
export { over, unpack } from "./unpacking";
