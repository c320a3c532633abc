import { LimitError } from "../../core/errors.js";
import { plural } from "../../core/format.js";
import type { Machine } from "../../core/runtime.js";
import { watchdog } from "../../core/watchdog.js";
import { findEndlessLoop } from "./loops.js";
import { MemoryGuard } from "./memory.js";

export interface Limits {
  maxSteps?: number;
  /** In seconds. */
  timeout?: number;
  maxDepth?: number;
  /** In bytes. */
  maxMemory?: number;
}

export interface DriveOptions extends Limits {
  /** When the timeout began, if before this run. */
  startedAt?: number;
  /** Polled between slices. */
  interrupted?(): boolean;
  /** Called between slices, with the machine between two steps. */
  onSlice?(machine: Machine): void;
  longestSlice?(): number;
  /** Ends the run once it is seen to be an endless loop. */
  stopsLoops?: boolean;
  /** Told how long each gap between two slices lasted. */
  paused?(ms: number): void;
}

export interface Ending {
  /** Undefined if the run gave a product or crashed. */
  limit: LimitError | undefined;
  /** Evaluation alone, without what was done between slices. */
  ms: number;
}

const FIRST_LOOP_CHECK_MS = 1000;
const LONGEST_BETWEEN_LOOP_CHECKS_MS = 5000;
const SLICE_MS = 10;
const LONGEST_SLICE = 4_000_000;
/** No step keeps more than this, so a slice cannot outrun the memory guard. */
const BYTES_PER_STEP = 400;

export const stepLimit = (maxSteps: number): LimitError =>
  new LimitError("steps", `no product after ${plural(maxSteps, "step")}; raise --max-steps`);

/** Lets signals and keys through. */
export const breathe = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Runs a machine to its end or to a limit, in slices of a few milliseconds. */
export async function drive(machine: Machine, options: DriveOptions = {}): Promise<Ending> {
  const { maxSteps = Number.POSITIVE_INFINITY, timeout = Number.POSITIVE_INFINITY } = options;
  const memory = new MemoryGuard(options.maxMemory);
  const deadline = (options.startedAt ?? performance.now()) + timeout * 1000;
  const check = () => {
    if (options.interrupted?.()) throw new LimitError("interrupt", "interrupted");
    if (performance.now() > deadline) throw new LimitError("time", `no product after ${timeout} s; raise --timeout`);
    memory.check();
  };
  machine.maxDepth = options.maxDepth ?? machine.maxDepth;
  let ms = 0;
  let loopCheckAt = options.stopsLoops ? FIRST_LOOP_CHECK_MS : Number.POSITIVE_INFINITY;
  for (let slice = 1000; ; ) {
    const startedAt = performance.now();
    const outerCheck = watchdog.check;
    watchdog.check = check;
    try {
      const stop = machine.steps + Math.min(slice, options.longestSlice?.() ?? slice);
      machine.run(Math.min(stop, maxSteps), { roughlyUpTo: maxSteps });
      if (!machine.done) {
        if (machine.steps >= maxSteps) throw stepLimit(maxSteps);
        check();
      }
    } catch (error) {
      return { limit: asLimit(error), ms: ms + performance.now() - startedAt };
    } finally {
      watchdog.check = outerCheck;
    }
    const took = performance.now() - startedAt;
    ms += took;
    if (machine.done) return { limit: undefined, ms };
    slice = Math.ceil(
      Math.min(took < SLICE_MS ? slice * 2 : slice / 2 + 50, LONGEST_SLICE, memory.limit / 4 / BYTES_PER_STEP),
    );
    try {
      options.onSlice?.(machine);
      if (ms >= loopCheckAt) {
        const loop = findEndlessLoop(machine);
        if (loop !== undefined) throw new LimitError("steps", loop);
        loopCheckAt = ms + Math.min(ms, LONGEST_BETWEEN_LOOP_CHECKS_MS);
      }
    } catch (error) {
      return { limit: asLimit(error), ms };
    }
    await breathe();
    options.paused?.(performance.now() - startedAt - took);
  }
}

/** V8's own limits on a bigint or an array count as ours. Anything else is thrown on. */
export function asLimit(error: unknown): LimitError {
  if (error instanceof LimitError) return error;
  if (error instanceof RangeError && /BigInt|array length|string length|allocation/i.test(error.message)) {
    return new LimitError("size", `a value is larger than JavaScript can hold (${error.message})`);
  }
  throw error;
}
