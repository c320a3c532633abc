import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { loadRunnable } from "../../../cli/input/program.js";
import { equal, slot } from "../../../core/index.js";
import { SPOT } from "../../../core/machine/tags.js";
import { startMachine } from "../../../core/program.js";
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

onKernels(({ env }) => {
  async function version(picks) {
    const { program, settings } = await loadRunnable({ name: "--hoon", kind: "program" }, { hoon: written(picks) });
    const lines = new Set();
    const machine = startMachine(program, settings);
    machine.hooks = { hint: (_call, _depth, tag, clue) => tag === SPOT && lines.add(slot(12, clue)) };
    machine.run();
    return { product: machine.product, lines, session: () => debugged(program, settings) };
  }

  it("names the line of one small edit, and never a line that did not run", { timeout: 600_000 }, async () => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const picks = fc.array(fc.nat(5), { minLength: PLACES.length, maxLength: PLACES.length });
    const outcomes = [];
    for (const before of fc.sample(picks, 12)) {
      const a = await version(before);
      for (const [place, line] of PLACES.entries()) {
        if (outcomes.length === 100) break;
        const b = await version(before.with(place, before[place] + 1));
        const named = finish(compareSources(await a.session(), await b.session())).place?.line;
        if (named) expect(a.lines, written(before)).toContain(named);
        if (!equal(a.product, b.product)) outcomes.push({ line, named });
      }
      if (outcomes.length === 100) break;
    }
    expect(outcomes).toHaveLength(100);
    const wrong = outcomes.filter(({ line, named }) => line !== named);
    expect(wrong.length, JSON.stringify(wrong)).toBeLessThanOrEqual(5);
    console.log("WRONG", wrong);
  });
});
