import fc from "fast-check";
import { expect, it } from "vitest";
import { formulas } from "../../test/arbitrary.js";
import { bundled, program, ran } from "../../test/support.js";
import { summarize } from "../../tracer/record/summary.js";
import { mug } from "../noun/mug.js";
import { printNoun } from "../noun/print.js";
import { startMachine } from "../program.js";

const FOLDED = { lean: true, foldsFrames: true };
const spot = (line, body) => `[11 [%spot 1 /loop/hoon [${line} 1] ${line} 9] ${body}]`;
const AGAIN = "[9 2 10 [3 4 0 3] 0 1]";
/** Counts to `turns` under two spots, and then runs `last`. */
const loop = (turns, last, again = AGAIN) =>
  `[0 9 2 1 ${spot(1, `[6 [5 [1 ${turns}] 0 3] ${last} ${spot(2, again)}]`)} 0]`;
const told = (machine) => ({ ...summarize(machine, { ms: 0 }), depth: machine.depth });

it.each([
  ["a product", loop(30_000, "[0 3]")],
  ["a crash", loop(30_000, "[0 0]")],
  ["a crash in deep recursion", loop(30_000, "[0 0]", `[4 ${AGAIN}]`)],
  ["deep recursion", loop(30_000, "[1 5]", `[[0 3] ${AGAIN}]`)],
  ["a loop inside deep recursion", loop(3000, loop(9000, "[0 3]").replace("[0 ", "["), `[4 ${AGAIN}]`)],
  ["an increment of a cell, on the way back", loop(30_000, "[1 5 6]", `[4 ${AGAIN}]`)],
  ["an increment of a cell, half way back", loop(30_000, "[1 5]", `[6 [5 [1 9000] 0 3] [[0 3] ${AGAIN}] 4 ${AGAIN}]`)],
  ["recursion that takes steps on the way back", loop(30_000, "[1 5]", `[7 ${AGAIN} 4 0 1]`)],
])("ends %s as it would with every frame", (_what, given) =>
  expect(told(ran(given, FOLDED))).toEqual(told(ran(given, { compile: false }))),
);

it("ends a sort as it would with every frame", () =>
  expect(told(ran(bundled("sort"), FOLDED))).toEqual(told(ran(bundled("sort")))));

it("returns to spilled calls as the stepper does, whatever they wait for", () => {
  const around = [
    `[${AGAIN} OTHER]`,
    `[2 ${AGAIN} 1 0 1]`,
    `[7 [3 ${AGAIN}] OTHER]`,
    `[5 ${AGAIN} OTHER]`,
    `[6 [3 ${AGAIN}] OTHER 0 3]`,
    `[8 ${AGAIN} OTHER]`,
    `[9 2 [1 0 3] ${AGAIN}]`,
    `[10 [2 OTHER] [0 3] ${AGAIN}]`,
    `[10 [3 ${AGAIN}] 0 1]`,
    `[11 [%mean ${AGAIN}] OTHER]`,
    `[11 [%fast 1 %deep [0 3] 0] ${AGAIN}]`,
    `[11 [%memo 1 0] ${AGAIN}]`,
  ];
  fc.assert(
    fc.property(fc.constantFrom(...around), formulas, fc.nat(150_000), (waiting, other, steps) => {
      const given = loop(5000, "[1 5 6]", waiting.replace("OTHER", printNoun(other)));
      const [folded, stepped] = [FOLDED, { compile: false }].map((options) => ran(given, options, 60_000 + steps));
      const state = ({ steps, calls, product, crash }) => [steps, calls, product && mug(product), crash?.reason];
      expect(state(folded)).toEqual(state(stepped));
    }),
    { numRuns: fc.readConfigureGlobal().numRuns / 4 },
  );
});

it("stops a loop at the same depth as the stepper", () => {
  const stopped = (options) => {
    const machine = startMachine(program(loop(3_000_000, "[0 3]", `[4 ${AGAIN}]`)), options);
    machine.maxDepth = 400_000;
    expect(() => machine.run()).toThrow("400,000 calls deep");
    return [machine.steps, machine.depth];
  };
  expect(stopped(FOLDED)).toEqual(stopped({ compile: false }));
  expect(stopped({})).toEqual(stopped({ compile: false }));
});

it("prints a folded stack whole", () => {
  const printed = (options) => {
    const lines = [];
    ran(loop(30_000, "[11 %hela 0 3]"), { ...options, print: (line) => lines.push(line) });
    return lines;
  };
  expect(printed(FOLDED)).toEqual(printed({}));
  expect(printed(FOLDED).join()).toContain("x 30,000");
});

it("runs a loop of more turns than it may hold frames, and says what it leaves out", () => {
  const machine = startMachine(program(loop(3_000_000, "[0 0]")), FOLDED);
  machine.maxDepth = 100_000;
  machine.run();
  const { depth, crash } = told(machine);
  const counts = crash.stack.map((line) => Number(/(?:x|skipped) ([\d,]+)/.exec(line)?.[1].replaceAll(",", "") ?? 1));
  expect([depth, counts.reduce((sum, count) => sum + count)]).toEqual([6_000_001, 6_000_001]);
});
