import { type ChildProcess, spawn } from "node:child_process";
import { dirname, resolve } from "node:path";
import { isatty } from "node:tty";
import { refuse } from "../core/errors.js";
import { statOf } from "../disk/desk.js";
import { findProject } from "../disk/project.js";
import { readText } from "../disk/text.js";
import { watchSources } from "../disk/watch.js";
import type { Flags } from "./flags.js";
import { EXIT, tell, write } from "./output.js";

/** The files and folders that a command's result depends on. */
export function watchedPaths(given: string[], flags: Flags): string[] {
  const scripts = flags.orders?.flatMap(({ flag, text }) => (flag === "events" ? text : [])) ?? [];
  const folders = given.flatMap((path) => {
    const isFolder = statOf(path)?.isDirectory();
    if (!isFolder && !path.endsWith(".hoon")) return [];
    return findProject(
      isFolder ? resolve(path) : dirname(resolve(path)),
      isFolder || !statOf(path) ? "" : readText(path),
      flags,
    ).folders;
  });
  return [...new Set([...given, ...folders, ...scripts, ...[flags.scry ?? [], flags.jets ?? []].flat()])];
}

/** What a process keeps only grows, so it is replaced now and then. */
const MOST_RUNS = 100;

/**
 * Runs this same command again after each save, until Ctrl-C. It runs in a child, which keeps the kernel and its
 * compiled code for the next time. A save during a run ends that child.
 */
export function rerunOnSave(given: string[], flags: Flags): Promise<never> {
  if (given.includes("-")) refuse("--watch needs a file, since standard input can be read only once");
  const args = [...process.execArgv, ...process.argv.slice(1).filter((word) => word !== "--watch")];
  let child: ChildProcess | undefined;
  let [runs, isIdle] = [0, false];
  const finished = (code: unknown) => tell(`exit ${code}; waiting for a save, or Ctrl-C`);
  function start(): void {
    if (isatty(1)) write("\x1b[2J\x1b[H");
    if (isIdle && ++runs < MOST_RUNS) child!.send("again");
    else {
      child?.removeAllListeners().kill("SIGKILL");
      runs = 0;
      const env = { ...process.env, NOCKSCOPE_WATCHED: "1" };
      child = spawn(process.execPath, args, { env, stdio: ["ignore", "inherit", "inherit", "ipc"] });
      child.on("message", (code) => {
        // A module cannot be loaded twice, and a fault of ours may have left anything behind.
        isIdle = flags.jets === undefined && code !== EXIT.internal;
        finished(code);
      });
      child.on("exit", (code) => {
        if (!isIdle) finished(code);
        isIdle = false;
      });
    }
    isIdle = false;
  }
  watchSources(watchedPaths(given.length > 0 ? given : ["."], flags), start);
  process.on("exit", () => child?.kill("SIGKILL"));
  start();
  return new Promise(() => {});
}

/** The child's side. `command` gives its exit code. */
export async function runWhenTold(command: () => Promise<number>): Promise<void> {
  const { Workspace } = await import("./input/workspace.js");
  let isSaved = false;
  let warmingUp: Promise<void> | undefined;
  const run = async () => {
    isSaved = true;
    await warmingUp;
    process.exitCode = undefined;
    Workspace.forgetFiles();
    process.send!(await command());
    isSaved = false;
    warmingUp = Workspace.warmUp(() => isSaved);
  };
  process.on("message", run).on("disconnect", () => process.exit());
  await run();
}
