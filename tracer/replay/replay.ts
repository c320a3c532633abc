import type { Hooks } from "../../core/machine/hooks.js";
import { stateFromNoun } from "../../core/machine/snapshot.js";
import { hasEnded, type State } from "../../core/machine/state.js";
import { type Program, type Settings, startMachine } from "../../core/program.js";
import type { Machine, Runtime, RuntimeOptions } from "../../core/runtime.js";
import type { Trace } from "../../traces/store/trace.js";
import { asLimit } from "../record/drive.js";

/** Stepping back keeps every state of a stretch this long. */
const WINDOW = 2048;
const MOST_MARKS = 512;
/** Replaying this many steps costs about as much as reading a checkpoint. */
const WORTH_A_CHECKPOINT = 200_000;

/** The last of `items`, sorted by `steps`, that is at or before `step`; -1 if there is none. */
export function lastAtOrBefore(items: readonly { steps: number }[], step: number): number {
  let [low, high] = [-1, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (items[middle]!.steps <= step) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Brings back the state at any step of a run, by running again from the nearest state already known. */
export class Replay {
  readonly runtime: Runtime;
  private readonly machine: Machine;
  private marks: State[];
  private window: State[] = [];

  constructor(
    readonly program: Program,
    readonly settings: Settings & RuntimeOptions,
    /** The number of steps in the run. */
    readonly end: number,
    readonly trace?: Trace,
  ) {
    this.machine = startMachine(program, { ...settings, ignoresDeadlines: true });
    this.machine.maxDepth = Number.POSITIVE_INFINITY;
    this.runtime = this.machine.runtime;
    this.marks = [this.machine.save()];
  }

  static of(trace: Trace): Replay {
    return new Replay(trace.recipe.program, trace.recipe.settings, trace.summary.steps, trace);
  }

  get start(): number {
    return this.trace?.firstStep ?? 0;
  }

  checkpoint(index: number): State {
    return this.trace!.checkpoint(index, (noun) => stateFromNoun(noun, this.runtime));
  }

  private mark(state: State): State {
    const before = lastAtOrBefore(this.marks, state.steps);
    if (this.marks[before]!.steps < state.steps) this.marks.splice(before + 1, 0, state);
    if (this.marks.length > MOST_MARKS)
      this.marks = this.marks.filter((mark, index) => index % 2 === 0 || mark === state);
    return state;
  }

  private nearest(step: number): State {
    const known = this.marks[lastAtOrBefore(this.marks, step)]!;
    const checkpoints = this.trace?.checkpoints ?? [];
    const index = lastAtOrBefore(checkpoints, step);
    const saving = (checkpoints[index]?.steps ?? 0) - known.steps;
    // Steps that hit heavy jets are slow to replay, and have their checkpoints close together.
    const isWorthIt =
      saving > WORTH_A_CHECKPOINT || index > lastAtOrBefore(checkpoints, known.steps) + 1 || known.steps < this.start;
    return index >= 0 && isWorthIt ? this.mark(this.checkpoint(index)) : known;
  }

  /** Runs on from `state`. The run's last step may meet again the limit that ended it. */
  runFrom(state: State, step: number, hooks?: (machine: Pick<Machine, "steps">) => Hooks): State {
    const { machine } = this;
    machine.restore(state);
    machine.hooks = hooks?.(machine);
    try {
      machine.run(step);
    } catch (error) {
      if (machine.steps < this.end) throw asLimit(error);
    }
    const reached = machine.save();
    if (reached.product === undefined) return reached;
    return { ...reached, subject: this.program.subject, formula: this.program.formula, arm: undefined };
  }

  /** `dense` keeps the states just before this one too, for a caller that is working backwards. */
  stateAt(wanted: number, dense = false): State {
    const step = Math.max(this.start, Math.min(wanted, this.end));
    const cached = this.window[step - (this.window[0]?.steps ?? 0)];
    if (cached !== undefined) return cached;
    let state = this.nearest(step);
    // The marks crowd together towards the target, so that the next seek backwards is short.
    while (step - state.steps > WINDOW && !hasEnded(state)) {
      state = this.mark(this.runFrom(state, step - Math.max(WINDOW, Math.floor((step - state.steps) / 8))));
    }
    if (!dense) return state.steps === step || hasEnded(state) ? state : this.runFrom(state, step);
    this.window = [state];
    while (state.steps < step && !hasEnded(state)) {
      state = this.runFrom(state, state.steps + 1);
      this.window.push(state);
    }
    return state;
  }

  /** Runs the steps from `from` up to `to` on the stepper, with hooks. */
  watch(from: number, to: number, hooks: (machine: Pick<Machine, "steps">) => Hooks): void {
    this.mark(this.runFrom(this.stateAt(from), Math.min(to, this.end), hooks));
  }
}
