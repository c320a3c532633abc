import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { BIN, ENV, fixture, nockscope, ROOT, scratch } from "../test/support.js";
import { Trace } from "../traces/store/trace.js";

const [CRASH, MISMATCH, LONG] = ["crash", "mismatch", "long"].map((name) => fixture(`programs/${name}.jam`));
const LOGGED = fixture("logs/program.nock");

function recorded(...args) {
  const path = scratch("run.ntrace");
  nockscope(["record", ...args, "-o", path]);
  return path;
}

describe("run", () => {
  it("takes a program in every form", () => {
    const jam = nockscope(["noun", "-e", "[41 4 0 1]", "--to", "jam"], { encoding: "buffer" }).stdout;
    const forms = [
      ["-e", "[41 4 0 1]"],
      ["--subject", "41", "-e", "[4 0 1]"],
      [scratch("a.txt", jam)],
      ["-e", `0x${Buffer.from(jam).reverse().toString("hex")}`],
      ["-"],
    ];
    for (const args of forms)
      expect(nockscope(["run", ...args], { input: "[41 4 0 1]" })).toMatchObject({ status: 0, stdout: "42\n" });
    expect(nockscope(["run", LOGGED, "--json"]).json).toMatchObject({
      outcome: "ok",
      product: "[[3 2 1 0 0] 6 0]",
      mug: "0x65c40837",
      steps: 104,
      calls: 85,
    });
  });

  it("shows a crash at its line", () => {
    expect(nockscope(["run", CRASH])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/divide-by-zero.*19 \|.*\n {3}\| {14}\^{15}\n.*in the report/s),
    });
  });

  it("falls back to the stepper where code generation is forbidden", () => {
    expect(
      nockscope(["run", fixture("programs/memo.jam"), "--json"], { node: ["--disallow-code-generation-from-strings"] })
        .json.mug,
    ).toBe("0x7e3c3d1a");
  });
});

it.each([
  [["run", "-e", "[1 [2"], "-e:1:4: this [ is never closed"],
  [["run", scratch("empty", "")], "1:1: the file is empty"],
  [["run", scratch("cut.jam", readFileSync(CRASH).subarray(0, 500))], /: bit \d+: the jam is cut/],
  [["run", "missing.jam"], "cannot read missing.jam: no such file"],
  [["run", "a\x1b[2J"], "a\\1b[2J"],
  [["run", CRASH, "--no-jet", "dce"], "no jet called dce"],
  [["run", CRASH, "--max-steps", "x"], "whole number"],
  [["run", "--hoon", "1"], /Hoon needs a kernel.*nockscope kernel add https/s],
  [["debug", CRASH], /needs a terminal.*show.*log/],
  [["show", CRASH], "is not a trace or a log"],
  [["record", CRASH, "-o", "/no/such/folder/x"], "cannot write /no/such/folder/x"],
  ...(existsSync("/dev/full") ? [[["record", CRASH, "-o", "/dev/full"], "the disk is full"]] : []),
])("refuses %j with exit 2 and a clear message", (args, message) => {
  const { status, stderr } = nockscope(args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^nockscope: (?!.*\n +at )/s)]);
  expect(stderr).toMatch(message);
});

