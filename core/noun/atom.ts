import { charge, LARGEST_ATOM_BYTES, reserveBits, watchdog } from "../watchdog.js";
import { type Atom, census, isCell, listItems, type Noun } from "./noun.js";

const MAX_SMALL = Number.MAX_SAFE_INTEGER;
const MAX_SMALL_BIG = BigInt(MAX_SMALL);
const LARGE = 1n << 8192n;
const HUGE = 1n << 8388608n;

/** Brings a bigint to the one form of its value. */
export function atom(value: bigint): Atom {
  if (value <= MAX_SMALL_BIG) return Number(value);
  if (census.isOn) census.atomBytes += byteLength(value);
  if (value > LARGE) {
    if (value > HUGE || watchdog.maxAtomBytes < LARGEST_ATOM_BYTES) reserveBits(bitLength(value));
    else charge(4096);
  }
  return value;
}

export const increment = (a: Atom): Atom => (typeof a === "number" && a < MAX_SMALL ? a + 1 : BigInt(a) + 1n);

const scratch = new DataView(new ArrayBuffer(8));
const FITS_A_DOUBLE = 1n << 1000n;
const MIDDLING = 1n << 131072n;

/** A shift copies only what is left, so the search comes from above, in steps that leave little. */
function longBitLength(a: bigint): number {
  let shift = a < LARGE ? 8192 : a < MIDDLING ? 131072 : a < HUGE ? 8388608 : 2 ** 30;
  for (;;) {
    shift -= Math.max(900, shift >> 3);
    const high = a >> BigInt(shift);
    if (high !== 0n) return shift + bitLength(high > MAX_SMALL_BIG ? high : Number(high));
  }
}

export function bitLength(a: Atom): number {
  if (typeof a === "number") return a < 2 ** 32 ? 32 - Math.clz32(a) : 64 - Math.clz32(a / 2 ** 32);
  if (a >= FITS_A_DOUBLE) return longBitLength(a);
  scratch.setFloat64(0, Number(a));
  const length = (scratch.getUint16(0) >> 4) - 1022;
  // A power of two may have been reached by rounding up.
  return scratch.getUint32(4) === 0 && a >> BigInt(length - 1) === 0n ? length - 1 : length;
}

export const byteLength = (a: Atom): number => Math.ceil(bitLength(a) / 8);

/** A host's quicker way between a long atom and its bytes. */
export interface AtomCopier {
  toBytes(value: bigint): Uint8Array;
  /** `length` bytes, a multiple of eight, lie after `HEADER_ROOM` that it may write over. */
  fromWords(buffer: Uint8Array, length: number): bigint;
}

export const HEADER_ROOM = 8;
const FEWEST_COPIED = 512;
const WORTH_COPYING = 1n << BigInt(FEWEST_COPIED * 8);
let copier: AtomCopier | undefined;

export function useAtomCopier(given: AtomCopier | undefined): void {
  copier = given;
}

export const hasAtomCopier = (): boolean => copier !== undefined;

/** The `length` bytes after `HEADER_ROOM`, of which the last is not zero and the next seven are. It needs a copier. */
export const fromBuffer = (buffer: Uint8Array, length: number): bigint =>
  length === 0 ? 0n : copier!.fromWords(buffer, (length + 7) & ~7);

const nibble = (code: number): number => (code & 15) + 9 * (code >> 6);
const ONE_WORD = 1n << 64n;

/** An atom shorter than `FEWEST_COPIED` passes through here a word at a time, which is quicker than through text. */
const words = new BigUint64Array(FEWEST_COPIED / 8);
const wordBytes = new Uint8Array(words.buffer);
/** What is in `words`. One jet's product is often the next one's sample. */
const inWords = { value: 0n, count: 0 };

/** Gives the atom's length in bytes. */
function toWords(a: bigint): number {
  if (a !== inWords.value) {
    inWords.value = a;
    inWords.count = 0;
    for (let rest = a; rest !== 0n; rest >>= 64n) words[inWords.count++] = rest;
  }
  let length = inWords.count * 8;
  while (length > 0 && wordBytes[length - 1] === 0) length--;
  return length;
}

/** Whatever writes to `words` must end here. */
function fromWords(length: number): Atom {
  for (let at = length; at % 8 !== 0; at++) wordBytes[at] = 0;
  inWords.count = (length + 7) >> 3;
  let value = length === 0 ? 0n : words[inWords.count - 1]!;
  for (let index = inWords.count - 2; index >= 0; index--) value = (value << 64n) | words[index]!;
  inWords.value = value;
  return atom(value);
}

