import { byteLength, fromBytes, writeBytes } from "../noun/atom.js";
import type { Atom } from "../noun/noun.js";
import { reserveBits } from "../watchdog.js";
import { handBack } from "./jet.js";

/** Exactly `length` bytes of an atom, cut or padded with zeros. */
export function paddedBytes(length: Atom, a: Atom): Uint8Array {
  reserveBits(Number(length) * 8);
  const bytes = new Uint8Array(Number(length));
  writeBytes(a, bytes, 0);
  return bytes;
}

/** Hands back an atom that is longer than it should be. */
export const fitting = (length: Atom, a: Atom): Atom => (byteLength(a) > length ? handBack() : a);

/** Most of zuse's cryptography reads and gives atoms with the most significant byte first. */
export const bigEndian = (length: Atom, a: Atom): Uint8Array => paddedBytes(length, a).reverse();
export const fromBigEndian = (bytes: Uint8Array): Atom => fromBytes(bytes.toReversed());

export function joinBytes(...parts: ArrayLike<number>[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
