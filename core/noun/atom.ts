import { bytesToHex } from "@noble/hashes/utils.js";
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

export function bitLength(a: Atom): number {
  if (typeof a === "number") return a < 2 ** 32 ? 32 - Math.clz32(a) : 64 - Math.clz32(a / 2 ** 32);
  let bits = 0;
  let rest = a;
  for (let shift = a < LARGE ? 4096n : 1n << 29n; shift >= 32n; shift >>= 1n) {
    const high = rest >> shift;
    if (high === 0n) continue;
    bits += Number(shift);
    rest = high;
  }
  return bits + 32 - Math.clz32(Number(rest));
}

export const byteLength = (a: Atom): number => Math.ceil(bitLength(a) / 8);

const nibble = (code: number): number => (code < 97 ? code - 48 : code - 87);

/** Least significant first, with no trailing zeros. */
export function toBytes(a: Atom): Uint8Array {
  const hex = a === 0 ? "" : a.toString(16);
  const bytes = new Uint8Array(Math.ceil(hex.length / 2));
  for (let index = 0, at = hex.length - 1; at >= 0; index++, at -= 2) {
    bytes[index] = nibble(hex.charCodeAt(at)) | (at > 0 ? nibble(hex.charCodeAt(at - 1)) << 4 : 0);
  }
  return bytes;
}

const HEX_DIGITS = new TextEncoder().encode("0123456789abcdef");
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function fromBytes(bytes: Uint8Array): Atom {
  if (bytes.length <= 6) return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
  reserveBits(bytes.length * 8);
  if (bytes.length <= 64) return atom(BigInt(`0x${bytesToHex(Uint8Array.from(bytes).reverse())}`));
  const hex = new Uint8Array(bytes.length * 2);
  for (let index = 0, at = hex.length - 2; at >= 0; index++, at -= 2) {
    hex[at] = HEX_DIGITS[bytes[index]! >> 4]!;
    hex[at + 1] = HEX_DIGITS[bytes[index]! & 15]!;
  }
  return atom(BigInt(`0x${decoder.decode(hex)}`));
}

export const cord = (text: string): Atom => fromBytes(new TextEncoder().encode(text));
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
