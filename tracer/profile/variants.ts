import type { Arm } from "../../core/machine/arm.js";
import { census, type Noun } from "../../core/noun/noun.js";
import { spotBeingMinted } from "../../hoon/compiler.js";
import { Profiler } from "./profiler.js";
import type { Context } from "./tallies.js";

/** Counts the nouns that each arm, jet and line makes. Only the stepper, with hooks, makes just those that Nock does. */
export class MemoryProfiler extends Profiler {
  private charge(context: Context): void {
    for (const tally of [context, this.lines.current]) {
      tally.cells += census.cells;
      tally.atomBytes += census.atomBytes;
    }
    census.cells = census.atomBytes = 0;
  }

  override resume(): void {
    super.resume();
    census.cells = census.atomBytes = 0;
    census.isOn = true;
  }

  override count(steps: number): void {
    this.charge(this.current);
    super.count(steps);
  }

  override start(): number {
    this.charge(this.current);
    return super.start();
  }

  protected override timeHit(context: Context, steps: number, startedAt: number): void {
    this.charge(context);
    super.timeHit(context, steps, startedAt);
  }

  override finish(steps: number): void {
    super.finish(steps);
    census.isOn = false;
  }
}

/** For a program that is the kernel's compiler: the running line is the one that it is compiling. */
export class CompilationProfiler extends Profiler {
  mintLoop: Arm | undefined;
  readonly hearsEveryCall = true;

  override needsCore(): boolean {
    return true;
  }

  override enter(arm: Arm, call: number, steps: number, core: Noun): void {
    super.enter(arm, call, steps, core);
    const spot = arm === this.mintLoop ? spotBeingMinted(core) : undefined;
    if (spot !== undefined) this.lines.enter(spot, call, steps);
  }

  override leave(call: number, steps: number): void {
    this.lines.leave(call, steps);
    super.leave(call, steps);
  }
}
