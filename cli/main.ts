#!/usr/bin/env node
import { spawnSync } from "node:child_process";
import { Command, CommanderError } from "commander";
import { InputError, LimitError } from "../core/errors.js";
import { inertLines } from "../core/format.js";
import "../disk/atom-bytes.js";
import manifest from "../package.json" with { type: "json" };
import { asLimit } from "../tracer/record/drive.js";
import { USABLE_SHARE, usableMemory } from "../tracer/record/memory.js";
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

/** Says what went wrong, and gives the exit code. */
function reported(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  let known = error;
  try {
    if (!(error instanceof InputError)) known = asLimit(error);
  } catch {
    const details = process.env.NOCKSCOPE_DEBUG
      ? (error as Error).stack
      : `${(error as Error).message ?? error} (NOCKSCOPE_DEBUG=1 shows where)`;
    note(`nockscope: internal error: ${inertLines(String(details))}`);
    return EXIT.internal;
  }
  note(`nockscope: ${inertLines((known as Error).message)}`);
  return known instanceof LimitError ? EXIT.limit : EXIT.badInput;
}

const fail = (error: unknown): never => process.exit(reported(error));

const rootCommand = (): Command =>
  new Command("nockscope")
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
    .hook("preAction", async (_root, command) => {
      if (command.opts().watch && !command.opts().ui)
        await (await import("./watch.js")).rerunOnSave(command.args, command.opts());
      restartIfHeapIsTooSmall(command.opts());
      applySizeLimits(command.opts());
      if (command.opts().jets) await (await import("./input/own-jets.js")).loadOwnJets(command.opts());
    });

const COMMANDS = {
  run: async () => (await import("./commands/run.js")).runCommand,
  record: async () => (await import("./commands/record.js")).recordCommand,
  debug: async () => (await import("./commands/debug.js")).debugCommand,
  log: async () => (await import("./commands/log.js")).logCommand,
  show: async () => (await import("./commands/show.js")).showCommand,
  profile: async () => (await import("./commands/profile/command.js")).profileCommand,
  jets: async () => (await import("./commands/jets.js")).jetsCommand,
  diff: async () => (await import("./commands/diff/command.js")).diffCommand,
  conform: async () => (await import("./commands/conform.js")).conformCommand,
  noun: async () => (await import("./commands/noun.js")).nounCommand,
  kernel: async () => (await import("./commands/kernel.js")).kernelCommand,
  build: async () => (await import("./commands/build.js")).buildCommand,
  test: async () => (await import("./commands/test.js")).testCommand,
  events: async () => (await import("./commands/events.js")).eventsCommand,
  listen: async () => (await import("./commands/listen.js")).listenCommand,
  dap: async () => (await import("./commands/dap.js")).dapCommand,
  demo: async () => (await import("./commands/demo.js")).demoCommand,
  completions: async () => (await import("./commands/completions.js")).completionsCommand,
};

/** Only the command asked for is loaded, to start sooner. Help, `demo` and `completions` need them all. */
async function main(): Promise<void> {
  const nockscope = rootCommand();
  const wanted = Object.entries(COMMANDS).filter(
    ([name]) => name === process.argv[2] && name !== "demo" && name !== "completions",
  );
  for (const [, load] of wanted.length > 0 ? wanted : Object.entries(COMMANDS)) (await load())(nockscope);
  await nockscope.parseAsync();
}

handleSignals();
process.on("uncaughtException", fail).on("exit", clearProgress);
if (process.env.NOCKSCOPE_WATCHED && process.send)
  import("./watch.js").then(({ runWhenTold }) =>
    runWhenTold(() => main().then(() => Number(process.exitCode ?? EXIT.ok), reported)),
  );
else main().catch(fail);
