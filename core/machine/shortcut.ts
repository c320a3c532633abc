import { increment } from "../noun/atom.js";
import { edit, slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { Cell, loobean, type Noun } from "../noun/noun.js";

export const SHORTCUT_DEPTH = 4;
export const MOST_SHORTCUT_STEPS = 2 ** (SHORTCUT_DEPTH + 1);

/** Each step of a shortcut is also a call, since none is in tail position. */
export const shortcut = { steps: 0 };

/**
 * Works out a small formula that only takes apart and puts together, with no frames. Most steps are in such
 * formulas. It gives undefined for anything else, a crash included, and the stepper then does it properly.
 */
export function takeShortcut(subject: Noun, formula: Noun, depth: number): Noun | undefined {
  if (typeof formula !== "object") return undefined;
  const { head: opcode, tail: operands } = formula;
  shortcut.steps++;
  if (typeof opcode !== "number") {
    const head = depth > 0 && typeof opcode === "object" ? takeShortcut(subject, opcode, depth - 1) : undefined;
    const tail = head === undefined ? head : takeShortcut(subject, operands, depth - 1);
    return tail === undefined ? tail : new Cell(head!, tail);
  }
  if (opcode === 0) return slot(operands, subject);
  if (opcode === 1) return operands;
  if (depth === 0 || typeof operands !== "object") return undefined;
  if (opcode === 3 || opcode === 4) {
    const value = takeShortcut(subject, operands, depth - 1);
    if (value === undefined) return value;
    return opcode === 3 ? loobean(typeof value === "object") : typeof value === "object" ? undefined : increment(value);
  }
  if (opcode !== 5 && opcode !== 10) return undefined;
  const { head: first } = operands;
  const right = typeof first === "object" ? takeShortcut(subject, operands.tail, depth - 1) : undefined;
  const left =
    right === undefined ? right : takeShortcut(subject, opcode === 5 ? first : (first as Cell).tail, depth - 1);
  if (left === undefined) return left;
  return opcode === 5 ? loobean(equal(left, right!)) : edit((first as Cell).head, left, right!);
}
