import { atom, bitLength } from "../noun/atom.js";
import type { Atom } from "../noun/noun.js";
import { reserveBits } from "../watchdog.js";

export const isSmall = (a: Atom): a is number => typeof a === "number" && a <= 0x7fffffff;
const PAST_ANY_ATOM = 2 ** 30;

export function shiftLeft(a: Atom, bits: number): Atom {
  if (a === 0) return 0;
  const length = bitLength(a) + bits;
  if (length <= 53) return length <= 31 ? (a as number) << bits : (a as number) * 2 ** bits;
  reserveBits(length);
  return atom(BigInt(a) << BigInt(bits));
}

export function shiftRight(a: Atom, bits: number): Atom {
  if (typeof a === "number") return isSmall(a) && bits < 32 ? a >> bits : Math.floor(a / 2 ** bits);
  return bits > PAST_ANY_ATOM ? 0 : atom(a >> BigInt(bits));
}

export function lowBits(a: Atom, bits: number): Atom {
  if (typeof a === "number") return bits < 31 ? a & ((1 << bits) - 1) : bits > 52 ? a : a % 2 ** bits;
  return bits > PAST_ANY_ATOM ? a : atom(BigInt.asUintN(bits, a));
}
