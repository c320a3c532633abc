import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { Workspace } from "../../../cli/input/workspace.js";
import { equal, slot } from "../../../core/index.js";
import { SPOT } from "../../../core/machine/tags.js";
import { startMachine } from "../../../core/program.js";
import { sourceFile } from "../../../disk/desk.js";
import { buildProgram } from "../../../hoon/build/program.js";
import { onKernels } from "../../../test/kernels.js";
import { debugged } from "../../../test/support.js";
import { finish } from "../../replay/task.js";
import { compareSources } from "./report.js";

/** Each `{…|…}` is a choice. A program takes one of each, and an edit takes another in one place. */
const TEMPLATE = `=>  |%
    +$  item  [price=@ud count=@ud]
    --
|^  =/  items=(list item)  (stock {3|4|5})
    =/  dear  (skim items |=(item ({gth|lth} price {12|20})))
    =/  tally  (roll items |=([one=item sum=@ud] (add sum (cost one))))
    =/  index  (malt (turn {items|dear} |=(item [count price])))
    :+  (discount tally)
      (~(gut by index) {1|2|9} {0|7})
    (lent {dear|items})
++  stock
  |=  n=@ud
  ^-  (list item)
  ?:  =(n {0|1})  ~
  =/  price  ({mul|add} n {5|6|9})
  :-  [price (mod n {2|3|4})]
  $(n (dec n))
++  cost
  |=  item
  =/  bulk  ({gte|gth} count {1|2})
  ?:  bulk
    (mul price {count|+(count)})
  ?:  (gth price 1.000)
    {8|9}
  ({add|max|min} price {1|10})
++  discount
  |=  total=@ud
  =|  steps=@ud
  |-  ^-  [@ud @ud]
  ?:  (lth total {10|25})
    [{total|steps} steps]
  %=  $
    total  ({div|sub} total {2|3})
    steps  (add steps {1|2})
  ==
--`;
const CHOICE = /\{(.*?)\}/g;
const PLACES = [...TEMPLATE.matchAll(CHOICE)].map(({ index }) => TEMPLATE.slice(0, index).split("\n").length);

function written(picks) {
  let place = 0;
  return TEMPLATE.replace(CHOICE, (_all, choices) =>
    ((each) => each[picks[place++] % each.length])(choices.split("|")),
  );
}

let kernels = 0;

onKernels(
  ({ env }) => {
    it("names the line of one small edit, and never a line that did not run", { timeout: 600_000 }, async () => {
      for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
      const workspace = await Workspace.of(undefined, "", {});
      async function version(picks) {
        const file = sourceFile("hoon", "edited", written(picks));
        const program = await workspace.build(file.name, (builder) => buildProgram(builder, file));
        const lines = new Set();
        const machine = startMachine(program);
        machine.hooks = { hint: (_call, _depth, tag, clue) => tag === SPOT && lines.add(slot(12, clue)) };
        machine.run();
        return { program, product: machine.product, lines };
      }
      const picks = fc.array(fc.nat(5), { minLength: PLACES.length, maxLength: PLACES.length });
      const outcomes = [];
      for (const before of fc.sample(picks, 20)) {
        if (outcomes.length === 100) break;
        const a = await version(before);
        const session = await debugged(a.program);
        for (const [place, line] of PLACES.entries()) {
          const b = await version(before.with(place, before[place] + 1));
          if (outcomes.length === 100 || equal(a.product, b.product)) continue;
          const named = finish(compareSources(session, await debugged(b.program))).place?.line;
          expect(a.lines, written(before)).toContain(named);
          outcomes.push({ line, named });
        }
      }
      expect(outcomes).toHaveLength(100);
      const wrong = outcomes.filter(({ line, named }) => line !== named);
      expect(wrong.length, JSON.stringify(wrong)).toBeLessThanOrEqual(5);
    });
  },
  // It takes a minute, and nothing in it turns on the kernel.
  () => kernels++ === 0,
);