function writeHalves(low: number, high: number, into: Uint8Array, start: number): void {
  let at = start;
  for (let rest = low; rest > 0 || (high > 0 && at < start + 4); rest >>>= 8) into[at++] = rest;
  for (let rest = high; rest > 0; rest >>>= 8) into[at++] = rest;
}

/** Least significant first. The bytes after the atom's last are left as they are, and what does not fit is lost. */
export function writeBytes(a: Atom, into: Uint8Array, start: number): void {
  if (typeof a === "number") writeHalves(a >>> 0, (a / 2 ** 32) >>> 0, into, start);
  else if (a < ONE_WORD) {
    scratch.setBigUint64(0, a);
    writeHalves(scratch.getUint32(4), scratch.getUint32(0), into, start);
  } else if (a < WORTH_COPYING) {
    const length = toWords(a);
    for (let index = 0; index < length; index++) into[start + index] = wordBytes[index]!;
  } else if (copier) into.set(copier.toBytes(a).subarray(0, into.length - start), start);
  else {
    const hex = a.toString(16);
    for (let digit = hex.length - 1, at = start; digit >= 0; digit -= 2)
      into[at++] = nibble(hex.charCodeAt(digit)) | (digit > 0 ? nibble(hex.charCodeAt(digit - 1)) << 4 : 0);
  }
}

/** Least significant first, with no trailing zeros. */
export function toBytes(a: Atom): Uint8Array {
  if (typeof a === "bigint" && a < WORTH_COPYING) return wordBytes.slice(0, toWords(a));
  if (typeof a === "bigint" && copier) return copier.toBytes(a);
  const bytes = new Uint8Array(byteLength(a));
  writeBytes(a, bytes, 0);
  return bytes;
}

/** The low `count` bytes of an atom, in the opposite order. */
export function reverseBytes(a: Atom, count: number): Atom {
  if (count > FEWEST_COPIED || a >= WORTH_COPYING) {
    reserveBits(count * 8);
    const bytes = new Uint8Array(count);
    writeBytes(typeof a === "number" ? a : BigInt.asUintN(count * 8, a), bytes, 0);
    return fromBytes(bytes.reverse());
  }
  for (let at = toWords(BigInt(a)); at < count; at++) wordBytes[at] = 0;
  for (let low = 0, high = count - 1; low < high; low++, high--) {
    const byte = wordBytes[low]!;
    wordBytes[low] = wordBytes[high]!;
    wordBytes[high] = byte;
  }
  return fromWords(count);
}

const HEX_DIGITS = new TextEncoder().encode("0123456789abcdef");
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The bytes from `from` on. */
export function fromBytes(given: Uint8Array, from = 0): Atom {
  const length = given.length - from;
  if (length <= 6) {
    let value = 0;
    for (let index = given.length - 1; index >= from; index--) value = value * 256 + given[index]!;
    return value;
  }
  reserveBits(length * 8);
  if (length < FEWEST_COPIED) {
    for (let index = 0; index < length; index++) wordBytes[index] = given[from + index]!;
    return fromWords(length);
  }
  const bytes = given.subarray(from);
  if (copier) {
    const buffer = new Uint8Array(HEADER_ROOM + length + 8);
    buffer.set(bytes, HEADER_ROOM);
    return atom(fromBuffer(buffer, bytes.findLastIndex((byte) => byte !== 0) + 1));
  }
  const hex = new Uint8Array(length * 2 + 2);
  hex.set([48, 120]);
  for (let index = 0, at = hex.length - 2; at > 0; index++, at -= 2) {
    hex[at] = HEX_DIGITS[bytes[index]! >> 4]!;
    hex[at + 1] = HEX_DIGITS[bytes[index]! & 15]!;
  }
  return atom(BigInt(decoder.decode(hex)));
}

const encoder = new TextEncoder();

export function cord(text: string): Atom {
  if (text.length > 16) return fromBytes(encoder.encode(text));
  // The encoder takes far longer to call than a short text takes to copy.
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) > 127) return fromBytes(encoder.encode(text));
    bytes[index] = text.charCodeAt(index);
  }
  return fromBytes(bytes);
}

export const cordText = (a: Atom): string => decoder.decode(toBytes(a));

/** The text of a list of bytes, or undefined for any other noun. */
export function tapeText(noun: Noun | undefined): string | undefined {
  const items = listItems(noun);
  if (!items?.every((item) => typeof item === "number" && item < 256)) return undefined;
  return decoder.decode(Uint8Array.from(items as number[]));
}

/** A path such as `/gen/hello/hoon`, or undefined for any other noun. */
export function pathText(noun: Noun | undefined): string | undefined {
  const knots = listItems(noun);
  if (knots === undefined || knots.some(isCell)) return undefined;
  return `/${(knots as Atom[]).map(cordText).join("/")}`;
}
