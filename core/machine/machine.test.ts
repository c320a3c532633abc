import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { programs } from "../../test/arbitrary.js";
import { fromOurs, interpret } from "../../test/reference.mjs";
import { bundled, program, ran, vectors } from "../../test/support.js";
import { mugText } from "../format.js";
import { mug } from "../noun/mug.js";
import { parseNoun } from "../noun/parse.js";
import { printNoun } from "../noun/print.js";
import { startMachine } from "../program.js";

const TIERS = [
  ["the stepper", { compile: false }],
  ["the walker", { compile: Number.POSITIVE_INFINITY }],
  ["compiled code", { compile: 0 }],
];

/** Only an arm is compiled, so the formula is made one. */
const asArm = ({ subject, formula }) => ({
  subject: parseNoun(`[${printNoun(subject)} ${printNoun(formula)}]`),
  formula: parseNoun("[2 [0 2] 0 3]"),
});

function outcome({ product, crash, steps, calls, call, depth, frame, done, subject }) {
  const frames = [];
  for (let each = frame; each; each = each.parent)
    frames.push([
      each.wait,
      each.call,
      each.step,
      mug(each.subject),
      mug(each.formula),
      mug(each.held),
      each.arm && mug(each.arm.formula),
    ]);
  return {
    product: product === undefined ? product : mug(product),
    crash,
    steps,
    calls,
    call,
    depth,
    frames,
    subject: done && !crash ? 0 : mug(subject),
  };
}

describe.each(TIERS)("%s", (_name, options) => {
  it("gives Vere's product and mug, or crashes where Vere does, on all 400 vectors", () => {
    expect(vectors("nock")).toHaveLength(400);
    for (const { input, product, mug: expected, crash } of vectors("nock")) {
      const machine = ran(asArm(program(input)), options);
      expect(machine.crash ? "crash" : [printNoun(machine.product), mugText(mug(machine.product))], input).toEqual(
        crash ? "crash" : [product, expected],
      );
    }
  });

  it.each([
    ["[[4 5] 0 14]", "axis 14 does not exist: +3 is the atom 5"],
    ["[0 6 [1 3] [1 0] 1 1]", "opcode 6 needs 0 or 1, got 3"],
    ["[[1 2] 4 0 1]", "opcode 4 needs an atom, got the cell [1 2]"],
    ["[0 0 0]", "there is no axis 0"],
    ["[0 13 0]", "there is no opcode 13, in [13 0]"],
    ["[0 7 [0 1] 5]", "a formula must be a cell, got the atom 5"],
    ["[0 8 1]", "opcode 8 needs [8 value body]; got [8 1]"],
    ["[5 10 [2 1 0] 0 1]", "opcode 10 cannot edit its target: axis 2 does not exist: +1 is the atom 5"],
    ["[5 9 2 0 1]", "opcode 9 finds no arm in its core: axis 2 does not exist: +1 is the atom 5"],
    ["[0 12 [1 0] 1 /a/b]", "opcode 12 has no answer for /a/b; give one with --scry"],
  ])("explains the crash of %s", (text, reason) =>
    expect(ran(asArm(program(text)), options).crash.reason).toBe(reason),
  );

  it("recurses a million deep", () =>
    expect(ran(bundled("deep"), options)).toMatchObject({ product: 1e6, steps: 10_000_011, calls: 8_000_007 }));
  it("answers opcode 12 from a table", () =>
    expect(
      ran(asArm(program("[0 12 [1 0] 1 /a]")), { ...options, scries: parseNoun("~[[/b 1] [/a 42]]") }).product,
    ).toBe(42));
});

describe("the tiers", () => {
  it("agree with an independent interpreter on random formulas", () => {
    fc.assert(
      fc.property(programs, (random) => {
        expect(ran(random).product === undefined ? undefined : mug(ran(random).product)).toBe(
          interpret(fromOurs(random.subject), fromOurs(random.formula)).product?.mug(),
        );
      }),
    );
  });

  it("agree on product, crash, stack and counts on random formulas", () => {
    fc.assert(
      fc.property(programs, fc.constantFrom(0, 1, 2, 3, Number.POSITIVE_INFINITY), (random, compile) => {
        expect(outcome(ran(asArm(random), { compile }, 1e6))).toEqual(
          outcome(ran(asArm(random), { compile: false }, 1e6)),
        );
      }),
      { numRuns: fc.readConfigureGlobal().numRuns * 5 },
    );
  });

  it("stop in the same state at any step, with each jet on or off", () => {
    const jets = fc.subarray(["dec", "add", "sub", "lth", "mul", "div", "mod"]);
    fc.assert(
      fc.property(
        fc.constantFrom("fib", "sort", "memo", "mismatch", "crash", "factorial", "count"),
        jets,
        fc.nat(300_000),
        fc.nat(30),
        (name, noJet, steps, compile) => {
          expect(outcome(ran(bundled(name), { noJet, compile }, steps))).toEqual(
            outcome(ran(bundled(name), { noJet, compile: false }, steps)),
          );
        },
      ),
      { numRuns: 80 },
    );
  });

  it.each([
    ["count", "0x2ee40920", { steps: 130_311_927, calls: 103_629_503 }],
    ["long", "0x028cc760", { steps: 1_032_649_614, calls: 823_621_421 }],
    ["fib", "0x0ddaf300", {}],
    ["sort", "0x7577db3f", {}],
    ["factorial", "0x3e92e25d", {}],
    ["memo", "0x7e3c3d1a", {}],
    ["mismatch", "0x003c7f5d", {}],
  ])("run %s.jam to Vere's mug", (name, expected, counts) => {
    const machine = ran(bundled(name));
    expect({ mug: mugText(mug(machine.product)), steps: machine.steps, calls: machine.calls }).toMatchObject({
      mug: expected,
      ...counts,
    });
  });

  it("count exactly past 2^32", () => {
    const machine = startMachine(bundled("count"));
    machine.restore({ ...machine.save(), steps: 2 ** 32 - 5000, calls: 2 ** 32 - 5000 });
    machine.run();
    expect([machine.steps, machine.calls]).toEqual([2 ** 32 - 5000 + 130_311_927, 2 ** 32 - 5000 + 103_629_502]);
  });

  it("put no noun into generated source", () => {
    const lines = ran("[0 0 1]").runtime.tier.listing(parseNoun("[6 [5 [1 777123] 0 1] [1 'process.exit()'] 4 0 1]"));
    expect(lines.filter((line) => !line.startsWith("//")).join("\n")).not.toMatch(/777|process/);
  });
});

it("tells hooks of each event, in order", () => {
  const machine = startMachine(program("[41 7 [4 0 1] 11 %ab 0 2]"));
  const events = [];
  const note = (name) => (first, depth) =>
    events.push(typeof first === "number" ? `${name} ${first} ${depth}` : `${name} ${first.call}`);
  machine.hooks = Object.fromEntries(["enter", "tail", "exit", "hint", "crash"].map((name) => [name, note(name)]));
  machine.run();
  expect(events).toEqual([
    "enter 0 0",
    "enter 1 1",
    "enter 2 2",
    "exit 2 2",
    "exit 1 1",
    "tail 0 0",
    "hint 0 0",
    "tail 0 0",
    "crash 0",
  ]);
});
