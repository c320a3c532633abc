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

const nibble = (code: number): number => (code < 97 ? code - 48 : code - 87);
const ONE_WORD = 1n << 64n;

/** Least significant first. The bytes after the atom's last are left as they are. */
export function writeBytes(a: Atom, into: Uint8Array, start: number): void {
  let at = start;
  if (typeof a === "number" || a < ONE_WORD) {
    if (typeof a === "bigint") scratch.setBigUint64(0, a);
    const high = typeof a === "number" ? (a / 2 ** 32) >>> 0 : scratch.getUint32(0);
    for (
      let low = typeof a === "number" ? a >>> 0 : scratch.getUint32(4);
      low > 0 || (high > 0 && at < start + 4);
      low >>>= 8
    )
      into[at++] = low;
    for (let rest = high; rest > 0; rest >>>= 8) into[at++] = rest;
    return;
  }
  if (copier && a >= WORTH_COPYING) {
    into.set(copier.toBytes(a).subarray(0, into.length - start), start);
    return;
  }
  const hex = a.toString(16);
  for (let digit = hex.length - 1; digit >= 0; digit -= 2)
    into[at++] = nibble(hex.charCodeAt(digit)) | (digit > 0 ? nibble(hex.charCodeAt(digit - 1)) << 4 : 0);
}

/** Least significant first, with no trailing zeros. */
export function toBytes(a: Atom): Uint8Array {
  if (copier && typeof a === "bigint" && a >= WORTH_COPYING) return copier.toBytes(a);
  const bytes = new Uint8Array(byteLength(a));
  writeBytes(a, bytes, 0);
  return bytes;
}

const HEX_DIGITS = new TextEncoder().encode("0123456789abcdef");
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function wordOf(bytes: Uint8Array, start: number): bigint {
  for (let index = 0; index < 8; index++) scratch.setUint8(index, bytes[start + index] ?? 0);
  return scratch.getBigUint64(0, true);
}

/** The bytes from `from` on. */
export function fromBytes(given: Uint8Array, from = 0): Atom {
  if (given.length - from <= 6) {
    let value = 0;
    for (let index = given.length - 1; index >= from; index--) value = value * 256 + given[index]!;
    return value;
  }
  const bytes = from === 0 ? given : given.subarray(from);
  reserveBits(bytes.length * 8);
  if (bytes.length <= 64) {
    let start = (bytes.length - 1) & ~7;
    let value = wordOf(bytes, start);
    for (start -= 8; start >= 0; start -= 8) value = (value << 64n) | wordOf(bytes, start);
    return atom(value);
  }
  if (copier && bytes.length >= FEWEST_COPIED) {
    const buffer = new Uint8Array(HEADER_ROOM + bytes.length + 8);
    buffer.set(bytes, HEADER_ROOM);
    return atom(fromBuffer(buffer, bytes.findLastIndex((byte) => byte !== 0) + 1));
  }
  const hex = new Uint8Array(bytes.length * 2 + 2);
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
