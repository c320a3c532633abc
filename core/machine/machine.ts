import { OVERSHOOT } from "../compiler/tier.js";
import { LimitError } from "../errors.js";
import { grouped } from "../format.js";
import { beginHint, checkDeadlines, endHint, type Timer } from "../hints/effects.js";
import type { MemoMark } from "../hints/memo.js";
import { type Answer, Detour, JetCrash } from "../jets/jet.js";
import { edit } from "../noun/axis.js";
import type { Cell, Noun } from "../noun/noun.js";
import type { Arm } from "./arm.js";
import { explainReturn, explainStep } from "./explain.js";
import { type Frame, Wait } from "./frame.js";
import { consultJet, holdJetState, resumeJet } from "./gate.js";
import type { Crash, Hooks } from "./hooks.js";
import { Runtime } from "./runtime.js";
import { Pause, reduce } from "./stepper.js";
import { catchCrash, receiveScry, scry } from "./virtual.js";

/** A run between two steps, or at its end. It holds all that is needed to go on from there. */
export interface State {
  readonly subject: Noun;
  readonly formula: Noun;
  /** Set once the run has ended well. */
  readonly product: Noun | undefined;
  readonly crash: Crash | undefined;
  readonly frame: Frame | undefined;
  readonly call: number;
  readonly depth: number;
  readonly arm: Arm | undefined;
  /** Whether the next step is its call's first. */
  readonly fresh: boolean;
  readonly steps: number;
  readonly calls: number;
  readonly registrations: number;
  readonly memo: MemoMark;
  readonly lastScry: number;
}

export interface RunOptions {
  /** Lets compiled code run a little past `stop`, though not past this step. That saves finishing on the stepper. */
  roughlyUpTo?: number;
}

export const DEFAULT_MAX_DEPTH = 16_000_000;
/** Keeps the stop that compiled code compares against a small integer. */
const LONGEST_STRETCH = 1 << 27;
const STEPS_BETWEEN_DEADLINE_CHECKS = 20_000;

export class Machine {
  product: Noun | undefined = undefined;
  crash: Crash | undefined = undefined;
  frame: Frame | undefined = undefined;
  call = 0;
  depth = 0;
  arm: Arm | undefined = undefined;
  fresh = true;
  steps = 0;
  calls = 1;
  done = false;
  hooks: Hooks | undefined = undefined;
  maxDepth = DEFAULT_MAX_DEPTH;
  /** The step that the stepper had in hand when it paused, and its frame if a child had just returned to it. */
  step = 0;
  resumed: Frame | undefined = undefined;
  /** Whether the stepper hands over at every arm. */
  watchesArms = false;
  /** The open `%bout` and `%jinx` hints. Times are kept out of the frames, which must replay exactly. */
  timers: Timer[] = [];
  private compiledStop = 0;

  constructor(
    public subject: Noun,
    public formula: Noun,
    readonly runtime = new Runtime(),
  ) {
    this.applyPatches();
  }

  /** Runs until `stop` steps have been taken in all, or the run ends. Throws LimitError. */
  run(stop = Number.POSITIVE_INFINITY, { roughlyUpTo = stop }: RunOptions = {}): void {
    const { runtime } = this;
    const compiles = this.hooks === undefined && runtime.tier.enabled;
    this.watchesArms = compiles || runtime.probe !== undefined;
    while (!this.done && this.steps < stop) {
      const patchAt = runtime.patches.find(({ step }) => step > this.steps)?.step ?? Number.POSITIVE_INFINITY;
      const stretch = this.timers.some(({ deadline }) => deadline) ? STEPS_BETWEEN_DEADLINE_CHECKS : LONGEST_STRETCH;
      const until = Math.min(stop, patchAt, this.steps + stretch);
      this.compiledStop = compiles ? Math.min(until, patchAt - OVERSHOOT, roughlyUpTo - OVERSHOOT) : 0;
      this.advance(until);
      this.applyPatches();
      checkDeadlines(this);
      if (this.depth > this.maxDepth) {
        throw new LimitError("depth", `the stack is more than ${grouped(this.maxDepth)} calls deep; raise --max-depth`);
      }
    }
  }

  private advance(until: number): void {
    const timers = this.timers.length;
    for (let stop = until; !this.done; ) {
      const pause = reduce(this, stop);
      if (pause === Pause.Arm) this.enterArm();
      else if (pause === Pause.Gate) this.enterGate();
      else if (pause === Pause.Stop) return;
      else if (pause === Pause.Done) this.done = true;
      else if (pause === Pause.Crash) {
        this.fail(this.resumed ? explainReturn(this.resumed, this.product!) : explainStep(this.subject, this.formula));
      } else {
        if (pause === Pause.StaticHint) beginHint(this, undefined, this.step);
        else this.resume(this.resumed!, this.product!);
        // A new deadline needs a shorter stretch.
        if (this.timers.length > timers && this.timers.at(-1)!.deadline) stop = this.compiledStop = 0;
      }
    }
  }

