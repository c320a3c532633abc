import { isatty } from "node:tty";
import { getHeapStatistics } from "node:v8";
import { Worker } from "node:worker_threads";
import type { Command } from "commander";
import { InputError, LimitError } from "../../core/errors.js";
import { jam } from "../../core/noun/jam.js";
import { tuple } from "../../core/noun/noun.js";
import { watchSources } from "../../disk/watch.js";
import type { EventRow } from "../../tracer/events/list.js";
import { Session } from "../../tracer/session/session.js";
import { Trace } from "../../traces/store/trace.js";
import type { Content, Job, UiOptions, View } from "../../tui/content.js";
import { examples, type Flags, repeated, withProgramFlags } from "../flags.js";
import { type Input, isHost, isProfile, openInput, openTrace } from "../input/open.js";
import { importedProfile, isUsedAsRecorded, logTree } from "../input/recorded.js";
import { clearProgress, hasColour } from "../output.js";
import { scratchPath } from "../process.js";
import type { WorkerMessage, WorkerOrder } from "../record-worker.js";
import { watchedPaths } from "../watch.js";

interface DebugFlags extends Flags {
  break?: string[];
  bout?: string;
  lines?: boolean;
}

export const hasTerminal = (): boolean => isatty(1) && process.env.TERM !== "dumb";

export function requireTerminal(): void {
  if (hasTerminal()) return;
  throw new InputError(
    "the debugger needs a terminal. Without one, use nockscope record and then nockscope show, or nockscope log",
  );
}

type Work = Omit<WorkerOrder, "interruptFlag">;

/** Works on another thread, so that the UI draws at once. Stopping the job ends the work where it is. */
function inWorker(order: Work, job: Job): Promise<EventRow[]> {
  let events: EventRow[] = [];
  const interruptFlag = new Int32Array(new SharedArrayBuffer(4));
  job.signal.addEventListener("abort", () => Atomics.store(interruptFlag, 0, 1));
  const worker = new Worker(new URL("./record-worker.js", import.meta.url), {
    workerData: { ...order, interruptFlag } satisfies WorkerOrder,
    resourceLimits: { maxOldGenerationSizeMb: getHeapStatistics().heap_size_limit / 2 ** 20 },
  });
  return new Promise((resolve, reject) => {
    worker.on("error", reject).on("exit", () => resolve(events));
    worker.on("message", (message: WorkerMessage) => {
      if ("progress" in message) job.progress(message.progress);
      else if ("printed" in message) job.print(message.printed);
      else if ("warning" in message) job.warn(message.warning);
      else if ("events" in message) ({ events } = message);
      else reject(message.limit ? new LimitError(message.limit, message.error) : new InputError(message.error));
    });
  });
}

async function recordInWorker(order: Omit<Work, "path">, job: Job): Promise<Session> {
  const path = scratchPath("ntrace");
  await inWorker({ ...order, path }, job);
  return new Session(new Trace(path));
}

/** What came over a socket is not kept, so only the events that were given can be played again. */
function hostOf(input: Input, given: Flags): UiOptions["host"] {
  const flags = { ...given, lick: undefined };
  return {
    list: (job) => inWorker({ input, flags, path: "", listsEvents: true }, job),
    open: (event, job) => recordInWorker({ input, flags: { ...flags, event } }, job),
  };
}

export async function openUi(
  options: Pick<UiOptions, "view" | "load" | "breakpoints" | "bout" | "lines" | "host" | "watch" | "isTest">,
  flags: Flags = {},
): Promise<void> {
  requireTerminal();
  clearProgress();
  // React's development build is several times slower, and Ink reads CI as "draw only the last frame".
  process.env.NODE_ENV = "production";
  process.env.CI = "false";
  const { runUi } = await import("../../tui/run.js");
  const { maxSteps, timeout, maxDepth, maxMemory } = flags;
  await runUi({
    ...options,
    colour: hasColour(1),
    whatIf: ({ trace }, { step, axis, value }, job) => {
      const input: Input = { kind: "trace", argument: trace.path, name: trace.path };
      return recordInWorker(
        { input, flags: { maxSteps, timeout, maxDepth, maxMemory }, patch: jam(tuple(step, axis, value)) },
        job,
      );
    },
  });
}

async function contentOf(input: Input, flags: Flags, job: Job): Promise<Content> {
  if (input.kind === "log") return { log: await logTree(input) };
  if (isProfile(input)) return { profile: importedProfile(input, flags) };
  return { session: await recordInWorker({ input, flags }, job) };
}

export function debugInput(input: Input, flags: DebugFlags, view: View): Promise<void> {
  requireTerminal();
  const session = isUsedAsRecorded(input, flags) ? new Session(openTrace(input)) : undefined;
  const load = (job: Job) => (session ? Promise.resolve({ session }) : contentOf(input, flags, job));
  const host = input.kind === "program" && isHost(input, flags) ? hostOf(input, flags) : undefined;
  const isSource = input.argument?.endsWith(".hoon") && input.bytes === undefined;
  const watch = isSource
    ? (onSave: () => void) => void watchSources(watchedPaths([input.argument!], flags), onSave).unref()
    : undefined;
  return openUi(
    {
      view,
      load,
      host,
      watch,
      isTest: /^\+?test-/.test(flags.arm ?? ""),
      breakpoints: flags.break,
      bout: flags.bout,
      lines: flags.lines,
    },
    flags,
  );
}

export const debugCommand = (parent: Command): Command =>
  withProgramFlags(
    parent.command("debug [program|trace|log|profile]").description("step through a run, forwards and backwards"),
  )
    .option("-b, --break <where>", "set a breakpoint, and open on its first hit; may be repeated", repeated)
    .addHelpText(
      "after",
      examples(
        "debug -e '[[4 5] 4 0 14]'",
        "debug run.ntrace",
        "debug gen/average.hoon --arg '~[3 4]' --break +mean",
        "debug program.jam --break 'op:12 hit 3'",
      ),
    )
    .action((argument: string | undefined, flags: DebugFlags) =>
      debugInput(openInput(argument, flags, ["program", "trace", "log", "chrome", "folded"]), flags, "debug"),
    );
