import { atom, bitLength, byteLength, fromBytes, reverseBytes, toBytes } from "../noun/atom.js";
import { ByteWriter } from "../noun/byte-writer.js";
import { type Atom, Cell, isCell, list, type Noun, tuple } from "../noun/noun.js";
import { charge, reserveBits } from "../watchdog.js";
import { add } from "./arithmetic.js";
import { allInHoon, asAtom, asCell, asList, at, direct, handBack, jets, TWO } from "./jet.js";
import { ATOM, BITE, BLOQ, COUNT, LIST, NOUN, PAIRS } from "./shapes.js";
import { isSmall, lowBits, shiftLeft, shiftRight } from "./shifts.js";
import { appendBytes, cutBits, sewBytes } from "./slices.js";

/** Sizes are counted in doubles. One too large to be exact is past the end of any atom. */
const blockBits = (bloq: Atom, count: Atom = 1): number =>
  count === 0 ? 0 : (bloq < 31 ? 1 << (bloq as number) : 2 ** Number(bloq)) * Number(count);
export const biteBits = (bite: Noun): number =>
  isCell(bite) ? blockBits(asAtom(bite.head), asAtom(bite.tail)) : blockBits(bite);
const blocks = (a: Atom, bits: number): number => (a === 0 ? 0 : Math.max(1, Math.ceil(bitLength(a) / bits)));
type Piece = readonly [value: Atom, bits: number];

const FEW_PIECES = 8;

