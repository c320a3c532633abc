import { isWellFormed } from "../../core/machine/formula.js";
import { Wait } from "../../core/machine/frame.js";
import { isCell, type Noun } from "../../core/noun/noun.js";

const RULES: [rule: string, meaning: string][] = [
  ["*[a 0 b] → /[b a]", "the part of the subject at axis b"],
  ["*[a 1 b] → b", "the constant b"],
  ["*[a 2 b c] → *[*[a b] *[a c]]", "run a computed formula on a computed subject"],
  ["*[a 3 b] → ?*[a b]", "0 for a cell, 1 for an atom"],
  ["*[a 4 b] → +*[a b]", "add one"],
  ["*[a 5 b c] → =[*[a b] *[a c]]", "0 if the two are equal, else 1"],
  ["*[a 6 b c d] → *[a c] or *[a d]", "c if the test b gives 0, d if it gives 1"],
  ["*[a 7 b c] → *[*[a b] c]", "run c on the product of b"],
  ["*[a 8 b c] → *[[*[a b] a] c]", "push the product of b onto the subject, and run c"],
  ["*[a 9 b c] → *[*[a c] 2 [0 1] 0 b]", "make the core c, and run its arm at axis b"],
  ["*[a 10 [b c] d] → #[b *[a c] *[a d]]", "the product of d, with that of c at axis b"],
  ["*[a 11 b c] → *[a c]", "run c, with the hint b for the runtime"],
  ["*[a 12 b c] → scry[*[a b] *[a c]]", "ask the namespace"],
];

/** The reduction rule for a formula, and what it means in words. */
export function ruleFor(formula: Noun): [rule: string, meaning: string] {
  if (!isWellFormed(formula)) return ["*a → *a", "no rule fits, so this crashes"];
  return isCell(formula.head)
    ? ["*[a [b c] d] → [*[a b c] *[a d]]", "a cell of the two products"]
    : RULES[Number(formula.head)]!;
}

/** Where in its formula the child that a frame waits for is written, as an axis. */
export const CHILD_AXIS: Partial<Record<Wait, number>> = {
  [Wait.Head]: 2,
  [Wait.Tail]: 3,
  [Wait.NewSubject]: 6,
  [Wait.NewFormula]: 7,
  [Wait.CellTest]: 3,
  [Wait.Increment]: 3,
  [Wait.Left]: 6,
  [Wait.Right]: 7,
  [Wait.Test]: 6,
  [Wait.Compose]: 6,
  [Wait.Push]: 6,
  [Wait.Core]: 7,
  [Wait.EditTarget]: 7,
  [Wait.EditValue]: 13,
  [Wait.Clue]: 13,
  [Wait.Framed]: 7,
  [Wait.Memo]: 7,
  [Wait.Fast]: 7,
  [Wait.Bout]: 7,
  [Wait.Jinx]: 7,
  [Wait.ScryReference]: 6,
  [Wait.ScryPath]: 7,
};
