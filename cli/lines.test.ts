import { expect, it } from "vitest";
import { hasZuse, onKernels } from "../test/kernels.js";
import { fixture, scratch } from "../test/support.js";

onKernels(({ run }) => {
  const nockscope = (...args) => run(args, { cwd: fixture("cases") });
  const WORDS = "desk/gen/words.hoon";

  it("charges a jet to the line that called it", () => {
    // Enough words that the quadratic line leads by more than the machine's load can change.
    const { lines } = nockscope("profile", WORDS, "--arg", "12.000", "--lines", "--json").json;
    expect(lines[0]).toMatchObject({ line: 31, ms: expect.any(Number) });
  });

  it("counts the hits that it timed on a line", () => {
    const file = scratch("flops.hoon", "%+  turn  (gulf 1 500)\n|=  n=@\n(flop `(list @)`~[n n])\n");
    const { lines } = nockscope("profile", file, "--lines", "--json").json;
    expect(lines.find(({ line }) => line === 3).jets).toMatchObject([{ jet: "+flop", timedHits: 500 }]);
  });

  it("calls the loop quadratic", () => {
    const { findings } = nockscope("profile", WORDS, "--arg", "4.000", "--lines", "--json").json;
    expect(JSON.stringify(findings)).toMatch(/words.hoon:31, in \+render: quadratic: \+weld/);
  });

  it("ranks lines by the cells that they make", () =>
    expect(nockscope("profile", WORDS, "--arg", "1.500", "--memory").stdout).toMatch(/cells {2}line\n.*words.hoon:31/));

  it("counts each arm's steps as the stepper does, when calls crash inside +mole", () => {
    const text = "(turn (gulf 1 3.000) |=(n=@ (mole |.((div n (mod n 4))))))";
    const counts = (...flags) =>
      nockscope("profile", "--hoon", text, "--json", ...flags)
        .json.arms.map(({ name, calls, selfSteps, totalSteps }) => [name, calls, selfSteps, totalSteps].join())
        .sort();
    // A memory profile runs on the stepper.
    expect(counts()).toEqual(counts("--memory"));
  });

  it("sees a change that takes no steps", () =>
    expect(nockscope("diff", "--profile", WORDS, "desk/gen/words-fixed.hoon", "--arg", "2.500").stdout).toContain(
      "words.hoon:31, in +render: +weld became much cheaper",
    ));

  it("names no arm that was not called", () => {
    const arms = (...args) => nockscope("profile", ...args, "--json").json.arms.map(({ name }) => name);
    expect(arms("messages/brackets.hoon").join()).not.toMatch(/royl|dejs/);
    expect(arms("--hoon", "(sun:rs 7)").filter((name) => name.startsWith("+sun:r"))).toEqual(["+sun:rs"]);
  });

  it("charges a slow compile to its line", () => {
    const file = scratch(
      "slow.hoon",
      "=/  small  5\n=/  large  (~(put by (~(put by *(map @ (list @))) 1 ~[2])) 3 ~[4])\nsmall",
    );
    expect(nockscope("profile", file, "--compiling", "--lines", "--json").json.lines[0].line).toBe(2);
  });

  it("makes a span of %spin", () =>
    expect(nockscope("profile", "--hoon", "~>(%spin.%count (lent (gulf 1 99)))", "--json").json.spins).toMatchObject([
      { label: "count" },
    ]));

  it("finds the line where two versions part", () =>
    expect(nockscope("diff", "desk/gen/order.hoon", "desk/gen/order-fixed.hoon", "--json")).toMatchObject({
      status: 1,
      json: { source: { line: 26, arm: "+discount", a: "50", b: "10" } },
    }));

  it("passes over comments and moved arms", () => {
    const arms = ["++  double  |=(n=@ (mul 2 n))", "++  square  |=(n=@ (mul n n))"];
    const version = (name, ...lines) => scratch(name, ["|^  (double (square 3))", ...lines, "--"].join("\n"));
    expect(
      nockscope("diff", version("a.hoon", ...arms), version("b.hoon", ":: why", ...arms.toReversed())).status,
    ).toBe(0);
  });
});

onKernels(({ run }) => {
  it("names the arms of a core that stands in a lead core and uses its context", () => {
    const text = "[(make-k:secp256k1:secp:crypto 0v5 7) (de-purl:html 'http://a.b')]";
    const names = run(["profile", "--hoon", text, "--json"]).json.arms.map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(["+make-k:secp256k1:secp:crypto", "+apat:de-purl:html"]));
  });
}, hasZuse);
