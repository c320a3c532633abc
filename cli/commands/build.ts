import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../core/errors.js";
import { duration, inert, inertLines, plural } from "../../core/format.js";
import { brokenLink } from "../../disk/desk.js";
import { onFile, shortestName } from "../../disk/files.js";
import { hoonFilesIn } from "../../disk/walk.js";
import type { BatchFlags } from "../batch/jobs.js";
import { findTargets, runBatch } from "../batch/pool.js";
import { examples, jobsOption, seconds, withBuildFlags, withSizeFlags } from "../flags.js";
import { EXIT, paint, say, sayJson } from "../output.js";
import { interrupt } from "../process.js";

interface FileResult {
  file: string;
  ok: boolean;
  error: string | null;
  ms: number;
}

/** A desk's `sys/` is the kernel, which `kernel build` compiles. */
const isKernelFolder = (folder: string): boolean => basename(folder) === "sys" && existsSync(join(folder, "hoon.hoon"));

const filesAt = (path: string): string[] =>
  brokenLink(path) === undefined && onFile("read", path, () => statSync(path)).isDirectory()
    ? hoonFilesIn(path, isKernelFolder)
    : [path];

async function build(paths: string[], flags: BatchFlags): Promise<void> {
  const startedAt = performance.now();
  const files = [...new Set(paths.flatMap(filesAt))];
  if (files.length === 0) throw new InputError(`there are no .hoon files in ${paths.join(", ")}`);
  const results = new Map<string, FileResult>();
  const reported = new Set<string>();
  const compiled = new Set<string>();
  let isLimited = false;
  const finish = (file: string, error: string | undefined, ms = 0) => {
    results.set(file, { file, ok: error === undefined, error: error ?? null, ms });
    if (error === undefined || flags.json) return;
    // Each error starts at the margin with its file, line and column, which is what an editor looks for.
    const errors = error
      .split(/\n(?=\S[^\n]*\.hoon:\d+:\d+: )/)
      .filter((each) => reported.size < reported.add(each).size);
    say(...errors.map(inertLines));
    if (!error.startsWith(shortestName(file))) say(paint("dim", `  so ${inert(file)} does not build`));
  };
  const targets = (await findTargets(files, flags, finish)).filter(({ path, workspace, nodes }) => {
    const flawed = nodes.find(({ header }) => header.flaw !== undefined);
    const known = flawed
      ? { error: `${flawed.file.name}:${flawed.header.flaw}` }
      : workspace.stamps.recall(nodes.at(-1)!.file);
    if (known) finish(path, known.error);
    return !known;
  });
  await runBatch("build", targets, flags, ({ kind, file }, result) => {
    for (const name of result.compiled) compiled.add(name);
    isLimited ||= result.isLimit === true;
    if (kind === "build") finish(file, result.error, result.ms);
  });
  const ordered = files.flatMap((file) => results.get(file) ?? []);
  const failed = ordered.filter(({ ok }) => !ok).length;
  if (flags.json) sayJson({ files: ordered, compiled: [...compiled] });
  else {
    const unfinished = files.length > ordered.length ? `, ${files.length - ordered.length} not reached` : "";
    const work = `${plural(compiled.size, "file")} compiled, in ${duration(performance.now() - startedAt)}`;
    say(...(failed > 0 ? [""] : []), `${ordered.length - failed} built, ${failed} failed${unfinished} (${work})`);
  }
  process.exitCode = isLimited || interrupt.flag[0] ? EXIT.limit : failed > 0 ? EXIT.badInput : EXIT.ok;
}

export const buildCommand = (parent: Command): Command =>
  withSizeFlags(
    withBuildFlags(
      parent.command("build <file|dir...>").description("compile Hoon files, and report each error with its place"),
    )
      .optionsGroup("Limits (exit 3):")
      .option("--timeout <seconds>", "give up on a file after this long", seconds),
  )
    .optionsGroup("Options:")
    .addOption(jobsOption())
    .option("--json", "print one JSON object")
    .addHelpText("after", examples("build desk", "build desk/app/chat.hoon --desk desk --desk urbit/pkg/base-dev"))
    .action(build);
