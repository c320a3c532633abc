import { spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";
import { expect, onTestFinished } from "vitest";
import { BIN, ENV, ROOT } from "./support.js";

/** Runs the built command in a pseudo-terminal of 80x24. */
export function inTerminal(args, { cwd = ROOT, env = {} } = {}) {
  const terminal = new xterm.Terminal({ cols: 80, rows: 24, allowProposedApi: true });
  const child = spawn(process.execPath, [BIN, ...args], {
    cols: 80,
    rows: 24,
    cwd,
    env: { ...ENV, TERM: "xterm-256color", CI: "true", ...env },
  });
  onTestFinished(() => child.kill("SIGKILL"));
  child.onData((data) => terminal.write(data));
  const exited = new Promise((resolve) => child.onExit(({ exitCode }) => resolve(exitCode)));
  const screen = () =>
    Array.from({ length: terminal.rows }, (_, row) => terminal.buffer.active.getLine(row).translateToString(true)).join(
      "\n",
    );
  const shows = (pattern) => expect.poll(screen, { timeout: 90_000 }).toMatch(pattern);
  const isRestored = () => expect.poll(() => terminal.buffer.active.type).toBe("normal");
  return { terminal, child, exited, shows, isRestored };
}
