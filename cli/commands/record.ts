import { type Command, Option } from "commander";
import { duration, inert, plural } from "../../core/format.js";
import { endingText } from "../../tracer/record/ending.js";
import { record } from "../../tracer/record/record.js";
import { replayedCrash } from "../../tracer/session/crash.js";
import { count, examples, type Flags, limitsOf, withProgramFlags } from "../flags.js";
import { openInput, refuseOverwritingInput } from "../input/open.js";
import { loadRunnable } from "../input/program.js";
import { note, say, sayJson, shellWord, warn } from "../output.js";
import { watched } from "../process.js";
import { exitCodeOf } from "../report.js";

interface RecordFlags extends Flags {
  output: string;
  level: "auto" | "step" | "arm";
  tail?: number;
}

export const warnOfKeys = (trace: string): void =>
  warn(
    `${trace} holds the state of a ship or an app, with any keys in it. Only you can read it; think before you share it`,
  );

async function recordProgram(argument: string | undefined, flags: RecordFlags): Promise<void> {
  const { output, level, tail } = flags;
  const { program, settings } = await loadRunnable(openInput(argument, flags, ["program", "trace"]), flags);
  refuseOverwritingInput(argument, output);
  const { summary: recorded, bytes } = await watched("recording", limitsOf(flags), (options) =>
    record(program, output, settings, { ...options, level, tail, print: note }),
  );
  const summary = recorded.crash && program.hoon ? replayedCrash(recorded, program, settings).summary : recorded;
  if (program.event?.isSecret) warnOfKeys(output);
  process.exitCode = exitCodeOf(summary);
  if (flags.json) return sayJson({ ...summary, file: output, bytes });
  const counts = `${plural(summary.steps, "step")} and ${plural(summary.calls, "call")} in ${duration(summary.ms)}`;
  say(
    inert(endingText(summary)),
    `recorded ${counts}, as ${plural(bytes, "byte")}`,
    `open it with: nockscope debug ${shellWord(output)}`,
  );
}

export const recordCommand = (parent: Command): Command =>
  withProgramFlags(parent.command("record [program]").description("evaluate a program into a trace file"))
    .requiredOption("-o, --output <file>", "the trace to write")
    .addOption(
      new Option("--level <level>", "store every step, only checkpoints, or steps until the run grows long")
        .choices(["auto", "step", "arm"])
        .default("auto"),
    )
    .option("--tail <n>", "keep only the last n steps", count)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples("record program.jam -o run.ntrace", "record loop.nock --tail 10000 --timeout 5 -o loop.ntrace"),
    )
    .action(recordProgram);
