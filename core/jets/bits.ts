import { atom, bitLength } from "../noun/atom.js";
import { type Atom, isCell, list, type Noun } from "../noun/noun.js";
import { charge, reserveBits } from "../watchdog.js";
import { add } from "./arithmetic.js";
import { asAtom, asCell, asList, at, direct, handBack, jets, TWO } from "./jet.js";
import { ATOM, BITE, BLOQ, COUNT, LIST, PAIRS } from "./shapes.js";

/** Sizes are counted in doubles. One too large to be exact is past the end of any atom. */
const blockBits = (bloq: Atom, count: Atom = 1): number =>
  count === 0 ? 0 : (bloq < 31 ? 1 << (bloq as number) : 2 ** Number(bloq)) * Number(count);
const biteBits = (bite: Noun): number =>
  isCell(bite) ? blockBits(asAtom(bite.head), asAtom(bite.tail)) : blockBits(bite);
const blocks = (a: Atom, bits: number): number => (a === 0 ? 0 : Math.max(1, Math.ceil(bitLength(a) / bits)));
const isSmall = (a: Atom): a is number => typeof a === "number" && a <= 0x7fffffff;
const PAST_ANY_ATOM = 2 ** 30;

function shiftLeft(a: Atom, bits: number): Atom {
  if (a === 0) return 0;
  const length = bitLength(a) + bits;
  if (length <= 53) return length <= 31 ? (a as number) << bits : (a as number) * 2 ** bits;
  reserveBits(length);
  return atom(BigInt(a) << BigInt(bits));
}

function shiftRight(a: Atom, bits: number): Atom {
  if (typeof a === "number") return isSmall(a) && bits < 32 ? a >> bits : Math.floor(a / 2 ** bits);
  return bits > PAST_ANY_ATOM ? 0 : atom(a >> BigInt(bits));
}

export function lowBits(a: Atom, bits: number): Atom {
  if (typeof a === "number") return bits < 31 ? a & ((1 << bits) - 1) : bits > 52 ? a : a % 2 ** bits;
  return bits > PAST_ANY_ATOM ? a : atom(BigInt.asUintN(bits, a));
}

type Piece = readonly [value: Atom, bits: number];

/** Joins by halves, so that many pieces take time n log n. */
function join(pieces: readonly Piece[], from = 0, to = pieces.length): Piece {
  if (to - from <= 1) return pieces[from] ?? [0, 0];
  const middle = (from + to) >>> 1;
  const [low, lowLength] = join(pieces, from, middle);
  const [high, highLength] = join(pieces, middle, to);
  return [add(low, shiftLeft(high, lowLength)), lowLength + highLength];
}

function split(a: Atom, bits: number, count: number, into: Atom[] = []): Atom[] {
  charge(1);
  if (count === 1) into.push(a);
  if (count <= 1) return into;
  const half = Math.floor(count / 2);
  split(lowBits(a, bits * half), bits, half, into);
  return split(shiftRight(a, bits * half), bits, count - half, into);
}

const rip = (bits: number, a: Atom): Atom[] => (bits === 0 && a !== 0 ? handBack() : split(a, bits, blocks(a, bits)));
const fitted = (a: Atom, bits: number): Piece => [lowBits(a, bits), bits];
const whole = (a: Atom, bits: number): Piece => [a, a === 0 ? 0 : blocks(a, bits) * bits];
const swap = (bits: number, a: Atom): Atom =>
  join(
    rip(bits, a)
      .reverse()
      .map((block) => [block, bits]),
  )[0];

function fill(bloq: Atom, count: Atom, value: Atom): Atom {
  const bits = blockBits(bloq);
  const block = lowBits(value, bits);
  if (block === 0 || count === 0) return 0;
  const length = bits * Number(count);
  reserveBits(length);
  let filled = block;
  for (let done = bits; done < length; done *= 2) filled = add(filled, shiftLeft(lowBits(filled, length - done), done));
  return filled;
}

export function reverse(bloq: Atom, count: Atom, value: Atom): Atom {
  const bits = blockBits(bloq);
  const kept = lowBits(value, blockBits(bloq, count));
  return shiftLeft(swap(bits, kept), blockBits(bloq, Number(count) - blocks(kept, bits)));
}

function sew(bloq: Atom, start: Atom, count: Atom, value: Atom, target: Atom): Atom {
  const [below, within] = [blockBits(bloq, start), blockBits(bloq, count)];
  return join([fitted(target, below), fitted(value, within), [shiftRight(target, below + within), 0]])[0];
}

export const exclusiveOr = (a: Atom, b: Atom): Atom => (isSmall(a) && isSmall(b) ? a ^ b : atom(BigInt(a) ^ BigInt(b)));

export const bits = jets(TWO, {
  bex: direct([ATOM], (a) => shiftLeft(1, Number(a))),
  xeb: direct([ATOM], bitLength),
  met: direct([BLOQ, ATOM], (bloq, a) => blocks(a, blockBits(bloq))),
  lsh: direct([BITE, ATOM], (bite, a) => shiftLeft(a, biteBits(bite))),
  rsh: direct([BITE, ATOM], (bite, a) => shiftRight(a, biteBits(bite))),
  end: direct([BITE, ATOM], (bite, a) => lowBits(a, biteBits(bite))),
  cut: direct([at(12, BLOQ), at(52, COUNT), at(53, COUNT), at(27, ATOM)], (bloq, start, count, a) =>
    lowBits(shiftRight(a, blockBits(bloq, start)), blockBits(bloq, count)),
  ),
  cat: direct([BLOQ, ATOM, ATOM], (bloq, a, b) => add(a, shiftLeft(b, whole(a, blockBits(bloq))[1]))),
  can: direct([BLOQ, PAIRS], (bloq, pieces) => {
    const sized = asList(pieces).map(asCell);
    return join(sized.map(({ head, tail }) => fitted(asAtom(tail), blockBits(bloq, asAtom(head)))))[0];
  }),
  rap: direct(
    [BLOQ, LIST],
    (bloq, items) => join(asList(items).map((item) => whole(asAtom(item), blockBits(bloq))))[0],
  ),
  rep: direct([BITE, LIST], (bite, items) => {
    const size = biteBits(bite);
    return join(asList(items).map((item) => fitted(asAtom(item), size)))[0];
  }),
  rip: direct([BITE, ATOM], (bite, a) => list(rip(biteBits(bite), a))),
  swp: direct([BLOQ, ATOM], (bloq, a) => swap(blockBits(bloq), a)),
  rev: direct([BLOQ, COUNT, ATOM], reverse),
  fil: direct([BLOQ, COUNT, ATOM], fill),
  sew: direct([at(12, BLOQ), at(52, COUNT), at(106, COUNT), at(107, ATOM), at(27, ATOM)], sew),
  con: direct([ATOM, ATOM], (a, b) => (isSmall(a) && isSmall(b) ? a | b : atom(BigInt(a) | BigInt(b)))),
  dis: direct([ATOM, ATOM], (a, b) => (isSmall(a) && isSmall(b) ? a & b : atom(BigInt(a) & BigInt(b)))),
  mix: direct([ATOM, ATOM], exclusiveOr),
});
