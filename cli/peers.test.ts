import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { onKernels } from "../test/kernels.js";
import { BIN, nockscope, ROOT, scratch } from "../test/support.js";

const node = (script, ...args) => `"${process.execPath}" "${ROOT}/test/${script}.mjs" ${args.join(" ")}`;
const small = (fault) => node("small-runtime", fault);
const conform = (fault, ...more) =>
  nockscope(["conform", "--against", small(fault), "--keep-alive", "--json", ...more]);
const against = (program, command, ...more) => nockscope(["diff", "-e", program, "--against", command, ...more]);
const DECREMENT = "8 [1 0] 8 [1 6 [5 [0 7] 4 0 6] [0 6] 9 2 [0 2] [4 0 6] 0 7] 9 2 0 1";

describe("conform", () => {
  it("finds nothing in a sound runtime, and counts its shallow stack as a limit", () => {
    const { status, json } = conform("none");
    expect([status, json.failures, json.tried > 500]).toEqual([0, [], true]);
    expect(json.opcodes.filter(({ limits }) => limits > 0)).toHaveLength(2);
  });

  it("finds nothing in our own runtime", () =>
    expect(nockscope(["conform", "--against", node("jam-runtime"), "--keep-alive", "--send", "jam"]).status).toBe(0));

  it.each([
    ["wraps", { opcode: 4, program: "[0 4 1 18446744073709551615]", ours: "18446744073709551616", theirs: "0" }],
    ["truthy", { opcode: 6, program: "[0 6 [1 2] [1 0] 1 0]", kind: "no crash" }],
    ["no-clue", { opcode: 11, program: "[0 11 [1 0 0] 1 0]", ours: "crash" }],
  ])("gives one small program for the fault %s", (fault, failure) =>
    expect(conform(fault)).toMatchObject({ status: 1, json: { failures: [failure] } }),
  );

  it("tells a death from a crash, and blames no other opcode for it", () => {
    const { failures } = conform("dies", "--programs", "30").json;
    expect(failures[0]).toMatchObject({ kind: "died", theirs: "the runtime died (SIGSEGV)" });
    expect(new Set(failures.map(({ opcode }) => opcode))).toEqual(new Set([6]));
  });

  it("saves programs that show the fault again", () => {
    const folder = scratch("repros");
    expect(new Set(conform("no-edit", "--repro", folder).json.failures.map(({ opcode }) => opcode))).toEqual(
      new Set([10]),
    );
    expect(nockscope(["diff", `${folder}/${readdirSync(folder)[0]}`, "--against", small("no-edit")]).status).toBe(1);
  });
});

describe("diff --against", () => {
  it.each(["false {}", "echo no such thing; exit 9", "no-such-command"])(
    "refuses %s, with what it printed",
    (command) =>
      expect(against("[41 0 2]", command)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/exited with \d+ and printed( nothing|:\n.*no.such)/),
      }),
  );

  it.each([
    ["text", small("none")],
    ["the text itself", small("none"), "--send", "argument"],
    ["standard input", `${small("none")} "$(cat)" # {}`],
    ["a jam, and takes one", `"${process.execPath}" "${BIN}" run {} | "${process.execPath}" "${BIN}" noun - --to jam`],
  ])("sends %s", (_how, ...command) => expect(against(`[9 ${DECREMENT}]`, ...command).status).toBe(0));

  it("does not call an overflow a crash, or the same", () => {
    for (const program of [`[5000 ${DECREMENT}]`, `[5000 7 [${DECREMENT}] 0 2]`])
      expect(against(program, small("none"))).toMatchObject({
        status: 3,
        stderr: expect.stringContaining("out of stack"),
      });
  });

  it("keeps a death a death while it shrinks", () =>
    expect(against(`[9 ${DECREMENT}]`, small("dies"), "--json").json).toMatchObject({
      kind: "died",
      formula: "[6 [1 1] [1 0] 1 0]",
    }));
});

onKernels(({ run, kernel, env }) => {
  it("tries a small interpreter on Hoon, by pruning the subject", () => {
    const diff = (fault) =>
      run(["diff", "--hoon", "(add 3 (lent ~[1 2]))", "--against", small(fault), "--keep-alive", "--json"]);
    expect(diff("none").json.same).toBe(true);
    expect(diff("no-edit").json.formula).toMatch(/^\[10 /);
  });

  it("sends a jet its edge cases", () => {
    const check = (label) =>
      run(
        ["conform", "--against", node("jam-runtime", label), "--keep-alive", "--send", "jam", "--json"].concat([
          "--kernel",
          env.NOCKSCOPE_KERNEL,
          "--only",
          "add",
        ]),
      );
    expect(check("").json).toMatchObject({
      failures: [],
      jets: expect.arrayContaining([expect.objectContaining({ isMissing: false })]),
    });
    const label = `k${kernel.version}/one/add`;
    expect(check(label).json.failures).toMatchObject([{ jet: label, kind: "product" }]);
  });
});
