import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { formulas, nouns } from "../../test/arbitrary.js";
import { cord } from "../noun/atom.js";
import { Cell, list, tuple } from "../noun/noun.js";
import { parseNoun } from "../noun/parse.js";
import { printNoun } from "../noun/print.js";
import { Machine, Runtime } from "../runtime.js";

const LAYERS = ["one", "two", "tri", "qua"].reduce(
  (parent, name) => `[7 ${parent} 11 [%fast 1 %${name} [0 3] 0] [1 1 %${name}] 0 1]`,
  "[11 [%fast 1 [%k 140] [1 0] 0] 1 [0 1] 140]",
);
const MINK = parseNoun(`[7 ${LAYERS} 11 [%fast 1 %mink [0 7] 0] [1 1 99] [1 0] 0 1]`);
const BLOCKS = parseNoun("[1 [1 0] 0 0]");
const CRASH = new Cell(0, 0);
/** A random formula may never end. */
const MOST_STEPS = 50_000;

/** Runs a formula on the present subject, under `+mink`. */
const virtually = (formula) => tuple(9, 2, 10, tuple(6, tuple(new Cell(0, 1), 1, formula), BLOCKS), MINK);
const hinted = (tag, clue, formula) => tuple(11, tuple(cord(tag), 1, clue), formula);

const TIERS = [{ compile: 0 }, { compile: Number.POSITIVE_INFINITY }, { compile: 0, lean: true, foldsFrames: true }];

function ending(subject, formula, options, stop = 0) {
  const machine = new Machine(subject, tuple(2, new Cell(0, 1), 1, formula), new Runtime(options));
  const fail = vi.spyOn(machine, "fail");
  for (const until of [stop, MOST_STEPS]) machine.run(until, { roughlyUpTo: Number.POSITIVE_INFINITY });
  const { done, product, steps, calls, crash } = machine;
  const state = done ? { product: product === undefined ? product : printNoun(product), steps, calls, crash } : {};
  return { state, crashesOnStepper: fail.mock.calls.length };
}

it.each(TIERS)("catches a crash without the stepper, and traces it from the inside out: %o", (options) => {
  const inner = virtually(hinted("mean", 1, tuple(4, hinted("spot", 2, CRASH))));
  const { state, crashesOnStepper } = ending(0, hinted("mean", 3, new Cell(inner, inner)), options);
  const tone = new Cell(2, list([new Cell(cord("spot"), 2), new Cell(cord("mean"), 1)]));
  expect(state.product).toBe(printNoun(new Cell(tone, tone)));
  expect(crashesOnStepper).toBe(0);
});

it.each(TIERS)("traces each turn of a loop that crashes under virtualisation: %o", (options) => {
  const TURNS = 300;
  const loop = parseNoun(`[9 2 [1 6 [5 [1 ${TURNS}] 0 3] [0 0] 11 [%spot 1 7] 9 2 10 [3 4 0 3] 0 1] 1 0]`);
  const { state } = ending(0, virtually(loop), options);
  expect(state.product).toBe(printNoun(new Cell(2, list(Array(TURNS).fill(new Cell(cord("spot"), 7))))));
  expect(state).toEqual(ending(0, virtually(loop), { compile: false }).state);
});

const { crashing } = fc.letrec((tie) => ({
  crashing: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(CRASH, new Cell(0, 1), new Cell(1, 0)),
    formulas,
    tie("crashing").map(virtually),
    fc.tuple(fc.constantFrom("spot", "mean", "memo"), fc.nat(9), tie("crashing")).map((parts) => hinted(...parts)),
    fc.tuple(tie("crashing"), tie("crashing")).map((parts) => tuple(...parts)),
    tie("crashing").map((formula) => tuple(2, new Cell(0, 1), 1, formula)),
  ),
}));

it("ends nested virtual runs as the stepper does, wherever it is stopped", () =>
  fc.assert(
    fc.property(nouns, crashing, fc.nat(120), (subject, formula, stop) => {
      const twice = new Cell(virtually(formula), virtually(formula));
      const stepped = ending(subject, twice, { compile: false }).state;
      for (const options of TIERS) expect(ending(subject, twice, options, stop).state).toEqual(stepped);
    }),
  ));
