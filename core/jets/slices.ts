import { fromBytes, toBytes } from "../noun/atom.js";
import type { Atom } from "../noun/noun.js";
import { lowBits, shiftRight } from "./shifts.js";

const WORTH_A_COPY = 1n << 8192n;
/** Turning an atom into bytes costs about as much as this many shifts of it. */
const CUTS_BEFORE_COPYING = 16;
const ATOMS_KEPT = 4;

/** The long atoms that were last cut. A shift copies all that is left, so one that is cut often is kept as bytes. */
const recent: { whole: bigint; cuts: number; bytes: Uint8Array | undefined }[] = [];

function bytesIfOftenCut(whole: bigint): Uint8Array | undefined {
  let entry = recent.find((each) => Object.is(each.whole, whole));
  if (entry === undefined) {
    entry = { whole, cuts: 0, bytes: undefined };
    if (recent.unshift(entry) > ATOMS_KEPT) recent.pop();
  }
  if (++entry.cuts === CUTS_BEFORE_COPYING) entry.bytes = toBytes(whole);
  return entry.bytes;
}

/** `count` bits of an atom, from bit `start` up. */
export function cutBits(a: Atom, start: number, count: number): Atom {
  const bytes = typeof a === "bigint" && a > WORTH_A_COPY ? bytesIfOftenCut(a) : undefined;
  if (bytes === undefined || count > bytes.length / 8) return lowBits(shiftRight(a, start), count);
  if (start >= bytes.length * 8) return 0;
  const around = fromBytes(bytes.subarray(Math.floor(start / 8), Math.ceil((start + count) / 8)));
  return lowBits(shiftRight(around, start % 8), count);
}
