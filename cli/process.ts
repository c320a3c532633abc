import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { duration, rounded } from "../core/format.js";
import { onFile } from "../disk/files.js";
import type { DriveOptions, Limits } from "../tracer/record/drive.js";
import { inTurns, type Task } from "../tracer/replay/task.js";
import { EXIT, progress } from "./output.js";

/** Set by Ctrl-C, or by the UI for a worker. */
export const interrupt = { flag: new Int32Array(new SharedArrayBuffer(4)) as Int32Array, listeners: 0 };

/** The first Ctrl-C ends a run cleanly. With no run going, or on the second, it ends the process. */
export function handleSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      if (interrupt.listeners === 0 || interrupt.flag[0]) process.exit(EXIT.interrupted);
      interrupt.flag[0] = 1;
    });
  }
}

/** Does work that shows its progress and that Ctrl-C stops. */
export async function watched<Result>(
  verb: string,
  limits: Limits,
  work: (options: DriveOptions) => Promise<Result>,
): Promise<Result> {
  const startedAt = performance.now();
  interrupt.listeners++;
  try {
    return await work({
      // Whoever sets a limit may want just that much of a loop.
      stopsLoops: limits.maxSteps === undefined && limits.timeout === undefined,
      ...limits,
      interrupted: () => interrupt.flag[0] === 1,
      onSlice({ steps, depth }) {
        tuneV8();
        progress(
          () => `${verb}: ${rounded(steps)} steps, depth ${rounded(depth)}, ${duration(performance.now() - startedAt)}`,
        );
      },
    });
  } finally {
    interrupt.listeners--;
  }
}

export async function withProgress<Result>(verb: string, task: Task<Result>): Promise<Result> {
  const proceed = (reached: number) => {
    progress(() => `${verb}: ${rounded(reached)}`);
    return true;
  };
  return (await inTurns(task, proceed)) as Result;
}

let scratch: string | undefined;
let scratchFiles = 0;

/** A new path in a folder that goes when the process does. */
export function scratchPath(extension: string): string {
  if (scratch === undefined) {
    const folder = onFile("write", tmpdir(), () => mkdtempSync(join(tmpdir(), "nockscope-")));
    process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
    scratch = folder;
  }
  return join(scratch, `${scratchFiles++}.${extension}`);
}

const SHORT_RUN_MS = 2000;
/** Later V8s lack the first two flags. */
const TUNINGS = process.versions.v8.startsWith("11.")
  ? [
      [
        // Only with this do the rehearsals of a large function's exit count.
        "--interrupt-budget-factor-for-feedback-allocation=0",
        "--interrupt-budget=25000",
        "--max-inlined-bytecode-size-small=64",
        "--max-inlined-bytecode-size-cumulative=500",
      ].join(" "),
      "--max-inlined-bytecode-size-cumulative=2000",
    ]
  : [];
let nextTuningAt = 0;

/**
 * Generated code is many times slower until V8 optimises it, so have that happen sooner. Inlining makes it slower to
 * optimise, which only a long run repays.
 * It waits for a run to be under way, since Node loads its own modules slowly once a flag has changed.
 */
export function tuneV8(): void {
  if (TUNINGS.length === 0 || performance.now() < nextTuningAt) return;
  setFlagsFromString(TUNINGS.shift()!);
  nextTuningAt = performance.now() + SHORT_RUN_MS;
}