  private resume(frame: Frame, product: Noun): void {
    if (frame.wait === Wait.Clue) beginHint(this, product, frame.step);
    else if (frame.wait === Wait.ScryPath) scry(this, frame, product);
    else if (frame.wait === Wait.ScryGate) receiveScry(this, frame.held, product);
    else if (frame.wait >= Wait.Jet) this.takeAnswer(resumeJet(this.runtime, frame, product), frame.step);
    else endHint(this, frame, product);
  }

  private enterGate(): void {
    const { runtime, arm, subject, call, depth, step } = this;
    try {
      this.takeAnswer(consultJet(runtime, arm!, subject, call, this.steps, this.hooks, depth), step);
    } catch (error) {
      if (!(error instanceof JetCrash)) throw error;
      this.fail(`the jet ${runtime.dashboard.locate(subject)?.label} crashed: ${error.message}`, error.message);
    }
  }

  /** Goes on from what a jet said. With no answer, the gate's own Nock runs. */
  takeAnswer(answer: Answer, step: number): void {
    if (answer instanceof Detour) {
      this.callChild(answer.wait, holdJetState(answer), step, answer.subject, answer.formula);
    } else {
      this.product = answer;
      if (answer === undefined) this.enterArm();
    }
  }

  /** The formula is `arm`, about to start. */
  private enterArm(): void {
    const { tier, probe } = this.runtime;
    for (let pending = true; pending; ) {
      const mayCompile = this.steps < this.compiledStop && this.depth + OVERSHOOT <= this.maxDepth;
      if (!mayCompile || !tier.isReady(this.arm!, this.subject)) {
        probe?.enter(this.arm!, this.call, this.steps);
        this.arm!.watch?.(this.subject);
        return;
      }
      pending = tier.run(this, this.compiledStop);
    }
  }

  /** Makes the present call wait for a new one. */
  callChild(wait: Wait, held: Noun, step: number, subject: Noun, formula: Noun): void {
    const { frame: parent, call, arm } = this;
    this.frame = { wait, parent, subject: this.subject, formula: this.formula as Cell, held, call, step, arm };
    this.depth++;
    this.startCall(subject, formula);
  }

  startCall(subject: Noun, formula: Noun): void {
    this.subject = subject;
    this.formula = formula;
    this.product = undefined;
    this.call = this.calls++;
    this.arm = undefined;
    this.fresh = true;
  }

  /** Crashes the present call. `innermost` is a frame of Hoon's stack trace that the crash adds. */
  fail(reason: string, message?: string, innermost?: Noun): void {
    const crash: Crash = { reason, call: this.call, depth: this.depth, ...(message && { message }) };
    if (catchCrash(this, crash, innermost)) return;
    this.hooks?.crash?.(crash, false);
    this.product = undefined;
    this.crash = crash;
    this.done = true;
  }

  private applyPatches(): void {
    for (const { step, axis, value } of this.runtime.patches) {
      if (step === this.steps && !this.done) this.subject = edit(axis, value, this.subject) ?? this.subject;
    }
  }

  save(): State {
    const { subject, formula, product, crash, frame, call, depth, arm, fresh, steps, calls, runtime } = this;
    const registrations = runtime.dashboard.visible;
    const { lastScry } = runtime;
    const memo = runtime.memo.mark();
    return {
      subject,
      formula,
      product,
      crash,
      frame,
      call,
      depth,
      arm,
      fresh,
      steps,
      calls,
      registrations,
      memo,
      lastScry,
    };
  }

  /** The state must come from the same run on the same runtime. */
  restore(state: State): void {
    this.subject = state.subject;
    this.formula = state.formula;
    this.product = state.product;
    this.crash = state.crash;
    this.frame = state.frame;
    this.call = state.call;
    this.depth = state.depth;
    this.arm = state.arm;
    this.fresh = state.fresh;
    this.steps = state.steps;
    this.calls = state.calls;
    this.done = hasEnded(state);
    if (this.timers.length > 0) this.timers = [];
    this.runtime.dashboard.show(state.registrations);
    this.runtime.memo.rewind(state.memo);
    this.runtime.lastScry = state.lastScry;
  }
}

export const hasEnded = (state: State): boolean => state.product !== undefined || state.crash !== undefined;
