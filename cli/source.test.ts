import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { tree } from "../test/hosts.js";
import { hasZuse, onKernels } from "../test/kernels.js";
import { BIN, ENV, fixture, scratch } from "../test/support.js";
import { inTerminal } from "../test/terminal.js";

const TEST_LIBRARY = '|%\n++  expect-eq  |=([a=vase b=vase] ^-(tang ?:(=(q.a q.b) ~ ~[leaf+"they differ"])))\n--';

function desk() {
  const folder = tree({ "lib/test.hoon": TEST_LIBRARY });
  cpSync(fixture("cases/desk"), folder, { recursive: true });
  return folder;
}

onKernels(({ run, env }) => {
  it.each([
    ["=/  n  5\n?<  (gth n 1)\n~", "?< failed: (gth n 1) is true, with n=5"],
    ["=/  tag=@tas  %c\n?+  tag  !!\n  %a  1\n==", "?+ has no case for tag=%c"],
    ["=/  n  5\n?:(=(n 5) !! ~)", "!! was reached"],
    ["(need `(unit @)`~)", "+need was given ~"],
    ["=/  two  [a=1 b=2]\n?>(=(a b):two ~)", "?> failed: =(a b):two is false, with a=1 b=2"],
  ])("words the crash of %j", (hoon, reason) =>
    expect(run(["run", "--hoon", hoon, "--json"]).json.crash.reason).toBe(reason),
  );

  it("has the frames and variables of a crash in the report and in JSON", () => {
    const [file, trace] = [fixture("cases/messages/assertion.hoon"), scratch("assertion.ntrace")];
    expect(run(["run", file]).stderr).toMatch(
      /^crash: \?> failed: .* have=20 want=40.*\+take .*:5\n +have=20\n +want=40/s,
    );
    const { crash } = run(["record", file, "-o", trace, "--json"]).json;
    const own = crash.frames.filter((frame) => frame.file?.endsWith("assertion.hoon"));
    expect(own.map(({ name, line }) => `${name} ${line}`)).toEqual([
      "assertion.hoon 8",
      "gate at assertion.hoon:8 8",
      "+take 5",
    ]);
    expect(run(["show", trace, "--json"]).json.crash).toEqual(crash);
    expect(run(["show", trace, "--call", String(crash.call), "--json"]).json.variables).toEqual([
      { name: "have", type: "@ud", value: "20" },
      { name: "want", type: "@ud", value: "40" },
    ]);
  });

  it("names gates in a profile as the stack does", () => {
    const { arms } = run(["profile", fixture("cases/desk/gen/helpers.hoon"), "--json"]).json;
    expect(arms.filter(({ name }) => /^(cell|diagonal)$/.test(name)).map(({ calls }) => calls)).toEqual([2, 2]);
  });

  it("runs again after a save", async () => {
    const file = join(tree({ "sum.hoon": "(add 20 1)" }), "sum.hoon");
    const child = spawn(process.execPath, [BIN, "run", file, "--watch"], { env: { ...ENV, ...env } });
    onTestFinished(() => child.kill());
    let printed = "";
    child.stdout.on("data", (text) => (printed += text));
    await expect.poll(() => printed, { timeout: 60_000 }).toBe("21\n");
    writeFileSync(file, "(add 20 22)");
    await expect.poll(() => printed, { timeout: 60_000 }).toBe("21\n42\n");
  });

  it.each([0, 200, 2000])("answers a save %i ms after a start from the cache, while it warms up", async (pause) => {
    const file = join(tree({ "sum.hoon": "(add 20 1)" }), "sum.hoon");
    run(["run", file]);
    const child = spawn(process.execPath, [BIN, "run", file, "--watch"], { env: { ...ENV, ...env } });
    onTestFinished(() => child.kill());
    let printed = "";
    child.stdout.on("data", (text) => (printed += text));
    await once(child.stderr, "data");
    await setTimeout(pause);
    writeFileSync(file, `(add 20 22)  ::  ${file}`);
    await expect.poll(() => printed, { timeout: 60_000 }).toBe("21\n42\n");
  });

  it("keeps nothing stale from one save to the next", async () => {
    const folder = tree({ "gen/sum.hoon": "/+  part\n(add 20 part)", "lib/part.hoon": "1" });
    const child = spawn(process.execPath, [BIN, "run", join(folder, "gen/sum.hoon"), "--watch"], {
      env: { ...ENV, ...env },
    });
    onTestFinished(() => child.kill());
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
    for (const [text, expected] of [
      [undefined, "21"],
      ["nosuch", "-find.nosuch"],
      ["300", "320"],
    ]) {
      printed = "";
      if (text) writeFileSync(join(folder, "lib/part.hoon"), text);
      await expect
        .poll(() => printed.includes(expected) && printed.includes("waiting for a save"), { timeout: 60_000 })
        .toBe(true);
    }
  });
});

onKernels(({ run, env }) => {
  it("opens a failing test on its line, survives a bad edit, and sees the test pass", async () => {
    const cwd = desk();
    const [, command] = /debug it with: nockscope (.*test-send.*)/.exec(
      run(["test", "tests/ledger.hoon"], { cwd }).stdout,
    );
    // It is given +line and the file. Its first edit moves the line and breaks it, and its second mends it.
    const editor = scratch(
      "editor",
      `#!/bin/sh\nsed -e "\${1#+}{s/thirty/30/;s/(31)/(thirty)/;}" "$2" | awk 'NR == 3 && !/::/ { print "::" } 1' > "$2.new"\nmv "$2.new" "$2"\n`,
    );
    chmodSync(editor, 0o755);
    const { child, shows, exited } = inTerminal(command.split(" "), {
      cwd,
      env: { ...env, EDITOR: editor, VISUAL: "" },
    });
    await shows(/●▶13 /);
    child.write("\x05");
    await shows(/▶14 .*-find.thirty/s);
    child.write("\x05");
    await shows(/●▶14 .*!>\(30\).*ran again: the test passes/s);
    child.write("q");
    expect(await exited).toBe(0);
  });

  it("lists an agent's events, and debugs the one that is chosen", async () => {
    const args = ["debug", "app/till.hoon", "--events", "day.events"];
    const { child, shows } = inTerminal(args, { cwd: fixture("examples/agents"), env });
    await shows(/till, event 8/);
    child.write("6");
    await shows(/Events: 14.*8 {2}leave \/sales +ok/s);
    child.write("<j\r");
    await shows(/till, event 1 .*▶1\d .*\+on-load/s);
  });
}, hasZuse);
