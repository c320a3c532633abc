import type { Answer } from "../../machine/detour.js";
import { atom, byteLength } from "../../noun/atom.js";
import { slot } from "../../noun/axis.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, isCell, list, loobean, tuple, untuple } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { biteBits, rip } from "../bits.js";
import type { Jet } from "../jet.js";
import { asList, callGate, calling, direct, handBack } from "../jet.js";
import { ATOM, BITE, LIST, NOUN, REDUCER } from "../shapes.js";
import {
  asBelt,
  asFelt,
  BELT,
  belts,
  EXTENSION,
  FELT,
  felts,
  montify,
  nockchainJets,
  PRIME,
  packed,
  raised,
  rootOfOrder,
  unmontify,
  ZEKE,
} from "./field.js";

const onBelts = (run: (a: bigint, b: bigint) => bigint): Jet =>
  direct([BELT, BELT], (a, b) => atom(run(asBelt(a), asBelt(b))));
const onFelts = (run: (a: bigint[], b: bigint[]) => bigint[]): Jet =>
  direct([FELT, FELT], (a, b) => packed(run(asFelt(a), asFelt(b))));

/** A noun's leaves from the left, and its Dyck word: 0 before each head, and 1 before each tail. */
export function shapeOf(root: Noun): { leaves: Atom[]; turns: number[] } {
  const [leaves, turns, tails]: [Atom[], number[], Noun[]] = [[], [], []];
  for (let noun: Noun | undefined = root; noun !== undefined; ) {
    charge(1);
    if (isCell(noun)) tails.push(noun.tail);
    else leaves.push(noun);
    if (tails.length > 0) turns.push(isCell(noun) ? 0 : 1);
    noun = isCell(noun) ? noun.head : tails.pop();
  }
  return { leaves, turns };
}

function range(bounds: Noun): Noun {
  const [from, to] = isCell(bounds) ? [bounds.head, bounds.tail] : [0, bounds];
  if (typeof from !== "number" || typeof to !== "number" || (isCell(bounds) && from >= to)) handBack();
  let items: Noun = 0;
  for (let next = (to as number) - 1; next >= (from as number); next--) {
    charge(1);
    items = new Cell(next, items);
  }
  return items;
}

/** The state of `+zip-roll` is `[left right gate]`. */
function zipRoll(left: Noun, right: Noun, gate: Noun, total: Noun): Answer {
  if (!isCell(left)) return total;
  const { head, tail } = right as Cell;
  return callGate(gate, new Cell(new Cell(left.head, head), total), tuple(left.tail, tail, gate));
}

export const elements = {
  ...nockchainJets(ZEKE, {
    based: direct([BELT], (a) => loobean(a < PRIME)),
    "based-noun": direct([NOUN], (noun) => loobean(shapeOf(noun).leaves.every((leaf) => leaf < PRIME))),
    badd: onBelts(belts.add),
    bsub: onBelts(belts.subtract),
    bmul: onBelts(belts.multiply),
    bneg: direct([BELT], (a) => atom(belts.subtract(0n, asBelt(a)))),
    bpow: direct([BELT, ATOM], (a, exponent) => atom(raised(belts, asBelt(a), exponent))),
    "ordered-root": direct([ATOM], (order) => atom(rootOfOrder(order))),
    montify: direct([BELT], (a) => atom(montify(asBelt(a)))),
    montiply: onBelts((a, b) => unmontify(a * b)),
    "mont-reduction": direct([BELT], (a) => (a < PRIME << 64n ? atom(unmontify(BigInt(a))) : undefined)),
    "rip-correct": direct([BITE, ATOM], (bite, a) => (a === 0 ? list([0]) : list(rip(biteBits(bite), a)))),
    range: direct([NOUN], range),
    "zip-roll": calling(
      [LIST, LIST, REDUCER],
      (left, right, gate) =>
        asList(left).length === asList(right).length
          ? zipRoll(left, right, gate, slot(13, gate) ?? handBack())
          : undefined,
      (state, total) => zipRoll(...(untuple(state, 3) as [Noun, Noun, Noun]), total),
    ),
  }),
  ...nockchainJets(EXTENSION, {
    fadd: onFelts(felts.add),
    fsub: onFelts(felts.subtract),
    fmul: onFelts(felts.multiply),
    fdiv: onFelts((a, b) => felts.multiply(a, felts.inverse(b))),
    fneg: direct([FELT], (a) => packed(felts.subtract(felts.zero, asFelt(a)))),
    finv: direct([FELT], (a) => packed(felts.inverse(asFelt(a)))),
    // The Hoon prints a warning for an exponent as long as a felt.
    fpow: direct([FELT, ATOM], (a, exponent) =>
      byteLength(exponent) > 24 ? undefined : packed(raised(felts, asFelt(a), exponent)),
    ),
    frep: direct([LIST], (items) => (asList(items).length === 3 ? packed(asList(items).map(asBelt)) : undefined)),
    "misc-lib/shape/leaf-sequence": direct([NOUN], (noun) => list(shapeOf(noun).leaves)),
    "misc-lib/shape/dyck": direct([NOUN], (noun) => list(shapeOf(noun).turns)),
  }),
};
