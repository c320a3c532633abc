import type { Cell, Noun } from "./noun.js";

export function equal(a: Noun, b: Noun): boolean {
  return isSame(a, b) || (typeof a === "object" && typeof b === "object" && equalCells(a, b));
}

/** Each `===` meets one type, and so is one instruction. On mixed types V8 calls a routine. */
function isSame(a: Noun, b: Noun): boolean {
  if (typeof a === "object") return typeof b === "object" && a === b;
  return typeof a === "number" ? typeof b === "number" && a === b : a === b;
}

/** Parts found equal are made to share storage, as in Vere, so no pair of parts is compared twice. */
function equalCells(first: Cell, second: Cell): boolean {
  let a = first;
  let b = second;
  let above: Cell[] | undefined;
  for (;;) {
    if (a.mug !== b.mug && a.mug !== 0 && b.mug !== 0) return false;
    const inHead = !isSame(a.head, b.head);
    if (inHead || !isSame(a.tail, b.tail)) {
      const left = inHead ? a.head : a.tail;
      const right = inHead ? b.head : b.tail;
      if (typeof left !== "object" || typeof right !== "object") return false;
      if (above === undefined) above = [a, b];
      else above.push(a, b);
      a = left;
      b = right;
      continue;
    }
    if (above === undefined || above.length === 0) return true;
    const kept = a.mug === 0 ? b : a;
    b = above.pop()!;
    a = above.pop()!;
    if (!isSame(a.head, b.head)) a.head = b.head = kept;
    else a.tail = b.tail = kept;
  }
}
