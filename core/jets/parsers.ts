import { type Answer, Detour } from "../machine/detour.js";
import { KICK, Wait } from "../machine/frame.js";
import { increment } from "../noun/atom.js";
import { slot } from "../noun/axis.js";
import { type Atom, Cell, isCell, isNull, type Noun, tuple, untuple } from "../noun/noun.js";
import { asAtom, asCell, at, callGate, calling, direct, type Jet, jets, QUA, quick, revision } from "./jet.js";
import { OPAQUE, OPAQUE_ATOM } from "./shapes.js";

/*
 * A rule takes a nail, [hair tape], and gives an edge: [hair ~] on failure, or [hair ~ value nail].
 * A hair is [line column]. The arguments that made a rule are at axis 30 of its gate.
 */
const NAIL = at(6, OPAQUE);
const ONLY = at(30, OPAQUE);
const FIRST = at(60, OPAQUE);
const SECOND = at(61, OPAQUE);

const hairOf = (edgeOrNail: Noun): Noun => asCell(edgeOrNail).head;
const failed = (edge: Noun): boolean => isNull(asCell(edge).tail);
const result = (edge: Noun): Cell => asCell(asCell(asCell(edge).tail).tail);
const failure = (hair: Noun): Cell => new Cell(hair, 0);
const success = (hair: Noun, value: Noun, rest: Noun): Cell => new Cell(hair, new Cell(0, new Cell(value, rest)));

function furthest(first: Noun, second: Noun): Cell {
  const a = asCell(hairOf(first));
  const b = asCell(hairOf(second));
  const ahead = asAtom(a.head) === asAtom(b.head) ? asAtom(a.tail) > asAtom(b.tail) : a.head > b.head;
  return ahead ? a : b;
}

function readCharacter(nail: Noun, accepts: (character: Atom) => boolean): Cell {
  const { head: hair, tail: tape } = asCell(nail);
  if (isNull(tape) || !accepts(asAtom(asCell(tape).head))) return failure(hair);
  const { head: character, tail: rest } = tape as Cell;
  const { head: line, tail: column } = asCell(hair);
  const next = character === 10 ? new Cell(increment(asAtom(line)), 1) : new Cell(line, increment(asAtom(column)));
  return success(next, character, new Cell(next, rest));
}

function isAmong(characters: Noun, character: Noun): boolean {
  for (let rest = characters; !isNull(rest); rest = (rest as Cell).tail)
    if (asCell(rest).head === character) return true;
  return false;
}

/** Marks a state as waiting for the last gate, whose product is the value of an edge that is otherwise ready. */
const FINISHING = 0;
const READING = 1;
const finishWith = (gate: Noun, sample: Noun, hair: Noun, rest: Noun, otherwise: Noun = 0): Detour =>
  callGate(gate, sample, new Cell(FINISHING, new Cell(new Cell(hair, rest), otherwise)));

function resumeWith(read: (state: Noun, edge: Noun) => Answer): (state: Noun, product: Noun) => Answer {
  return (state, product) => {
    const { head: phase, tail: held } = state as Cell;
    if (phase === READING) return read(held, product);
    const { head: ready, tail: otherwise } = held as Cell & { head: Cell };
    // +bend's gate gives a unit, and falls back on the first edge.
    if (isNull(otherwise)) return success(ready.head, product, ready.tail);
    return product === 0 ? new Cell(ready.head, otherwise) : success(ready.head, asCell(product).tail, ready.tail);
  };
}

/** A rule that runs another, and changes its value if it succeeds. */
function modifier(change: (argument: Noun, edge: Noun, nail: Noun) => Answer): Jet {
  return calling(
    [FIRST, SECOND, NAIL],
    (argument, rule, nail) => callGate(rule, nail, new Cell(READING, new Cell(argument, nail))),
    resumeWith((state, edge) => (failed(edge) ? edge : change((state as Cell).head, edge, (state as Cell).tail))),
  );
}

const withValue = (edge: Noun, value: Noun): Cell => success(hairOf(edge), value, result(edge).tail);

/** A combinator that, if the first edge is a success, runs a rule on what is left. */
function sequence(combine: (first: Noun, second: Noun, hair: Noun, gate: Noun) => Answer, takesGate = false): Jet {
  const start = (edge: Noun, rule: Noun, gate: Noun = 0) =>
    failed(edge) ? edge : callGate(rule, result(edge).tail, new Cell(READING, new Cell(edge, gate)));
  const resume = resumeWith((state, second) => {
    const { head: first, tail: gate } = state as Cell;
    return combine(first, second, furthest(first, second), gate);
  });
  return takesGate ? calling([OPAQUE, OPAQUE, ONLY], start, resume) : calling([OPAQUE, OPAQUE], start, resume);
}

const bothValues = (first: Noun, second: Noun): Cell => new Cell(result(first).head, result(second).head);

const keeping = (value: (first: Noun, second: Noun) => Noun): Jet =>
  sequence((first, second, hair) =>
    failed(second) ? failure(hair) : success(hair, value(first, second), result(second).tail),
  );

/**
 * `+bend`'s gate gives a unit. Its Hoon reads as if `~` fell back on the first edge, but is compiled for a gate that
 * never gives one, and crashes.
 */
