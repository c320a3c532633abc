import fc from "fast-check";
import { atom, cord } from "../core/noun/atom.js";
import { Cell, tuple } from "../core/noun/noun.js";

export const EDGES = [
  0n,
  1n,
  2n,
  255n,
  256n,
  2n ** 31n - 1n,
  2n ** 31n,
  2n ** 32n,
  2n ** 53n - 1n,
  2n ** 53n,
  2n ** 64n,
  2n ** 64n + 1n,
  2n ** 200n,
].map(atom);

export const atoms = fc.oneof(fc.nat(5), fc.constantFrom(...EDGES), fc.bigInt(0n, 2n ** 90n).map(atom));

export const { nouns } = fc.letrec((tie) => ({
  nouns: fc.oneof(
    { maxDepth: 6, depthSize: "medium" },
    atoms,
    fc.tuple(tie("nouns"), tie("nouns")).map(([head, tail]) => new Cell(head, tail)),
    tie("nouns").map((each) => new Cell(each, each)),
  ),
}));

const of = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "number" ? fc.constant(part) : part)))
    .map((items) => tuple(...items));
const axes = fc.constantFrom(1, 1, 1, 2, 3, 3, 6, 7);
const tags = fc.constantFrom(...["spot", "mean", "memo", "fast", "bout", "slog", "what"].map(cord));

/** Runs `body` as an arm `times` times, counting in the sample. The call to itself is a tail call or not. */
function loop([times, body, inTail]) {
  const again = tuple(9, 2, 10, tuple(6, 4, 0, 6), 0, 1);
  const arm = tuple(
    6,
    tuple(5, tuple(0, 6), 1, times),
    tuple(0, 7),
    inTail ? tuple(8, body, 7, tuple(0, 3), again) : new Cell(body, again),
  );
  return tuple(8, tuple(1, 0), 8, new Cell(1, arm), 9, 2, 0, 1);
}

/** Mostly well-formed, so that runs go some way before they crash. */
export const { formulas } = fc.letrec((tie) => {
  const any = tie("formulas");
  const test = fc.oneof(of(3, any), of(5, any, any), of(1, fc.nat(1)));
  return {
    formulas: fc.oneof(
      { maxDepth: 5, depthSize: "large" },
      fc.oneof(
        { weight: 30, arbitrary: of(0, axes) },
        { weight: 30, arbitrary: of(1, fc.oneof(fc.nat(9), nouns)) },
        { weight: 1, arbitrary: nouns },
      ),
      of(any, any),
      of(2, any, of(1, any)),
      test,
      of(4, fc.oneof(test, of(1, atoms), any)),
      of(6, test, any, any),
      of(fc.constantFrom(7, 8), any, any),
      of(9, 2, of(1, any), any),
      of(10, of(axes, any), of(any, any)),
      of(11, fc.oneof(tags, of(tags, any)), any),
      fc.tuple(fc.nat(6), any, fc.boolean()).map(loop),
    ),
  };
});

export const programs = fc.record({
  name: fc.constant("random"),
  subject: of(of(nouns, nouns), nouns, nouns),
  formula: formulas,
});
