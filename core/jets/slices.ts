import { atom, byteLength, fromBuffer, fromBytes, HEADER_ROOM, hasAtomCopier, toBytes } from "../noun/atom.js";
import type { Atom } from "../noun/noun.js";
import { LARGEST_ATOM_BYTES, reserveBits } from "../watchdog.js";
import { lowBits, shiftRight } from "./shifts.js";

const WORTH_CUTTING = 1n << 8192n;
const WORTH_SEWING = 1n << 65536n;
/** Turning an atom into bytes costs about as much as this many shifts of it. */
const cutsBeforeCopying = (): number => (hasAtomCopier() ? 3 : 16);
const ATOMS_KEPT = 4;
const NOTHING = new Uint8Array(0);

/** A long atom that was lately cut or sewn. Each shift or sum copies all of it, so it is kept as bytes too. */
class LongAtom {
  cuts = 0;
  /** Room for a header, `length` bytes, and then zeros. */
  buffer = NOTHING;
  length = 0;

  constructor(public value: bigint) {}

  /** Makes the buffer, with room for at least this many bytes. */
  fill(room: number): void {
    const isFilled = this.buffer !== NOTHING;
    if (isFilled && HEADER_ROOM + room + 8 <= this.buffer.length) return;
    const bytes = isFilled ? this.buffer.subarray(HEADER_ROOM, HEADER_ROOM + this.length) : toBytes(this.value);
    this.length = bytes.length;
    // What has grown once is likely to grow again.
    this.buffer = new Uint8Array(HEADER_ROOM + Math.max(bytes.length, room + (isFilled ? room >>> 1 : 0)) + 8);
    this.buffer.set(bytes, HEADER_ROOM);
  }

  /** Becomes the atom that has `count` zeros from `start`, and `bytes` over those. */
  overwrite(start: number, count: number, bytes: Uint8Array): Atom {
    const end = bytes.length > 0 ? start + bytes.length : 0;
    reserveBits(end * 8);
    this.fill(end);
    const { buffer } = this;
    // It stands for no atom while it changes.
    this.value = 0n;
    buffer.fill(0, HEADER_ROOM + start, HEADER_ROOM + start + count);
    if (end > 0) buffer.set(bytes, HEADER_ROOM + start);
    this.length = Math.max(this.length, end);
    while (this.length > 0 && buffer[HEADER_ROOM + this.length - 1] === 0) this.length--;
    this.value = fromBuffer(buffer, this.length);
    return atom(this.value);
  }
}

/** The latest first. */
const recent: LongAtom[] = [];

function kept(value: bigint): LongAtom {
  // Unlike `===`, this does not read the digits of one and the same bigint.
  const place = recent.findIndex((each) => Object.is(each.value, value));
  if (place !== 0) recent.unshift(place < 0 ? new LongAtom(value) : recent.splice(place, 1)[0]!);
  if (recent.length > ATOMS_KEPT) recent.pop();
  return recent[0]!;
}

/** `count` bits of an atom, from bit `start` up. */
export function cutBits(a: Atom, start: number, count: number): Atom {
  if (typeof a === "number" || a < WORTH_CUTTING) return lowBits(shiftRight(a, start), count);
  const long = kept(a);
  if (++long.cuts >= cutsBeforeCopying()) long.fill(0);
  if (long.buffer === NOTHING || count > long.length / 8) return shiftRight(lowBits(a, start + count), start);
  if (start >= long.length * 8) return 0;
  const [from, to] = [HEADER_ROOM + Math.floor(start / 8), HEADER_ROOM + Math.ceil((start + count) / 8)];
  return lowBits(shiftRight(fromBytes(long.buffer.subarray(from, to)), start % 8), count);
}

const isWorthSewing = (target: Atom, piece: Atom): target is bigint =>
  typeof target === "bigint" &&
  target >= WORTH_SEWING &&
  hasAtomCopier() &&
  (piece < WORTH_CUTTING || byteLength(piece) * 4 < byteLength(target));

/** Writes a short piece over whole bytes of a long atom, with one copy. Undefined where arithmetic does as well. */
export function sewBytes(target: Atom, start: number, count: number, piece: Atom): Atom | undefined {
  const isInBytes = Number.isInteger(start) && Number.isInteger(count) && start + count <= LARGEST_ATOM_BYTES;
  if (!isInBytes || !isWorthSewing(target, piece)) return undefined;
  return kept(target).overwrite(start, count, toBytes(lowBits(piece, count * 8)));
}

/** The same, for a piece that goes after the last block of `size` bytes. */
export function appendBytes(target: Atom, size: number, piece: Atom): Atom | undefined {
  if (!Number.isInteger(size) || !isWorthSewing(target, piece)) return undefined;
  const long = kept(target);
  long.fill(0);
  return long.overwrite(Math.ceil(long.length / size) * size, 0, toBytes(piece));
}