export function bend(fallsBackOnNull: boolean): Jet {
  const jet = sequence((first, second, hair, gate) => {
    const fallback = (first as Cell).tail;
    return failed(second)
      ? new Cell(hair, fallback)
      : finishWith(gate, bothValues(first, second), hair, result(second).tail, fallback);
  }, true);
  if (fallsBackOnNull || jet.kind !== "calling") return jet;
  return { ...jet, resume: (state, product) => (product === 0 ? undefined : jet.resume(state, product)) };
}

/** `+glue` reads what stands between two values, and then the second. Its state is [phase first-edge rule-or-edge]. */
function glue(state: Noun, edge: Noun): Answer {
  const [phase, first, held] = untuple(state, 3) as [Noun, Noun, Noun];
  if (phase === READING && !failed(edge)) return callGate(held, result(edge).tail, tuple(FINISHING, first, edge));
  const hair = furthest(first, phase === READING ? edge : failure(furthest(held, edge)));
  return failed(edge) ? failure(hair) : success(hair, bothValues(first, edge), result(edge).tail);
}

/** `+stew` picks a rule by the next character, from a tree of characters and ranges. */
function dispatch(table: Noun, nail: Noun): Answer {
  const { head: hair, tail: tape } = asCell(nail);
  if (isNull(tape)) return failure(hair);
  const character = asAtom(asCell(tape).head);
  for (let rest = table; !isNull(rest); ) {
    const { head: range, tail: rule } = asCell(asCell(rest).head);
    const low = asAtom(isCell(range) ? range.head : range);
    if (character >= low && character <= asAtom(isCell(range) ? range.tail : range)) return callGate(rule, nail, 0);
    const children = asCell((rest as Cell).tail);
    rest = character < low ? children.head : children.tail;
  }
  return failure(hair);
}

/** `+stir` reads as many edges as it can, then folds them from the last. Its state is [phase edges reducer more]. */
function stir(state: Noun, product: Noun): Answer {
  const { head: phase, tail: rest } = state as Cell & { tail: Cell & { tail: Cell } };
  const { head: edges, tail: held } = rest;
  const { head: reducer, tail: more } = held as Cell & { tail: Cell };
  let folded: Cell;
  if (phase === READING) {
    const { head: nail, tail: fixed } = more as Cell & { tail: Cell };
    if (!failed(product)) return stirOnce(new Cell(product, edges), reducer, result(product).tail, fixed);
    folded = success(hairOf(product), fixed.head, nail);
  } else folded = success(more.head, product, more.tail);
  if (!isCell(edges)) return folded;
  const next = new Cell(reducer, new Cell(furthest(edges.head, folded), result(folded).tail));
  return callGate(reducer, bothValues(edges.head, folded), new Cell(FINISHING, new Cell(edges.tail, next)));
}

/** `fixed` is [initial-value rule]. */
const stirOnce = (edges: Noun, reducer: Noun, nail: Noun, fixed: Cell): Detour =>
  callGate(fixed.tail, nail, new Cell(READING, new Cell(edges, new Cell(reducer, new Cell(nail, fixed)))));

export const parsers = jets(
  QUA,
  quick({
    "just/fun": direct([ONLY, NAIL], (wanted, nail) => readCharacter(nail, (character) => character === wanted)),
    "mask/fun": direct([ONLY, NAIL], (wanted, nail) => readCharacter(nail, (character) => isAmong(wanted, character))),
    "shim/fun": direct([at(60, OPAQUE_ATOM), at(61, OPAQUE_ATOM), NAIL], (low, high, nail) =>
      readCharacter(nail, (character) => character >= low && character <= high),
    ),
    "easy/fun": direct([ONLY, NAIL], (value, nail) => success(hairOf(nail), value, nail)),
    "cold/fun": modifier((value, edge) => withValue(edge, value)),
    "stag/fun": modifier((tag, edge) => withValue(edge, new Cell(tag, result(edge).head))),
    "cook/fun": modifier((gate, edge) => finishWith(gate, result(edge).head, hairOf(edge), result(edge).tail)),
    "here/fun": modifier((gate, edge, nail) => {
      const { head: value, tail: rest } = result(edge);
      return finishWith(gate, new Cell(new Cell(hairOf(nail), hairOf(rest)), value), hairOf(edge), rest);
    }),
    "glue/fun": calling(
      [OPAQUE, OPAQUE, ONLY],
      (edge, rule, between) =>
        failed(edge)
          ? edge
          : slot(6, rule) === undefined
            ? undefined
            : callGate(between, result(edge).tail, tuple(READING, edge, rule)),
      glue,
    ),
    plug: keeping(bothValues),
    pfix: keeping((_first, second) => result(second).head),
    sfix: keeping((first) => result(first).head),
    "comp/fun": sequence(
      (first, second, hair, gate) =>
        failed(second) ? failure(hair) : finishWith(gate, bothValues(first, second), hair, result(second).tail),
      true,
    ),
    "bend/fun": revision(2, bend(false)),
    pose: calling(
      [OPAQUE, OPAQUE],
      (edge, rule) => (failed(edge) ? new Detour(Wait.Jet, rule, KICK, edge) : edge),
      (first, second) => new Cell(furthest(first, second), asCell(second).tail),
    ),
    "stew/fun": calling([at(14, OPAQUE), NAIL], dispatch, (_state, edge) => edge),
    "stir/fun": calling(
      [FIRST, at(122, OPAQUE), at(123, OPAQUE), NAIL],
      (initial, reducer, rule, nail) => stirOnce(0, reducer, nail, new Cell(initial, rule)),
      stir,
    ),
  }),
);
