// Cuts bytes into frames of text, and puts them together again from whichever frames were seen.
// The first frames are the blocks themselves. Each later one is the XOR of about half of them, so
// any frame makes up for any that was missed, and nobody waits for one to come round again.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";

const BLOCK = 480; // A frame is then about 800 characters, which a camera reads through blur.
const MOST_BLOCKS = 256; // One for each bit of a SHA-256.
export const MOST_BYTES = BLOCK * MOST_BLOCKS;
export const NUMBERS = 1000;
const MOST_CODES = 4; // In view at once.

// Only what a QR code's compact alphanumeric mode holds.
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
/** The code's id, its length, the frame's number, its block, and a checksum of those. */
const FRAME = /(MCI1:([\dA-F]{12}):(\d{1,6}):(\d{1,3}):([A-Z2-7]{1,768}):)([\dA-F]{8})/g;

const digest = (bytes: Uint8Array, digits: number) =>
  bytesToHex(sha256(bytes)).slice(0, digits).toUpperCase();
const blocksIn = (length: number) => Math.ceil(length / BLOCK);
const blockSize = (length: number) => Math.ceil(length / blocksIn(length));

/** Which blocks a frame holds, as bits. */
function mixOf(number: number, blocks: number): bigint {
  if (number < blocks) return 1n << BigInt(number);
  const random = BigInt(`0x${digest(utf8ToBytes(String(number)), 64)}`);
  return BigInt.asUintN(blocks, random) || 1n;
}

const holds = (mix: bigint, block: number) => (mix >> BigInt(block)) & 1n;

function xor(into: Uint8Array, other: Uint8Array): void {
  other.forEach((byte, place) => {
    into[place] = (into[place] ?? 0) ^ byte;
  });
}

function regroup(values: Iterable<number>, from: number, to: number): number[] {
  const groups: number[] = [];
  let [held, bits] = [0, 0];
  for (const value of values) {
    held = (held << from) | value;
    for (bits += from; bits >= to; bits -= to) groups.push((held >> (bits - to)) % 2 ** to);
    held %= 2 ** bits;
  }
  return bits ? [...groups, held << (to - bits)] : groups;
}

export class Frames {
  /** The fewest frames that hold it all. */
  readonly blocks: number;
  readonly #head: string;

  constructor(readonly bytes: Uint8Array) {
    this.blocks = blocksIn(bytes.length);
    this.#head = `MCI1:${digest(bytes, 12)}:${bytes.length}`;
  }

  at(number: number): string {
    const [size, mix] = [blockSize(this.bytes.length), mixOf(number, this.blocks)];
    const data = new Uint8Array(size);
    for (let block = 0; block < this.blocks; block++) {
      if (holds(mix, block)) xor(data, this.bytes.subarray(block * size, (block + 1) * size));
    }
    const letters = regroup(data, 8, 5).map((digit) => DIGITS[digit]);
    const body = `${this.#head}:${number}:${letters.join("")}:`;
    return body + digest(utf8ToBytes(body), 8);
  }
}

/** By its lowest block: a mix, and its data. */
type Rows = Map<number, [mix: bigint, data: Uint8Array]>;

export class Collector {
  /** Of the code that was seen last, from 0 to 1. */
  progress = 0;
  // Apart by id, which is a hash of the whole, so two versions of a code never mix.
  readonly #codes = new Map<string, Rows>();

  /** Takes the frames in any text. Returns the bytes, once they are whole. */
  add(text: string): Uint8Array | undefined {
    for (const [, body = "", id, length, number, letters = "", check] of text.matchAll(FRAME)) {
      if (check !== digest(utf8ToBytes(body), 8) || !Number(length)) continue;
      const whole = this.#take(`${id}`, Number(length), Number(number), letters);
      if (whole) return whole;
    }
    return undefined;
  }

  #take(id: string, length: number, number: number, letters: string): Uint8Array | undefined {
    const [blocks, size, key] = [blocksIn(length), blockSize(length), `${id}:${length}`];
    if (blocks > MOST_BLOCKS || letters.length !== Math.ceil((size * 8) / 5)) return undefined;
    const rows: Rows = this.#codes.get(key) ?? new Map();
    this.#codes.delete(key);
    this.#codes.set(key, rows);
    for (const old of [...this.#codes.keys()].slice(0, -MOST_CODES)) this.#codes.delete(old);

    const digits = [...letters].map((letter) => DIGITS.indexOf(letter));
    const data = Uint8Array.from(regroup(digits, 5, 8).slice(0, size));
    reduce(rows, mixOf(number, blocks), data);
    this.progress = rows.size / blocks;
    if (rows.size < blocks) return undefined;

    this.#codes.delete(key);
    const whole = solve(rows, size).subarray(0, length);
    if (digest(whole, 12) === id) return whole;
    this.progress = 0; // A frame lied. The next ones start it again.
    return undefined;
  }
}

/** Gaussian elimination, a frame at a time. One that says nothing new leaves no row. */
function reduce(rows: Rows, mix: bigint, data: Uint8Array): void {
  for (let block = 0; mix; block++) {
    if (!holds(mix, block)) continue;
    const row = rows.get(block);
    if (!row) return void rows.set(block, [mix, data]);
    mix ^= row[0];
    xor(data, row[1]);
  }
}

function solve(rows: Rows, size: number): Uint8Array {
  const whole = new Uint8Array(rows.size * size);
  for (const [block, [mix, data]] of [...rows].sort(([a], [b]) => b - a)) {
    for (let later = block + 1; later < rows.size; later++) {
      if (holds(mix, later)) xor(data, whole.subarray(later * size, (later + 1) * size));
    }
    whole.set(data, block * size);
  }
  return whole;
}
