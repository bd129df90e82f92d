// A code as a text file: its frames, one to a line.
import { Collector, type Frames } from "./frames";

export const LARGEST_FILE = 2_000_000;
const HEADING = "An MCI hand-off. On the field screen, tap Menu, Hand off, then Open a file.";

export function fileOf(frames: Frames): string {
  const lines = Array.from({ length: frames.blocks }, (_, number) => frames.at(number));
  return `${[HEADING, ...lines].join("\n")}\n`;
}

/** Frames are plain ASCII, so dropping all else undoes any encoding, wrapping or quoting. */
export const bytesInFile = (file: Uint8Array) =>
  new Collector().add(
    new TextDecoder()
      .decode(file.subarray(0, LARGEST_FILE))
      .toUpperCase()
      .replace(/[^\dA-Z:]/g, ""),
  );
