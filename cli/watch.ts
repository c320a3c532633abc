import { type ChildProcess, spawn } from "node:child_process";
import { dirname, resolve } from "node:path";
import { isatty } from "node:tty";
import { refuse } from "../core/errors.js";
import { statOf } from "../disk/desk.js";
import { findProject } from "../disk/project.js";
import { readText } from "../disk/text.js";
import { watchSources } from "../disk/watch.js";
import type { Flags } from "./flags.js";
import { tell, write } from "./output.js";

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
  return [...new Set([...given, ...folders, ...scripts, ...(flags.scry === undefined ? [] : [flags.scry])])];
}

/** Runs this same command again after each save, until Ctrl-C. A save during a run ends that run. */
export function rerunOnSave(given: string[], flags: Flags): Promise<never> {
  if (given.includes("-")) refuse("--watch needs a file, since standard input can be read only once");
  const args = [...process.execArgv, ...process.argv.slice(1).filter((word) => word !== "--watch")];
  let child: ChildProcess | undefined;
  function start(): void {
    child?.removeAllListeners().kill("SIGKILL");
    if (isatty(1)) write("\x1b[2J\x1b[H");
    child = spawn(process.execPath, args, { stdio: ["ignore", "inherit", "inherit"] });
    child.on("exit", (code) => tell(`exit ${code}; waiting for a save, or Ctrl-C`));
  }
  watchSources(watchedPaths(given.length > 0 ? given : ["."], flags), start);
  process.on("exit", () => child?.kill("SIGKILL"));
  start();
  return new Promise(() => {});
}