/** Many pieces of whole bytes are written in a row. Others are joined by halves, in time n log n. */
function join(pieces: readonly Piece[], from = 0, to = pieces.length): Piece {
  if (
    to - from === pieces.length &&
    to > FEW_PIECES &&
    pieces.every((piece) => piece[1] % 8 === 0 && piece[1] < 4096)
  ) {
    const out = new ByteWriter();
    for (const piece of pieces) out.atom(piece[0], piece[1] / 8);
    return [out.finish(), 0];
  }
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

export function rip(bits: number, a: Atom): Atom[] {
  if (bits === 0 && a !== 0) handBack();
  if (typeof a === "number" || bits % 8 !== 0 || bits > 64) return split(a, bits, blocks(a, bits));
  const [bytes, size] = [toBytes(a), bits / 8];
  charge(bytes.length / size);
  const parts: Atom[] = [];
  for (let start = 0; start < bytes.length; start += size)
    parts.push(size === 1 ? bytes[start]! : fromBytes(bytes.subarray(start, start + size)));
  return parts;
}

const fitted = (a: Atom, bits: number): Piece => [lowBits(a, bits), bits];
const whole = (a: Atom, bits: number): Piece => [a, a === 0 ? 0 : blocks(a, bits) * bits];

function swap(bits: number, a: Atom): Atom {
  if (bits === 8) return reverseBytes(a, byteLength(a));
  const backwards = rip(bits, a).reverse();
  return join(backwards.map((block) => [block, bits]))[0];
}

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

/** `+rap`. Text is written straight from its list. */
function assemble(bits: number, items: Noun): Atom {
  if (bits !== 8) return join(asList(items).map((item) => whole(asAtom(item), bits)))[0];
  const out = new ByteWriter();
  for (let rest = items; rest !== 0; rest = (rest as Cell).tail) {
    const item = asAtom(asCell(rest).head);
    charge(1);
    if (typeof item === "number" && item > 0 && item < 256) out.byte(item);
    else out.atom(item);
  }
  return out.finish();
}

/** Past this many bytes, the zeros that pad an atom are shifted in, and not written out. */
const MOST_PADDED = 512;

export function reverse(bloq: Atom, count: Atom, value: Atom): Atom {
  const bits = blockBits(bloq);
  if (bits === 8 && count <= MOST_PADDED) return reverseBytes(value, count as number);
  const kept = lowBits(value, blockBits(bloq, count));
  return shiftLeft(swap(bits, kept), blockBits(bloq, Number(count) - blocks(kept, bits)));
}

function sew(bloq: Atom, start: Atom, count: Atom, value: Atom, target: Atom): Atom {
  const [below, within] = [blockBits(bloq, start), blockBits(bloq, count)];
  return (
    sewBytes(target, below / 8, within / 8, value) ??
    join([fitted(target, below), fitted(value, within), [shiftRight(target, below + within), 0]])[0]
  );
}

const concatenate = (bloq: Atom, low: Atom, high: Atom): Atom =>
  appendBytes(low, blockBits(bloq) / 8, high) ?? add(low, shiftLeft(high, whole(low, blockBits(bloq))[1]));

export const exclusiveOr = (a: Atom, b: Atom): Atom => (isSmall(a) && isSmall(b) ? a ^ b : atom(BigInt(a) ^ BigInt(b)));

const ones = (a: Atom): number =>
  toBytes(a).reduce((sum, byte) => sum + byte.toString(2).replaceAll("0", "").length, 0);

/** `+hew`'s gate cuts as many blocks as each atom of its sample says, one after another. */
function hew(bloq: Atom, start: Atom, whole: Atom, sizes: Noun): Noun {
  let at = start;
  const cutOut = (size: Noun, depth: number): Noun => {
    if (isCell(size))
      return depth > 1000 ? handBack() : new Cell(cutOut(size.head, depth + 1), cutOut(size.tail, depth + 1));
    charge(1);
    const part = cutBits(whole, blockBits(bloq, at), blockBits(bloq, size));
    at = add(at, size);
    return part;
  };
  return tuple(cutOut(sizes, 0), bloq, at);
}

function rig(bite: Noun, wanted: Atom): Atom {
  if (!isCell(bite)) return 0;
  const [shift, count] = [Number(asAtom(bite.head)) - Number(wanted), asAtom(bite.tail)];
  if (asAtom(bite.head) > 64 || wanted > 64) handBack();
  return shift >= 0 ? shiftLeft(count, shift) : add(shiftRight(count, -shift), lowBits(count, -shift) === 0 ? 0 : 1);
}

export const bits = jets(TWO, {
  ...allInHoon(137, 0, {
    clz: direct([BITE, ATOM], (bite, a) =>
      biteBits(bite) > 2 ** 40 ? undefined : biteBits(bite) - bitLength(lowBits(a, biteBits(bite))),
    ),
    ctz: direct([ATOM], (a) => (a === 0 ? 0 : bitLength(atom(BigInt(a) & -BigInt(a))) - 1)),
    ham: direct([ATOM], ones),
    rig: direct([BITE, BLOQ], rig),
    "hew/fun": direct([at(28, BLOQ), at(29, COUNT), at(125, ATOM), NOUN], hew),
  }),
  bex: direct([ATOM], (a) => shiftLeft(1, Number(a))),
  xeb: direct([ATOM], bitLength),
  met: direct([BLOQ, ATOM], (bloq, a) => blocks(a, blockBits(bloq))),
  lsh: direct([BITE, ATOM], (bite, a) => shiftLeft(a, biteBits(bite))),
  rsh: direct([BITE, ATOM], (bite, a) => shiftRight(a, biteBits(bite))),
  end: direct([BITE, ATOM], (bite, a) => lowBits(a, biteBits(bite))),
  cut: direct([at(12, BLOQ), at(52, COUNT), at(53, COUNT), at(27, ATOM)], (bloq, start, count, a) =>
    cutBits(a, blockBits(bloq, start), blockBits(bloq, count)),
  ),
  cat: direct([BLOQ, ATOM, ATOM], concatenate),
  can: direct([BLOQ, PAIRS], (bloq, pieces) => {
    const sized = asList(pieces).map(asCell);
    return join(sized.map(({ head, tail }) => fitted(asAtom(tail), blockBits(bloq, asAtom(head)))))[0];
  }),
  rap: direct([BLOQ, LIST], (bloq, items) => assemble(blockBits(bloq), items)),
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
