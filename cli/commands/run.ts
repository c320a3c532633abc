import type { Command } from "commander";
import { LimitError } from "../../core/errors.js";
import { startMachine } from "../../core/program.js";
import { drive } from "../../tracer/record/drive.js";
import { summarize } from "../../tracer/record/summary.js";
import { examples, type Flags, limitsOf, watchOption, withProgramFlags } from "../flags.js";
import { openInput } from "../input/open.js";
import { loadRunnable } from "../input/program.js";
import { note, say, sayJson } from "../output.js";
import { watched } from "../process.js";
import { exitCodeOf, failureOf, productLines } from "../report.js";
import { inferredJetsNote } from "../verification.js";

async function run(argument: string | undefined, flags: Flags & { stepper?: boolean }): Promise<void> {
  const { program, settings } = await loadRunnable(openInput(argument, flags, ["program", "trace"]), flags).catch(
    (error) => {
      if (flags.json && error instanceof LimitError)
        sayJson({ outcome: "limit", limit: { kind: error.kind, reason: error.message, stack: [] } });
      throw error;
    },
  );
  const machine = startMachine(program, {
    ...settings,
    print: note,
    lean: true,
    foldsFrames: true,
    compile: !flags.stepper,
  });
  const summary = summarize(
    machine,
    await watched("running", limitsOf(flags), (options) => drive(machine, { ...options, stopsLoops: true })),
  );
  const failure = summary.outcome === "ok" ? undefined : failureOf(summary, machine, program, settings);
  if (flags.json) sayJson(failure?.summary ?? summary);
  else if (failure) note(...failure.lines(2));
  else say(productLines(program, machine.product!, machine.runtime).join("\n"));
  const inferred = inferredJetsNote(machine.runtime.dashboard.registrations);
  if (inferred) note(inferred);
  process.exitCode = exitCodeOf(summary);
}

export const runCommand = (parent: Command): Command =>
  withProgramFlags(parent.command("run [program]").description("evaluate a program and print its product"))
    .addOption(watchOption())
    .option("--stepper", "compile nothing to JavaScript")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "run -e '[41 4 0 1]'",
        "run --subject 41 -e '[4 0 1]'",
        "run program.jam --timeout 10",
        "run --hoon '(add 2 2)'",
      ),
    )
    .action(run);
