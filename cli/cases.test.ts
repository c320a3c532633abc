import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { onKernels } from "../test/kernels.js";
import { fixture, nockscope, scratch } from "../test/support.js";

const cwd = fixture("cases");

onKernels(({ kernel, run }) => {
  const nockscope = (...args) => run(args, { cwd });

  it.each([
    [["answers/own-add.hoon"], "[1 65.536]"],
    [["answers/own-sub.hoon"], "0"],
    [["answers/own-dec/gen/table.hoon"], "4.998"],
    [["--hoon", "(mole |.(!<(@ud !>(~nec))))"], "~"],
    [["messages/spot-loop.hoon"], "17.999.997.000.000"],
    [["--hoon", "=/(a=@H 1 ^-(@I a))"], "1"],
    [["answers/memo-scry.hoon", "--scry", "answers/memo.scry"], "[42 [%0 product=7]]"],
    [["--hoon", "(mink [0 10 [0 1 1] 12 [1 7] 1 %a 0] |=(^ ~))"], "[%2 trace=~]"],
    [["--hoon", "^~((mul 1.000 100.000))", "--max-steps", "1000"], "100.000.000"],
  ])("run %j gives %s", (args, product) => expect(nockscope("run", ...args).stdout).toBe(`${product}\n`));

  it("fails the test of a user's own wrong +dec", () => expect(nockscope("test", "answers/own-dec").status).toBe(1));

  it("gives a label's jet to the kernel's gate alone", () =>
    expect(nockscope("run", "--hoon", "=/  own  =>(..add ~%(%add ..add ~ |=([a=@ b=@] a)))\n(own 1 2)").stdout).toBe(
      "1\n",
    ));

  it("refuses a cord as a number", () =>
    expect(nockscope("run", "--hoon", "^-(@ud 'a')").stderr).toContain("nest-fail"));

  it("hashes a salt as the kernel does", () =>
    expect(nockscope("run", "--hoon", "(shas 1 507)", "--json").json.mug).toBe(
      kernel.version > 138 ? "0x037ea640" : "0x49d7444b",
    ));

  it("runs the trap of a failing +mule once", () =>
    expect(nockscope("run", "answers/nested-mule.hoon").stderr).toBe("deepest\n"));

  it("crashes where +bend does", () => expect(nockscope("run", "answers/bend.hoon").status).toBe(1));

  it("leaves the trace that the Nock of +sub does", () => {
    const { stdout } = nockscope("run", "answers/sub-trace.hoon");
    expect(stdout).toBe(
      kernel.mug === 0x2a2274c9
        ? "1.089.293.385\n"
        : nockscope("run", "answers/sub-trace.hoon", "--no-jet", "sub").stdout,
    );
  });

  it("says so when that trace is too long to make", () =>
    expect(nockscope("run", "--hoon", "-:(mule |.((sub ~2000.1.1 ~2001.1.1)))")).toMatchObject({
      stdout: "%.n\n",
      stderr: expect.stringContaining("as on a ship"),
    }));

  describe.each([
    ["a folded constant", ["--hoon", "::\n^~((dec 90.000.000.000))"], "--hoon:2:"],
    ["an argument", ["--hoon", "|=(a=@ a)", "--arg", "(dec 90.000.000.000)"], "--arg:"],
    ["an import", ["--hoon", "/+  slow\nslow", "--desk", "limits"], "slow.hoon:2:"],
  ])("%s", (_name, args, place) => {
    it("is quick with its jet", () => expect(nockscope("run", ...args).stdout).toBe("89.999.999.999\n"));
    it.each([
      ["--max-steps", "1000000"],
      ["--timeout", "4"],
    ])("is reached by --no-jet, and stopped by %s", (...limit) =>
      expect(nockscope("run", ...args, "--no-jet", "dec", ...limit)).toMatchObject({
        status: 3,
        stderr: expect.stringContaining(place),
      }),
    );
  });

  it("stops a compile that has no end, at its line", () =>
    expect(nockscope("run", "messages/endless-compile.hoon", "--timeout", "20")).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/endless-compile.hoon:\d+:\d+: stopped/),
    }));

  it("shows an error on line 1,201", () =>
    expect(nockscope("run", scratch("long.hoon", `${"::\n".repeat(1200)}(add 1 foo)`)).stderr).toContain(
      "1201 | (add 1 foo)",
    ));

  it("takes the folder above tests/ for the desk", () =>
    expect(nockscope("test", "limits/tests/lib/any.hoon").status).toBe(0));
});

it("stops by itself on an exact loop", () =>
  expect(nockscope(["run", "-e", "[[[9 2 0 1] 0] 9 2 0 1]"])).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("endless loop"),
  }));

it("shows the text in a tang", () =>
  expect(nockscope(["noun", "messages/tang.noun", "--atoms", "auto"], { cwd }).stdout).toContain(
    '[%leaf "bad token"]',
  ));

it("marks the priority of a %slog", () =>
  expect(nockscope(["run", "-e", "[0 11 [%slog 1 3 'x'] 1 0]"]).stderr).toBe(">>> x\n"));

it("matches an empty segment of a scry's path", () =>
  expect(nockscope(["run", "-e", "[0 12 [1 0] 1 %a 0 0]", "--scry", scratch("a.scry", "[/a/$ 7]")]).stdout).toBe(
    "7\n",
  ));

it("reads a profile of Vere's with any bytes in a name", () => {
  const text = '[{"cat": "nock", "name": "a\xff\x01", "ph": "X", "ts": 1, "dur": 50},\n';
  expect(nockscope(["profile", scratch("vere.json", Buffer.from(text, "latin1")), "--json"]).json.ms).toBe(0.05);
});

it.each([
  [[0, 1, 0, 0, 0, 12, 10], "1\n"],
  [[0, 1, 0, 0, 0, 12, 0, 1, 0, 0, 0, 41, 13, 10], "[1 [0 0] 0]\n"],
])("reads the newt frames %j", (bytes, noun) =>
  expect(nockscope(["noun", scratch("newt", Buffer.from(bytes))]).stdout).toBe(noun),
);

it("says when an inferred jet has fired", () => {
  const run = (...flags) => nockscope(["run", fixture("traces/version-1-jets.nock"), ...flags]).stderr;
  expect(run()).toMatch(/^nockscope: the jets of \+dec were inferred.*\n$/);
  expect(run("--strict-jets")).toBe("");
});

it("fires no jet under a root that it does not know", () => {
  const text = readFileSync(fixture("traces/version-1-jets.nock"), "utf8").replaceAll("138", "134");
  expect(nockscope(["run", "-e", text]).stdout).toBe("[0 [1 0] 499]\n");
});
