import { peg } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import type { Atom, Noun } from "../noun/noun.js";
import { Cell, isCell, tuple } from "../noun/noun.js";
import type { Family, Jet } from "./jet.js";
import { asAtom, asCell, direct, handBack, inHoon, sinceHoon } from "./jet.js";
import { lazily } from "./shapes.js";

const [TRUE, FALSE, CRASH, SUBJECT] = [tuple(1, 0), tuple(1, 1), tuple(0, 0), tuple(0, 1)] as const;
const FORMULA = lazily(() => [
  TRUE,
  FALSE,
  CRASH,
  SUBJECT,
  tuple(0, 6),
  tuple(2, tuple(0, 2), 0, 7),
  tuple(tuple(4, 0, 1), 0, 1),
  tuple(1, 7),
]);

/** The axis of `[0 axis]`. The Hoon takes any other tail for an axis too, and so those are left to it. */
const axisOf = (formula: Noun | undefined): Atom | undefined =>
  isCell(formula) && formula.head === 0 ? asAtom(formula.tail) : undefined;

function compose(first: Noun, second: Noun): Noun {
  const outer = axisOf(asCell(first));
  const within = (axis: Atom) => new Cell(0, axis === 0 ? handBack() : peg(outer!, axis));
  if (!outer) {
    if (isCell((first as Cell).head) && equal((first as Cell).tail, SUBJECT))
      return tuple(8, (first as Cell).head, second);
    return equal(second, SUBJECT) ? first : tuple(7, first, second);
  }
  const inner = axisOf(asCell(second));
  if (inner) return within(inner);
  if ((second as Cell).head !== 2) return tuple(7, first, second);
  const { head, tail } = asCell((second as Cell).tail);
  const [subject, formula] = [axisOf(asCell(head)), axisOf(asCell(tail))];
  return subject === undefined || formula === undefined
    ? tuple(7, first, second)
    : tuple(2, within(subject), within(formula));
}

/** `+flan` and `+flor`. `decides` is the constant that settles the test, and `other` the one that leaves it open. */
function connective(decides: Cell, other: Cell, join: (a: Noun, b: Noun) => Noun): Jet[] {
  const old = (a: Noun, b: Noun) => {
    if (equal(a, b) || equal(a, CRASH) || equal(b, CRASH)) return equal(a, CRASH) ? b : a;
    if (equal(asCell(a), decides) || equal(a, other)) return equal(a, other) ? b : a;
    return equal(asCell(b), decides) ? b : equal(b, other) ? a : join(a, b);
  };
  const recent = (a: Noun, b: Noun) => {
    if (equal(a, b) || equal(a, decides) || equal(b, other) || equal(a, CRASH)) return a;
    return equal(a, other) || equal(b, decides) || equal(b, CRASH) ? b : join(a, b);
  };
  return [inHoon(140, 140, direct([FORMULA, FORMULA], old)), sinceHoon(138, direct([FORMULA, FORMULA], recent))];
}

const negated = (test: Noun): Noun => (equal(test, CRASH) ? test : tuple(6, test, FALSE, TRUE));

export const formulaHelpers: Family = {
  comb: direct([FORMULA, FORMULA], compose),
  cons: direct([FORMULA, FORMULA], (head, tail) =>
    asCell(head).head === 1 && asCell(tail).head === 1
      ? tuple(1, (head as Cell).tail, (tail as Cell).tail)
      : new Cell(head, tail),
  ),
  flan: connective(FALSE, TRUE, (a, b) => tuple(6, a, b, FALSE)),
  flor: connective(TRUE, FALSE, (a, b) => tuple(6, a, TRUE, b)),
  flip: [
    inHoon(140, 140, direct([FORMULA], negated)),
    sinceHoon(
      138,
      direct([FORMULA], (test) => (equal(test, TRUE) ? FALSE : equal(test, FALSE) ? TRUE : negated(test))),
    ),
  ],
};
