import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { list, tuple } from "../noun/noun.js";
import { parseNoun } from "../noun/parse.js";
import { printNoun } from "../noun/print.js";
import { Machine, Runtime } from "../runtime.js";

/** Makes the a50 library's root, and under it a gate of this name, whose own Nock gives 99. */
const jetted = (name) =>
  `[7 [11 [%fast 1 [%a 50] [1 0] 0] 1 [0 1] %a50] 11 [%fast 1 %${name} [0 7] 0] [1 1 99] [1 0] 0 1]`;

const GATES = {
  turn: "[[4 0 6] 0 0]",
  murn: "[[6 [5 [1 1] 0 6] [1 0] [1 0] 4 0 6] 0 0]",
  skim: "[[0 6] 0 0]",
  skid: "[[5 [1 1] 0 6] 0 0]",
  levy: "[[6 [5 [1 2] 0 6] [1 1] 1 0] 0 0]",
  roll: "[[[4 0 12] 0 13] [0 7] 0]",
  reel: "[[[4 0 12] 0 13] [0 7] 0]",
};

function stateAt(stop, subject, formula, compile) {
  const machine = new Machine(subject, formula, new Runtime({ compile }));
  machine.run(stop, { roughlyUpTo: Number.POSITIVE_INFINITY });
  machine.run();
  const { product, steps, calls, depth, crash } = machine;
  return { product: product === undefined ? product : printNoun(product), steps, calls, depth, crash };
}

const calling = (name) => parseNoun(`[9 2 10 [6 0 1] ${jetted(name)}]`);

it("walks a list natively to the product that the list calls for", () =>
  expect(stateAt(0, tuple(list([1, 2, 3]), parseNoun(GATES.turn)), calling("turn"), 0).product).toBe(
    printNoun(list([2, 3, 4])),
  ));

it.each(Object.keys(GATES))("+%s ends as on the stepper, if it is stopped, crashes or is handed back", (name) => {
  const item = fc.oneof({ arbitrary: fc.nat(1), weight: 60 }, fc.constantFrom(2, tuple(1, 2)));
  fc.assert(
    fc.property(fc.array(item, { maxLength: 30 }), fc.constantFrom(0, 0, 0, 5), fc.nat(200), (items, end, stop) => {
      const subject = tuple(list(items, end), parseNoun(GATES[name]));
      const stepped = stateAt(stop, subject, calling(name), false);
      for (const compile of [0, Number.POSITIVE_INFINITY])
        expect(stateAt(stop, subject, calling(name), compile)).toEqual(stepped);
    }),
  );
});

it("compiles a loop again once a gate that it builds late is registered", () => {
  const TURNS = 100_000;
  const decrement = "[9 2 10 [6 1 5] 7 [0 31] 11 [%fast 1 %dec [0 7] 0] [1 1 99] [1 0] 0 1]";
  const again = (late) => `[9 2 10 [6 [4 0 12] ${late}] 0 1]`;
  const body = `[6 [5 [1 ${TURNS}] 0 12] [0 13] 6 [5 [1 0] 0 13] ${again("6 [5 [1 500] 0 12] [1 1] 1 0")} ${again(decrement)}]`;
  const root = "[11 [%fast 1 [%a 50] [1 0] 0] 1 [0 1] %a50]";
  const runtime = new Runtime();
  const register = vi.spyOn(runtime.dashboard, "register");
  const machine = new Machine(0, parseNoun(`[9 2 [1 ${body}] [1 0 0] [1 0] [1 0] ${root}]`), runtime);
  while (!machine.done) machine.run(machine.steps + 50_000, { roughlyUpTo: Number.POSITIVE_INFINITY });
  expect(machine.product).toBe(4);
  expect(register.mock.calls.length).toBeLessThan(TURNS / 10);
});
