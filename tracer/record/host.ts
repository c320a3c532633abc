import { hoonStack, spotsOf } from "../../core/hints/stack.js";
import { innermostVirtual } from "../../core/machine/frame.js";
import type { Noun } from "../../core/noun/noun.js";
import { Machine, type Runtime } from "../../core/runtime.js";
import type { Host } from "../../hoon/host.js";
import { HostCrash, HostStopped } from "../../hoon/host.js";
import type { DriveOptions } from "./drive.js";
import { drive, stepLimit } from "./drive.js";

/*
 * A limit on steps is meant for the user's code, and the least compile takes millions. So the kernel's own work has
 * this much more, which few files need. What it runs for the user, an import or a folded constant, has next to none.
 */
const STEPS_FOR_A_FILE = 100_000_000;
const STEPS_FOR_A_BYTE = 20_000;
const FEWEST_STEPS_TO_RUN = 100_000;

/** Runs a kernel's code, watched like any other run. The timeout covers all that the host runs. */
export function hostOn(runtime: Runtime, options: DriveOptions = {}): Host {
  const startedAt = performance.now();
  const { maxSteps = Number.POSITIVE_INFINITY } = options;
  const usersSteps = Math.max(maxSteps, FEWEST_STEPS_TO_RUN);

  function limitFolds(machine: Machine): void {
    options.onSlice?.(machine);
    const fold = runtime.jets.openFolds > 0 && maxSteps < machine.steps ? innermostVirtual(machine.frame) : undefined;
    if (fold && machine.steps - fold.frame.step > usersSteps) throw stepLimit(maxSteps);
  }

  async function evaluate(subject: Noun, formula: Noun, steps: number, runsCompiler: boolean): Promise<Noun> {
    const machine = new Machine(subject, formula, runtime);
    runtime.lastScry = -1;
    Object.assign(runtime.jets, { runsCompiler, openFolds: 0 });
    const { limit } = await drive(machine, { ...options, startedAt, maxSteps: steps, onSlice: limitFolds });
    Object.assign(runtime.jets, { runsCompiler: true, openFolds: 0 });
    if (limit)
      throw new HostStopped(machine.steps >= steps ? stepLimit(maxSteps) : limit, spotsOf(machine.frame, runtime));
    const { crash, frame, product } = machine;
    if (crash) throw new HostCrash(crash.message ?? crash.reason, hoonStack(frame, runtime), frame);
    return product!;
  }

  return {
    runtime,
    evaluate: (subject, formula, sourceBytes = 0) =>
      evaluate(subject, formula, maxSteps + STEPS_FOR_A_FILE + STEPS_FOR_A_BYTE * sourceBytes, true),
    run: (subject, formula) => evaluate(subject, formula, usersSteps, false),
  };
}