describe("a limit ends a run with exit 3, under a cap on memory and time", () => {
  const RECURSION = "[0 8 [1 4 9 2 0 1] 9 2 0 1]";
  const LIST = "[0 8 [1 9 2 10 [3 [1 0] 0 3] 0 1] 9 2 0 1]";
  const BEX =
    "[0 7 [11 [%fast 1 [%a 50] [1 0] 0] 1 [0 1] %a50] 9 2 10 [6 1 1099511627776] 11 [%fast 1 %bex [0 7] 0] [1 0 0] [1 0] 0 1]";
  it.each([
    [[LONG, "--max-steps", "1000000"], "--max-steps"],
    [["-e", "[0 8 [1 9 2 10 [3 4 0 3] 0 1] 9 2 0 1]", "--timeout", "0.2"], "--timeout"],
    [["-e", RECURSION, "--max-depth", "100000"], /--max-depth.*x 100,00\d/s],
    [["-e", "[0 8 [1 4 9 2 10 [3 4 0 3] 0 1] 9 2 0 1]"], "--max-memory"],
    [["-e", LIST], "--max-memory"],
    [["-e", BEX], "--max-atom"],
    [["-e", BEX.replaceAll("bex", "reap").replace("1099511627776", "1099511627776 0")], "--max-memory"],
    [[CRASH, "--max-input", "1kb"], "--max-input"],
  ])("%j", (args, flag) => {
    const { status, stderr } = nockscope(["run", ...args], { node: ["--max-old-space-size=256"], timeout: 60_000 });
    expect(stderr).toMatch(flag);
    expect(status).toBe(3);
  });
});

describe("log", () => {
  it("gives the shared log, from a program, a trace and another log", () => {
    for (const input of [LOGGED, recorded(LOGGED), fixture("logs/noisy.log")])
      expect(nockscope(["log", input]).stdout).toBe(readFileSync(fixture("logs/ours.log"), "utf8"));
  });

  it("ends quietly when its reader goes", () => {
    expect(
      execSync(
        `("${process.execPath}" "${BIN}" log "${LONG}"; echo $? >&3) 2>&3 | head -n 1 >&3`.replace(
          /^(.*)$/,
          "{ $1; } 3>&1",
        ),
        { encoding: "utf8" },
      ),
    ).toMatch(/^>>> ENTER call #0 [^\n]*\n0\n$/);
  });
});

describe("record and show", () => {
  it("show a call with its nouns, and the origin of a value", () => {
    const trace = recorded("-e", "[41 7 [4 0 1] [0 1] 1 5]");
    expect(nockscope(["show", trace, "--call", "3", "--origin", "1", "--json"]).json).toMatchObject({
      call: 3,
      depth: 1,
      opcode: 0,
      subject: "42",
      formula: "[0 1]",
      product: "42",
      subjectMug: "0x643849c6",
      origin: [{ kind: "increment", call: 1 }, { kind: "input" }],
    });
  });

  it("leave an existing file alone when the run cannot start", () => {
    const path = scratch("kept.ntrace", "precious");
    expect(nockscope(["record", "-e", "[1", "-o", path]).status).toBe(2);
    expect(readFileSync(path, "utf8")).toBe("precious");
  });

  it("report a flipped bit with its place", () => {
    const bytes = readFileSync(recorded(CRASH));
    bytes[bytes.length - 9] ^= 4;
    expect(nockscope(["show", scratch("bad.ntrace", bytes)])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/at byte [\d,]+ is damaged/),
      stdout: expect.stringContaining("393 steps"),
    });
  });

  async function stopped(signal, afterMs) {
    const path = scratch("stopped.ntrace");
    const child = spawn(process.execPath, [BIN, "record", LONG, "--level", "step", "-o", path], {
      stdio: "ignore",
      env: ENV,
    });
    while (!existsSync(path)) await sleep(2);
    await sleep(afterMs);
    child.kill(signal);
    return { path, status: (await once(child, "exit"))[0] };
  }

  it("leave a whole trace after Ctrl-C", async () => {
    const { path, status } = await stopped("SIGINT", 200);
    expect([status, nockscope(["show", path, "--json"]).json]).toMatchObject([
      3,
      { complete: true, limit: { kind: "interrupt" } },
    ]);
  });

  it("leave 100 traces that open after 100 kills", async () => {
    for (let round = 0; round < 50; round++) {
      for (const { path } of await Promise.all(
        [0, 1].map((half) => stopped("SIGKILL", ((round * 2 + half) * 37) % 200)),
      )) {
        const trace = new Trace(path);
        expect([trace.isComplete, trace.file.damage, trace.recipe.program.name]).toEqual([
          false,
          undefined,
          "long.jam",
        ]);
        for (const chunk of trace.eventChunks) expect(trace.events(chunk).kinds.length).toBeGreaterThan(0);
        trace.close();
      }
    }
  });
});

