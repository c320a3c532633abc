#!/usr/bin/env node
import { spawnSync } from "node:child_process";
import { Command, CommanderError } from "commander";
import { InputError, LimitError } from "../core/errors.js";
import { inertLines } from "../core/format.js";
import manifest from "../package.json" with { type: "json" };
import { asLimit } from "../tracer/drive.js";
import { USABLE_SHARE, usableMemory } from "../tracer/memory.js";
import { completionsCommand } from "./commands/completions.js";
import { dapCommand } from "./commands/dap.js";
import { debugCommand } from "./commands/debug.js";
import { demoCommand } from "./commands/demo.js";
import { diffCommand } from "./commands/diff.js";
import { jetsCommand } from "./commands/jets.js";
import { kernelCommand } from "./commands/kernel.js";
import { logCommand } from "./commands/log.js";
import { nounCommand } from "./commands/noun.js";
import { profileCommand } from "./commands/profile.js";
import { recordCommand } from "./commands/record.js";
import { runCommand } from "./commands/run.js";
import { showCommand } from "./commands/show.js";
import { testCommand } from "./commands/test.js";
import { applySizeLimits, examples, type Flags } from "./flags.js";
import { clearProgress, EXIT, note, write } from "./output.js";
import { handleSignals } from "./process.js";

/** V8's heap is sized at start-up, so a higher limit needs a new process. */
function restartIfHeapIsTooSmall({ maxMemory = 0 }: Flags): void {
  const flag = `--max-old-space-size=${Math.ceil(maxMemory / USABLE_SHARE / 2 ** 20) + 64}`;
  if (maxMemory <= usableMemory() || process.execArgv.includes(flag)) return;
  const { status } = spawnSync(process.execPath, [...process.execArgv, flag, ...process.argv.slice(1)], {
    stdio: "inherit",
  });
  process.exit(status ?? EXIT.interrupted);
}

function fail(error: unknown): never {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? EXIT.ok : EXIT.badInput);
  let known = error;
  try {
    if (!(error instanceof InputError)) known = asLimit(error);
  } catch {
    const details = process.env.NOCKSCOPE_DEBUG
      ? (error as Error).stack
      : `${(error as Error).message ?? error} (NOCKSCOPE_DEBUG=1 shows where)`;
    note(`nockscope: internal error: ${inertLines(String(details))}`);
    process.exit(EXIT.internal);
  }
  note(`nockscope: ${inertLines((known as Error).message)}`);
  process.exit(known instanceof LimitError ? EXIT.limit : EXIT.badInput);
}

const nockscope = new Command("nockscope")
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride()
  .configureOutput({
    writeOut: write,
    outputError: (message) => note(`nockscope: ${inertLines(message.replace(/^error: /, "").trim())}`),
  })
  .addHelpText(
    "after",
    examples("demo crash", "debug -e '[[4 5] 4 0 14]'", "profile program.hoon", "diff old.log new.log"),
  )
  .hook("preAction", (_root, command) => {
    restartIfHeapIsTooSmall(command.opts());
    applySizeLimits(command.opts());
  });

const COMMANDS = [
  runCommand,
  recordCommand,
  debugCommand,
  logCommand,
  showCommand,
  profileCommand,
  jetsCommand,
  diffCommand,
  nounCommand,
  kernelCommand,
  testCommand,
  dapCommand,
  demoCommand,
  completionsCommand,
];
for (const register of COMMANDS) register(nockscope);

handleSignals();
process.on("uncaughtException", fail).on("exit", clearProgress);
nockscope.parseAsync().catch(fail);
