import { describe, expect, it } from "vitest";
import { open } from "../test/screen.js";
import { bundled, debugged, fixture } from "../test/support.js";
import { typedProgram } from "../test/typed-program.js";
import { compareTrees } from "../tracer/diff/compare.js";
import { treeOfLog } from "../tracer/diff/sides.js";
import { Controller } from "./controller.js";
import { Store } from "./store.js";

const debug = (program, view) => open(async () => ({ session: await debugged(program) }), view);

describe("the Debug view", () => {
  it("opens on the crash, with its line, arms and reason", async () => {
    const screen = await (await debug(bundled("crash")))();
    for (const text of [
      "▶19    ?~  marks  (div sum count)",
      "+report",
      "+average",
      "+div",
      "crash: divide-by-zero (there is no axis 0)",
    ])
      expect(screen).toContain(text);
  });

  it("reaches the origin of the zero divisor in four keys", async () => {
    expect(await (await debug(bundled("crash")))("j", "j", "j", "w")).toMatch(/▶17 .*\[0 0\].*origin: the constant 0/s);
  });

  it("steps, goes to a call, folds, and shows atoms in hex", async () => {
    const press = await debug("[[255 1 2] 7 [4 0 2] 4 0 1]");
    expect(await press("s")).toMatch(/call #1 {2}step 1 of 5.*\*\[a 4 b\] → \+\*\[a b\].*\+1 256.*▶ >>> ENTER #1/s);
    expect(await press("n", "N")).toContain("step 0 of 5");
    expect(await press("g", "2", "\r", "f", "f")).toMatch(/call #2 .*\+2 0xff/s);
    expect(await press("g", "9", "\r")).toContain("there is no call #9");
    expect(await press("?")).toContain("step into, over, out");
  });

  it("shows faces, and the raw noun with one key", async () => {
    const press = await debug(typedProgram());
    expect(await press()).toMatch(/who=\['text' ~nec\].*marks=~\[3 4\]/s);
    expect(await press("r")).toMatch(/\+2 \[%text 1\]/);
  });

  it("breaks, evaluates with history, watches and bookmarks", async () => {
    const press = await debug(bundled("crash"));
    expect(await press("b", "+above", "\r", "C")).toContain("breakpoint: +above");
    expect(await press("p", "[0 13]", "\r", "p", "\x1b[A", "\r")).toMatch(/\n 90 *\n/);
    expect(await press("a", "[0 12]", "\r", "C")).toContain("[0 12] [89 0]");
    expect(await press("m", "\r", "<", "B", "\r")).toContain("[0 12] [89 0]");
    expect(await press("t", "\r")).toContain("5 calls of +above");
  });

  it("runs a what-if, and diffs it against the old run", async () => {
    const press = await debug("[[1 2] 7 [[0 3] 4 0 2] 4 0 3]");
    expect(await press("n", "j", "=", "40", "\r")).toContain("now in the new run, which gives 41");
    expect(await press("5")).toContain("passed a different subject");
  });

  it("keeps an escape sequence in a message off the screen", async () => {
    expect(await (await debug("[0 11 [%mean 1 'a\\1b[2Jb'] 0 0]"))()).toContain("crash: a\\1b[2Jb");
  });

  it("stops a long search on Esc", async () => {
    const store = new Store(
      { view: "debug", load: async () => ({ session: await debugged(bundled("long"), { level: "arm" }) }) },
      (error) => expect.unreachable(String(error)),
    );
    const controller = new Controller(store);
    await controller.idle;
    store.subscribe(() => store.state.busy?.startsWith("searching") && controller.press("escape"));
    for (const key of ["/", ..."op:12", "enter"]) controller.press(key);
    await controller.idle;
    expect(store.state.message.text).toBe("stopped searching");
  });
});

it("draws a flame graph that zooms, searches, lists and opens a call", async () => {
  const press = await debug(bundled("crash"), "flame");
  expect(await press("m", "/", "above", "\r")).toMatch(/"above" matches \d+%.*▏\+report.*▏\+above/s);
  expect(await press("\x1b[<0;5;5M", "z")).not.toContain("▏(top level)");
  expect(await press("t")).toMatch(/Callers.*\+report/s);
  expect(await press("\r")).toMatch(/▶ #\d+ +\+above/);
});

it("lists jets with a chart, and jumps to a miss", async () => {
  const press = await debug(bundled("crash"), "jets");
  expect(await press()).toMatch(/div .* sample handed back.*█.*lth/s);
  expect(await press("\r")).toContain("the first miss of a50/div");
});

it("opens a diff on its culprit, and another runtime's log on its lines", async () => {
  const [a, b] = await Promise.all(["ours", "wrong-increment"].map((name) => treeOfLog(fixture(`logs/${name}.log`))));
  expect(await (await open(async () => ({ comparison: compareTrees(a, b) }), "diff"))()).toMatch(
    /equal calls.*#55 op 4 → 0x2b07acbf ◆.*#55 op 4 → 0x63fe0375 ◆/s,
  );
  expect(await (await open(async () => ({ log: b })))("s", "n")).toMatch(/▶ *>>> ENTER call #2 /);
});
