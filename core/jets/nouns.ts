import { InputError } from "../errors.js";
import { bitLength, byteLength, fromBytes, toBytes } from "../noun/atom.js";
import { cue } from "../noun/cue.js";
import { equal } from "../noun/equal.js";
import { jam } from "../noun/jam.js";
import { mug, murmur3, remug } from "../noun/mug.js";
import { type Atom, Cell, isCell, loobean, type Noun } from "../noun/noun.js";
import { add } from "./arithmetic.js";
import { paddedBytes } from "./bytes.js";
import { direct, jets, TWO } from "./jet.js";
import { ATOM, COUNT, NOUN } from "./shapes.js";
import { lowBits, shiftLeft, shiftRight } from "./shifts.js";
import { cutBits } from "./slices.js";

/** Compares the first parts that differ. An atom comes before a cell. */
function ordered(first: Noun, second: Noun, atomBefore: (a: Atom, b: Atom) => boolean): boolean {
  if (equal(first, second)) return true;
  let [a, b] = [first, second];
  while (isCell(a) && isCell(b)) [a, b] = equal(a.head, b.head) ? [a.tail, b.tail] : [a.head, b.head];
  return isCell(a) || isCell(b) ? isCell(b) : atomBefore(a, b);
}

function alphabetical(a: Atom, b: Atom): boolean {
  const [left, right] = [toBytes(a), toBytes(b)];
  let at = 0;
  while ((left[at] ?? 0) === (right[at] ?? 0)) at++;
  return (left[at] ?? 0) < (right[at] ?? 0);
}

const depthOrder = (a: Noun, b: Noun): boolean => ordered(a, b, (left, right) => left < right);

/** `+gor`: the order of keys in a set or map. */
export function mugOrder(a: Noun, b: Noun): boolean {
  const left = mug(a);
  const right = mug(b);
  return left === right ? depthOrder(a, b) : left < right;
}

/** `+mor`: the order of priorities in a set or map. */
export function doubleMugOrder(a: Noun, b: Noun): boolean {
  const left = remug(mug(a));
  const right = remug(mug(b));
  return left === right ? depthOrder(a, b) : left < right;
}

/** Hoon reads past the end of a jam as zeros, and ignores what follows one. Such input is left to it. */
function cueAtom(a: Atom): Noun | undefined {
  try {
    return cue(toBytes(a));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** An atom with its length before it, and the number of bits that both take. */
function lengthCoded(a: Atom): Cell {
  if (a === 0) return new Cell(1, 1);
  const length = bitLength(a);
  const size = bitLength(length);
  return new Cell(
    size * 2 + length,
    add(add(2 ** size, shiftLeft(length - 2 ** (size - 1), size + 1)), shiftLeft(a, size * 2)),
  );
}

function readLengthCoded(start: Atom, whole: Atom): Cell | undefined {
  const head = cutBits(whole, Number(start), 40) as number;
  let size = 0;
  while (size < 40 && lowBits(shiftRight(head, size), 1) === 0) size++;
  if (size === 0 || size === 40) return size === 0 ? new Cell(1, 0) : undefined;
  const length = 2 ** (size - 1) + (cutBits(whole, Number(start) + size + 1, size - 1) as number);
  return new Cell(size * 2 + length, cutBits(whole, Number(start) + size * 2, length));
}

export const nounJets = jets(TWO, {
  mat: direct([ATOM], lengthCoded),
  rub: direct([COUNT, ATOM], readLengthCoded),
  mug: direct([NOUN], mug),
  // The Nock counts on each whole word of the key being there, which a key padded with zeros may not have.
  muk: direct([ATOM, COUNT, ATOM], (seed, length, key) =>
    length < byteLength(key) || Math.floor(Number(length) / 4) > Math.ceil(byteLength(key) / 4)
      ? undefined
      : murmur3(paddedBytes(length, key), lowBits(seed, 32) as number),
  ),
  aor: direct([NOUN, NOUN], (a, b) => loobean(ordered(a, b, alphabetical))),
  dor: direct([NOUN, NOUN], (a, b) => loobean(depthOrder(a, b))),
  gor: direct([NOUN, NOUN], (a, b) => loobean(mugOrder(a, b))),
  mor: direct([NOUN, NOUN], (a, b) => loobean(doubleMugOrder(a, b))),
  jam: direct([NOUN], (noun) => fromBytes(jam(noun))),
  cue: direct([{ isAtom: true, examples: [2, 12, 41, 4657, 817] }] as [typeof ATOM], cueAtom),
});
