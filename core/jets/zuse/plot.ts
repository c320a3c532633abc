import { bitLength, cord } from "../../noun/atom.js";
import { slot } from "../../noun/axis.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { isCell, tuple } from "../../noun/noun.js";
import { parseNoun } from "../../noun/parse.js";
import { add } from "../arithmetic.js";
import { allInHoon, asAtom, asCell, asList, direct, handBack } from "../jet.js";
import { lazily } from "../shapes.js";
import { lowBits, shiftLeft, shiftRight } from "../shifts.js";

const [CUT_OUT, MEASURED, SUB_PLOT] = ["c", "m", "s"].map(cord);
/** Far deeper than a packet's layout. */
const DEEPEST = 100;
const LARGEST_BLOQ = 30;

/** Bits laid end to end, with their length in blocks of `size` bits. */
interface Laid {
  value: Atom;
  bloq: number;
  blocks: number;
}

const small = (noun: Noun | undefined): number => (typeof noun === "number" ? noun : handBack());
const lengthIn = ({ bloq, blocks }: Laid, other: number): number => Math.ceil(blocks * 2 ** (bloq - other));

function layItem(item: Noun, bloq: number, depth: number): [value: Atom, blocks: number] {
  const size = 2 ** bloq;
  const measured = (value: Atom): [Atom, number] => [value, Math.ceil(bitLength(value) / size)];
  if (!isCell(item)) return measured(item);
  if (!isCell(item.head)) return [lowBits(asAtom(item.tail), small(item.head) * size), small(item.head)];
  const tag = item.head.tail === 0 ? item.head.head : undefined;
  if (tag === SUB_PLOT) return ((inner) => [inner.value, lengthIn(inner, bloq)])(lay(item.tail, depth + 1));
  if (tag !== CUT_OUT && tag !== MEASURED) handBack();
  const [start, count] = [small(slot(12, item)), small(slot(13, item))];
  const value = lowBits(shiftRight(asAtom(asCell(item.tail).tail), start * size), count * size);
  return tag === CUT_OUT ? [value, count] : measured(value);
}

function lay(plan: Noun, depth = 0): Laid {
  const { head, tail } = depth < DEEPEST ? asCell(plan) : handBack();
  if (isCell(head)) {
    const [left, right] = [lay(head, depth + 1), lay(tail, depth + 1)];
    const start = lengthIn(left, right.bloq);
    return {
      value: add(left.value, shiftLeft(right.value, start * 2 ** right.bloq)),
      bloq: right.bloq,
      blocks: small(add(start, right.blocks)),
    };
  }
  const laid: Laid = { value: 0, bloq: head > LARGEST_BLOQ ? handBack() : small(head), blocks: 0 };
  for (const item of asList(tail)) {
    const [value, blocks] = layItem(item, laid.bloq, depth);
    laid.value = add(laid.value, shiftLeft(value, laid.blocks * 2 ** laid.bloq));
    laid.blocks = small(add(laid.blocks, blocks));
  }
  return laid.blocks * 2 ** laid.bloq > 2 ** 40 ? handBack() : laid;
}

const PLAN = lazily(() =>
  ["[3 [2 7] 300 0]", "[[0 [3 5] 0] 3 [[%c 0] [1 2] 70000] [[%m 0] [0 4] 9] 0]", "[2 [[%s 0] 0 1 1 1 0] 5 0]"].map(
    (text) => parseNoun(text),
  ),
);

export const plot = allInHoon(137, 0, {
  "lull/plot/fax": direct([PLAN], (plan) => (({ value, bloq, blocks }) => tuple(value, bloq, blocks))(lay(plan))),
  "lull/plot/met": direct([PLAN], (plan) => (({ bloq, blocks }) => tuple(bloq, blocks))(lay(plan))),
});
