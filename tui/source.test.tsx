import { describe, expect, it } from "vitest";
import { hasZuse, onKernels } from "../test/kernels.js";
import { open } from "../test/screen.js";
import { fixture, scratch } from "../test/support.js";
import { Session } from "../tracer/session/session.js";
import { Trace } from "../traces/store/trace.js";

const cwd = fixture("cases/desk");
const typed = (key, text) => [key, text, "\r"];

onKernels(({ run }) => {
  function debug(args, breakpoints = []) {
    const trace = scratch("source.ntrace");
    run(["record", ...args, "-o", trace], { cwd });
    return open(async () => ({ session: new Session(new Trace(trace)) }), "debug", { breakpoints });
  }

  it("has a frame for each gate, and faces in the library's", async () => {
    const press = await debug(["gen/helpers.hoon"]);
    expect(await press()).toMatch(/diagonal :8 ↳.*▶ cell :5 ↳.*\+snag/s);
    expect(await press("d")).toMatch(/Variables {2}\+snag.* a=0.* b=~/s);
  });

  describe("in an order's total", () => {
    it("steps over a tail call, and shows what a function gave", async () => {
      const press = await debug(["gen/order.hoon"], ["35"]);
      expect(await press("n")).toMatch(/▶43 .*\+checkout :43 x 3/s);
      expect(await press("C", "o")).toContain("+cost gave 500, of type @ud");
    });

    it("moves or refuses a breakpoint that cannot be hit", async () => {
      const press = await debug(["gen/order.hoon"]);
      expect(await press(...typed("b", "27"))).toContain("breakpoint at gen/order.hoon:27");
      expect(await press(...typed("b", "+nosuch"))).toContain("there is no arm, gate or jet called +nosuch");
      expect(await press(...typed("b", "+discont"))).toContain("did you mean +discount?");
      expect(await press(...typed("b", "order.hoon:22"))).toContain("gen/order.hoon:25 (line 22 has no code");
      expect(await press(...typed("b", "+cost if (gth totl 1)"))).toContain("-find.totl");
    });

    it("stops where a variable changes, either way, and marks it", async () => {
      const press = await debug(["gen/order.hoon"], ["change:total"]);
      expect(await press()).toContain("total=30");
      expect(await press("c")).toContain("*total=530");
      expect(await press("c", "C")).toContain("*total=530");
    });

    it("lists a log point's values and an arm's calls, and goes to a turn of a loop", async () => {
      const press = await debug(["gen/order.hoon"], ["41"]);
      expect(await press(...typed("b", "43 log line"))).toMatch(/4 hits.* 30 .* 0 .* 500 .* 200 /s);
      expect(await press("q", "t", "\x15", "+cost", "\r")).toContain("[%bulk sku=%pear qty=40 off=10]  →  500");
      expect(await press("q", ...typed("L", "4"))).toMatch(/x 4.*total=530|total=530.*x 4/s);
      expect(await press(...typed("L", "2"))).toContain("total=30");
      expect(await press(...typed("L", "9"))).toContain("has no turn 9");
    });
  });

  it("opens a map as its entries, to search and to ask the type of", async () => {
    const press = await debug(["gen/big-state.hoon", "--arm", "main"]);
    expect(await press(..."jjjjjjjlj:")).toContain("(map @ud @t)");
    expect(await press("v", ">")).toContain("200 of 200");
    expect(await press("<", ...typed("/", "177"))).toContain("177: '177'");
  });

  it("counts every turn of a deep loop, and keeps the frames outside it", async () => {
    const press = await debug(["gen/search.hoon", "--max-steps", "3000000"]);
    const [, turns] = /search.hoon :7.*\+search :\d+ x ([\d,]+)/s.exec(await press());
    for (let ups = 0; ups < 4 && !/Variables +\+search/.test(await press()); ups++) await press("u");
    // Each turn goes one hop further.
    const [, hops] = /hops=([\d.]+)/.exec(await press(...typed("p", "todo")));
    expect(Number(turns.replace(",", ""))).toBe(Number(hops.replace(".", "")) + 1);
  });

  it("follows a value through +turn, +roll, +mule and the memo cache", async () => {
    const hoon = [
      "=/  cached  |=(n=@ ~+([n 7]))",
      "=/  first  (cached 3)",
      "=/  pairs  (turn `(list @)`~[2 3] cached)",
      "=/  last  (roll pairs |=([one=^ all=*] one))",
      "=/  seen  .*((mule |.(last)) [0 7])",
      "?>(=(seen 0) ~)",
    ];
    const press = await debug([scratch("trail.hoon", hoon.join("\n"))]);
    expect(await press("w")).toMatch(/▶1 .*origin: the constant 7/s);
  });

  it("follows an input, and goes back along the trail", async () => {
    const press = await debug([scratch("trail.hoon", "=/  a  |=(n=@ +(n))\n=/  b  (a 1)\n?>(=(b 0) ~)")]);
    expect(await press("w", "w")).toMatch(/Trail.*trail.hoon:1 {2}opcode 4.*trail.hoon:2 {2}the constant 1/s);
    expect(await press("\x7f")).toContain("origin: opcode 4");
  });
});

onKernels(({ run }) => {
  it("keeps a caller that made a tail call, and prints vases, paths and JSON as such", async () => {
    const trace = scratch("bank.ntrace");
    run(["record", "gen/bank.hoon", "-o", trace], { cwd });
    const press = await open(async () => ({ session: new Session(new Trace(trace)) }));
    expect(await press()).toMatch(/\+got:by ↳.*\+need.*\+got:by found no value for the key ~nec/s);
    expect(await press("u", "u", "u", "z")).toMatch(/jon=\{"a": "b"\}.*pax=\/foo\/bar.*vax=!>\(\[a=1 b="hi"\]\)/s);
  });
}, hasZuse);
