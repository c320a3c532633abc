import { expect, it } from "vitest";
import { Cell, tuple } from "../noun/noun.js";
import { parseNoun } from "../noun/parse.js";
import { Machine, Runtime } from "../runtime.js";

const WALKED = { compile: Number.POSITIVE_INFINITY };
const STEPPED = { compile: false };

function outcome(subject, formula, runtime) {
  const machine = new Machine(subject, tuple(2, new Cell(0, 1), 1, formula), runtime);
  machine.run();
  const { product, steps, calls, depth, crash } = machine;
  return { product, steps, calls, depth, crash };
}

const nested = (times, innermost, around) => Array.from({ length: times }).reduce(around, parseNoun(innermost));

it.each([
  ["deeper than is laid out at once", nested(5000, "[0 1]", (inner) => new Cell(4, inner)), 5007],
  ["that crashes at that depth", nested(5000, "[0 2]", (inner) => new Cell(4, inner)), undefined],
  ["with a long tail", nested(5000, "[0 1]", (inner) => tuple(7, tuple(4, 0, 1), inner)), 5007],
  [
    "that shares its parts, and is too large to lay out",
    nested(17, "[4 0 1]", (part) => tuple(7, part, part)),
    131_079,
  ],
])("walks a formula %s as the stepper does", (_what, formula, product) => {
  const walked = outcome(7, formula, new Runtime(WALKED));
  expect(walked.product).toBe(product);
  expect(walked).toEqual(outcome(7, formula, new Runtime(STEPPED)));
});

it("fires a jet that was registered after the table of arms dropped its gate", () => {
  const battery = "8 [1 0] 8 [1 6 [5 [4 0 6] 0 30] [0 6] 9 2 10 [6 4 0 6] 0 1] 9 2 0 1";
  const gate = parseNoun(`[[${battery}] 100 [0 1] %a50]`);
  const register = parseNoun("[8 [11 [%fast 1 [%a 50] [1 0] 0] 0 7] 11 [%fast 1 %dec [0 7] 0] 0 3]");
  const caller = parseNoun("[9 2 0 1]");
  const runtime = new Runtime(WALKED);
  runtime.arms.of(caller).pinned = true;
  expect(outcome(gate, caller, runtime).steps).toBeGreaterThan(100);
  for (let index = 0; index < 2 ** 17; index++) runtime.arms.of(new Cell(1, index));
  outcome(gate, register, runtime);
  expect(outcome(gate, caller, runtime)).toMatchObject({ product: 99, steps: 5 });
});