describe("jets --verify", () => {
  it("names mod with a divisor of 7, and saves a program that shows it", () => {
    const repro = scratch("repro.jam");
    const { status, json } = nockscope(["jets", MISMATCH, "--verify", "--json", "--repro", repro]);
    expect([status, json.mismatches]).toMatchObject([1, [{ name: "a50/mod", sample: "[100 7]", jet: "2", nock: "3" }]]);
    expect([[], ["--no-jet", "mod"]].map((flags) => nockscope(["run", repro, ...flags]).stdout)).toEqual([
      "2\n",
      "3\n",
    ]);
  });

  it("passes sort.jam, and calls a check past its budget undecided", () => {
    expect(nockscope(["jets", fixture("programs/sort.jam"), "--verify"]).status).toBe(0);
    expect(nockscope(["jets", MISMATCH, "--verify", "--budget", "3", "--json"]).json).toMatchObject({
      passed: 0,
      undecided: 12,
      mismatches: [],
    });
  });
});

describe("diff", () => {
  it("finds the call of mod between two recordings, and its repro disagrees the same way", () => {
    const repro = scratch("repro.nock");
    const { status, json } = nockscope([
      "diff",
      recorded(MISMATCH),
      recorded(MISMATCH, "--no-jet", "mod"),
      "--repro",
      repro,
      "--json",
    ]);
    expect([status, json]).toMatchObject([1, { same: false, jet: "a50/mod", axis: "1" }]);
    expect([[], ["--no-jet", "mod"]].map((flags) => nockscope(["run", repro, ...flags]).stdout)).toEqual([
      "2\n",
      "3\n",
    ]);
  });

  it("calls runs that differ only in jets the same", () => {
    expect(nockscope(["diff", CRASH, "--b=--no-jets", "--json"]).json).toMatchObject({
      same: true,
      tolerated: expect.arrayContaining(["jets"]),
    });
  });

  const against = (opcode, ...more) =>
    nockscope(
      [
        "diff",
        LOGGED,
        "--against",
        `"${process.execPath}" "${ROOT}/test/reference.mjs" ${opcode} {}`,
        "--json",
        ...more,
      ],
      { env: { TMPDIR: awkwardFolder } },
    );
  const awkwardFolder = scratch("a b;$(false)'");
  execSync('mkdir "$FOLDER"', { env: { ...ENV, FOLDER: awkwardFolder } });

  it.each(["2", "3", "4", "5", "6", "8", "9", "10", "11"])("--against homes in on a faulty opcode %s", (opcode) => {
    const { formula } = against(opcode).json;
    expect(formula).toMatch(new RegExp(`^\\[${opcode} `));
    expect(formula.split(" ").length).toBeLessThan(12);
  });

  it("--against agrees with a sound runtime, and gives up on a slow one", () => {
    expect(against("none").json.same).toBe(true);
    expect(nockscope(["diff", LOGGED, "--against", "sleep 60; : {}", "--against-timeout", "0.2"]).status).toBe(3);
  });

  it("--profile ranks the arm that changed, and --fail-over fails on it", () => {
    const svg = scratch("diff.svg");
    const { status, json } = nockscope([
      "diff",
      "--profile",
      MISMATCH,
      "--b=--no-jet add",
      "--fail-over",
      "5%",
      "--json",
      "-o",
      svg,
    ]);
    expect([status, json.arms[0].name, statSync(svg).size > 0]).toEqual([1, "+add", true]);
    expect(nockscope(["diff", "--profile", MISMATCH, MISMATCH, "--fail-over", "5%"]).status).toBe(0);
  });
});
