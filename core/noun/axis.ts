import { atom } from "./atom.js";
import { equal } from "./equal.js";
import { type Atom, Cell, isCell, type Noun } from "./noun.js";

/** The turns from the root to an axis: `0` for a head and `1` for a tail. */
export const axisPath = (axis: Atom): string => axis.toString(2).slice(1);
export const pathAxis = (path: string): Atom => atom(BigInt(`0b1${path}`));

export function peg(outer: Atom, inner: Atom): Atom {
  if (outer > 0x7fffffff || inner > 0x3fffff) return pathAxis(axisPath(outer) + axisPath(inner));
  const top = 1 << (31 - Math.clz32(inner as number));
  return ((outer as number) - 1) * top + (inner as number);
}

export function follow(path: string, noun: Noun | undefined): Noun | undefined {
  let part = noun;
  for (let index = 0; index < path.length; index++) {
    if (!isCell(part)) return undefined;
    part = path[index] === "0" ? part.head : part.tail;
  }
  return part;
}

/** Nock's `/`. Undefined where Nock would crash. */
export function slot(axis: Noun, noun: Noun | undefined): Noun | undefined {
  if (typeof axis === "object" || axis === 0) return undefined;
  if (typeof axis !== "number" || axis > 0x7fffffff) return follow(axisPath(axis), noun);
  let part = noun;
  for (let bit = 30 - Math.clz32(axis); bit >= 0; bit--) {
    if (typeof part !== "object") return undefined;
    part = (axis >> bit) & 1 ? part.tail : part.head;
  }
  return part;
}

function editBits(axis: number, bit: number, value: Noun, target: Noun): Noun | undefined {
  if (bit < 0) return value;
  if (typeof target !== "object") return undefined;
  const inTail = (axis >> bit) & 1;
  const edited = editBits(axis, bit - 1, value, inTail ? target.tail : target.head);
  if (edited === undefined) return undefined;
  return inTail ? new Cell(target.head, edited) : new Cell(edited, target.tail);
}

/** Nock's `#`. Undefined where Nock would crash. */
export function edit(axis: Noun, value: Noun, target: Noun): Noun | undefined {
  if (typeof axis === "object" || axis === 0) return undefined;
  // Most edits give a gate its sample.
  if (axis === 6 && isCell(target) && isCell(target.tail))
    return new Cell(target.head, new Cell(value, target.tail.tail));
  if (typeof axis === "number" && axis <= 0x7fffffff) return editBits(axis, 30 - Math.clz32(axis), value, target);
  const path = axisPath(axis);
  const above: Cell[] = [];
  let part = target;
  for (const turn of path) {
    if (!isCell(part)) return undefined;
    above.push(part);
    part = turn === "0" ? part.head : part.tail;
  }
  return above.reduceRight<Noun>(
    (inner, cell, index) => (path[index] === "0" ? new Cell(inner, cell.tail) : new Cell(cell.head, inner)),
    value,
  );
}

/** The leftmost axis at which two nouns differ, or undefined if they are equal. */
export function firstDifference(a: Noun, b: Noun): Atom | undefined {
  if (equal(a, b)) return undefined;
  let path = "";
  // A failed comparison has already shared every equal part on the left of the difference.
  for (let left = a, right = b; isCell(left) && isCell(right); ) {
    const inHead: boolean = left.head !== right.head && (left.tail === right.tail || !equal(left.head, right.head));
    path += inHead ? "0" : "1";
    [left, right] = inHead ? [left.head, right.head] : [left.tail, right.tail];
  }
  return pathAxis(path);
}
