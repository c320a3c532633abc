import { axisPath, follow, pathAxis } from "../noun/axis.js";
import { type Atom, type Cell, isCell, type Noun } from "../noun/noun.js";
import { brief, printAtom } from "../noun/print.js";
import { isWellFormed } from "./formula.js";
import { type Frame, Wait } from "./frame.js";

const SHAPES: Record<number, string> = {
  0: "[0 axis], with an atom as the axis",
  2: "[2 subject formula]",
  5: "[5 left right]",
  6: "[6 test yes no]",
  7: "[7 first second]",
  8: "[8 value body]",
  9: "[9 axis core], with an atom as the axis",
  10: "[10 [axis value] target], with an atom as the axis",
  11: "[11 tag body] or [11 [tag clue] body], with an atom as the tag",
  12: "[12 reference path]",
};

const axisText = (axis: Atom): string => printAtom(axis, "plain", 40);

export function missingAxis(axis: Atom, noun: Noun): string {
  if (axis === 0) return "there is no axis 0";
  const path = axisPath(axis);
  let reached = 0;
  let part = noun;
  for (; isCell(part); reached++) part = follow(path[reached]!, part)!;
  return `axis ${axisText(axis)} does not exist: +${axisText(pathAxis(path.slice(0, reached)))} is the atom ${brief(part)}`;
}

/** Why a step could not start. */
export function explainStep(subject: Noun, formula: Noun): string {
  if (!isCell(formula)) return `a formula must be a cell, got the atom ${brief(formula)}`;
  const opcode = formula.head as Atom;
  if (opcode > 12) return `there is no opcode ${brief(opcode)}, in ${brief(formula)}`;
  if (isWellFormed(formula)) return missingAxis(opcode === 10 ? 0 : (formula.tail as Atom), subject);
  return `opcode ${opcode} needs ${SHAPES[Number(opcode)]}; got ${brief(formula as Noun)}`;
}

/** Why a step could not use the product of its child. */
export function explainReturn({ wait, formula, held }: Frame, product: Noun): string {
  const first = (formula.tail as Cell).head;
  if (wait === Wait.Increment) return `opcode 4 needs an atom, got the cell ${brief(product)}`;
  if (wait === Wait.Test) return `opcode 6 needs 0 or 1, got ${brief(product)}`;
  if (wait === Wait.Core) return `opcode 9 finds no arm in its core: ${missingAxis(first as Atom, product)}`;
  return `opcode 10 cannot edit its target: ${missingAxis((first as Cell).head as Atom, held)}`;
}
