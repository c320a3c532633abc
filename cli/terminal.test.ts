import { expect, it } from "vitest";
import { inTerminal } from "../test/terminal.js";

it("shows the crash with no key pressed, follows a resize, and gives the terminal back", async () => {
  const { terminal, child, exited, shows, isRestored } = inTerminal(["demo", "crash"]);
  await shows("crash: divide-by-zero");
  expect(terminal.buffer.active.type).toBe("alternate");
  terminal.resize(160, 48);
  child.resize(160, 48);
  await shows(/^ nockscope .{120,} depth 12\s*\n.*╭ Log/s);
  child.write("q");
  expect(await exited).toBe(0);
  await isRestored();
});

it("interrupts a run that never ends, and is restored after a signal", async () => {
  const { child, exited, shows, isRestored } = inTerminal(["debug", "-e", "[0 8 [1 9 2 10 [3 4 0 3] 0 1] 9 2 0 1]"]);
  await shows(/recording -e: .* steps/);
  child.write("\x1b");
  await shows("stopped: interrupted");
  child.kill("SIGTERM");
  await exited;
  await isRestored();
});

it("reports bad input outside the alternate screen", async () => {
  const { exited, shows, isRestored } = inTerminal(["debug", "-e", "[1"]);
  expect(await exited).toBe(2);
  await isRestored();
  await shows("this [ is never closed");
});
