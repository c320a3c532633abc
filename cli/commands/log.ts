import type { Command } from "commander";
import { inert } from "../../core/format.js";
import { startMachine } from "../../core/program.js";
import { drive } from "../../tracer/record/drive.js";
import { endingText } from "../../tracer/record/ending.js";
import { summarize } from "../../tracer/record/summary.js";
import { playTrace } from "../../tracer/replay/playback.js";
import { type EventSink, hooksFor } from "../../traces/events.js";
import { indentFor, LogWriter } from "../../traces/formats/log-writer.js";
import { examples, type Flags, limitsOf, withProgramFlags } from "../flags.js";
import { type Input, openInput, openTrace } from "../input/open.js";
import { loadRunnable } from "../input/program.js";
import { isUsedAsRecorded, logTree } from "../input/recorded.js";
import { note, warn, write } from "../output.js";
import { watched, withProgress } from "../process.js";
import { exitCodeOf } from "../report.js";

const BUFFERED = 1 << 16;

/** Gives how the run ended, if that is known. */
async function play(input: Input, flags: Flags, sink: EventSink) {
  if (input.kind === "log") {
    const tree = await logTree(input);
    tree.play(sink);
    tree.warnings.forEach(warn);
    return undefined;
  }
  if (isUsedAsRecorded(input, flags)) {
    const trace = openTrace(input);
    await withProgress("steps", playTrace(trace, sink));
    return trace.summary;
  }
  const { program, settings } = await loadRunnable(input, flags);
  const machine = startMachine(program, { ...settings, print: note });
  machine.hooks = hooksFor(sink);
  return summarize(machine, await watched("logging", limitsOf(flags), (options) => drive(machine, options)));
}

async function log(argument: string | undefined, flags: Flags & { tails?: boolean; hints?: boolean }): Promise<void> {
  let pending = "";
  const add = (line: string, depth: number) => {
    pending += `${indentFor(depth)}${line}\n`;
    if (pending.length < BUFFERED) return;
    write(pending);
    pending = "";
  };
  const input = openInput(argument, flags, ["program", "trace", "log"]);
  const summary = await play(input, flags, new LogWriter(add, flags)).finally(() => write(pending));
  if (summary?.limit) note(inert(endingText(summary)));
  if (summary) process.exitCode = exitCodeOf(summary);
}

export const logCommand = (parent: Command): Command =>
  withProgramFlags(parent.command("log [program|trace|log]").description("print the ENTER/EXIT log of a run"))
    .option("--tails", "add a line for each tail step")
    .option("--hints", "add a line for each hint and each jet miss")
    .addHelpText("after", examples("log -e '[41 4 0 1]'", "log run.ntrace --tails | less"))
    .action(log);
