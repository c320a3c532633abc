import { LimitError } from "../errors.js";
import { grouped } from "../format.js";
import { edit } from "../noun/axis.js";
import type { Noun } from "../noun/noun.js";
import { type Answer, Detour, holdJetState, JetCrash } from "./detour.js";
import { explainReturn, explainStep } from "./explain.js";
import { type Frame, foldOf, isVirtual, Wait } from "./frame.js";
import type { Crash } from "./hooks.js";
import { Registers } from "./registers.js";
import type { Services } from "./services.js";
import type { State } from "./state.js";
import { hasEnded } from "./state.js";
import { Pause, reduce } from "./stepper.js";
import { checkDeadlines } from "./timers.js";
import { catchCrash, receiveScry, scry } from "./virtual.js";

export interface RunOptions {
  /** Lets compiled code run a little past `stop`, though not past this step. That saves finishing on the stepper. */
  roughlyUpTo?: number;
}

/** Keeps the stop that compiled code compares against a small integer. */
const LONGEST_STRETCH = 1 << 27;
const LONGEST_TRACE = 2 ** 20;
const STEPS_BETWEEN_DEADLINE_CHECKS = 20_000;

/** Runs the stepper, and turns to its runtime for whatever goes beyond the rules of Nock. */
export class BareMachine<Around extends Services = Services> extends Registers {
  private compiledStop = 0;
  /** A frame known to be under virtualisation, which spares a deep stack from being walked at every level. */
  private lastVirtual: Frame | undefined = undefined;

  constructor(
    subject: Noun,
    formula: Noun,
    readonly runtime: Around,
  ) {
    super(subject, formula);
    this.applyPatches();
  }

  /** Runs until `stop` steps have been taken in all, or the run ends. Throws LimitError. */
  run(stop = Number.POSITIVE_INFINITY, { roughlyUpTo = stop }: RunOptions = {}): void {
    const { runtime } = this;
    const { overshoot } = runtime.tier;
    const compiles = this.hooks === undefined && runtime.tier.enabled;
    this.watchesArms = compiles || runtime.probe !== undefined;
    while (!this.done && this.steps < stop) {
      const patchAt = runtime.patches.find(({ step }) => step > this.steps)?.step ?? Number.POSITIVE_INFINITY;
      const stretch = this.timers.some(({ deadline }) => deadline) ? STEPS_BETWEEN_DEADLINE_CHECKS : LONGEST_STRETCH;
      const until = Math.min(stop, patchAt, this.steps + stretch);
      this.compiledStop = compiles ? Math.min(until, patchAt - overshoot, roughlyUpTo - overshoot) : 0;
      this.advance(until);
      this.applyPatches();
      checkDeadlines(this.timers);
      if (this.depth > this.maxDepth) {
        throw new LimitError("depth", `the stack is more than ${grouped(this.maxDepth)} calls deep; raise --max-depth`);
      }
    }
  }

  private advance(until: number): void {
    const timers = this.timers.length;
    for (let stop = until; !this.done; ) {
      const pause = reduce(this, this.runtime, stop);
      if (pause === Pause.Arm) this.enterArm();
      else if (pause === Pause.Gate) this.enterGate();
      else if (pause === Pause.Stop) return;
      else if (pause === Pause.Done) this.done = true;
      else if (pause === Pause.Crash) {
        this.fail(this.resumed ? explainReturn(this.resumed, this.product!) : explainStep(this.subject, this.formula));
      } else {
        if (pause === Pause.StaticHint) this.runtime.hints.begin(this, undefined, this.step);
        else this.resume(this.resumed!, this.product!);
        // A new deadline needs a shorter stretch.
        if (this.timers.length > timers && this.timers.at(-1)!.deadline) stop = this.compiledStop = 0;
      }
    }
  }

  private resume(frame: Frame, product: Noun): void {
    if (frame.wait === Wait.Clue) this.runtime.hints.begin(this, product, frame.step);
    else if (frame.wait === Wait.ScryPath) scry(this, frame, product);
    else if (frame.wait === Wait.ScryGate) receiveScry(this, frame.held, product);
    else if (frame.wait === Wait.Folded) this.returnToFold(frame, product);
    else if (frame.wait >= Wait.Jet) this.takeAnswer(this.runtime.jets.resume(frame, product), frame.step);
    else this.runtime.hints.end(this, frame, product);
  }

  private returnToFold(frame: Frame, product: Noun): void {
    const { parent, held } = frame;
    const fold = foldOf(frame);
    const finished = fold.finish?.(product);
    const resumes = fold.levels !== undefined && this.mayGoNative;
    // The stepper took one off the depth for the fold, which counted for `held` frames.
    if (finished === undefined && !resumes) {
      this.frame = fold.unfold(parent);
      this.depth++;
      return;
    }
    this.call = fold.call;
    this.depth -= (held as number) - 1;
    if (finished !== undefined) {
      this.product = finished;
      this.runtime.spots?.leave(fold.call + 1, this.steps, finished);
    } else if (this.runtime.tier.resume(this, this.compiledStop, fold)) this.enterArm();
  }

  private enterGate(): void {
    const { jets } = this.runtime;
    try {
      this.takeAnswer(jets.consult(this), this.step);
    } catch (error) {
      if (!(error instanceof JetCrash)) throw error;
      this.takeJetCrash(error);
    }
  }

  /** Under virtualisation a trace is a value, so the Nock runs to make the true one. */
  private takeJetCrash({ message, frames }: JetCrash): void {
    const label = this.runtime.jets.labelOf(this.subject);
    if (frames !== undefined && isVirtual(this.frame, this.lastVirtual)) {
      this.lastVirtual = this.frame;
      if (frames <= LONGEST_TRACE) return this.takeAnswer(undefined, this.step);
      this.runtime.warn(
        `the Nock of ${label} would leave ${grouped(frames)} frames in its trace; it has one, as on a ship`,
      );
    }
    this.fail(`the jet ${label} crashed: ${message}`, message);
  }

  /** Goes on from what a jet said. With no answer, the gate's own Nock runs. */
  takeAnswer(answer: Answer, step: number): void {
    if (!(answer instanceof Detour)) {
      this.product = answer;
      if (answer === undefined) this.enterArm();
    } else if (!this.mayGoNative) {
      this.callChild(answer.wait, holdJetState(answer), step, answer.subject, answer.formula);
    } else if (this.runtime.tier.run(this, this.compiledStop, answer, step)) this.enterArm();
  }

  private get mayGoNative(): boolean {
    return this.steps < this.compiledStop && this.depth + this.runtime.tier.overshoot < this.maxDepth;
  }

  /** The formula is `arm`, about to start. */
  private enterArm(): void {
    const { tier, probe } = this.runtime;
    while (this.mayGoNative) if (!tier.run(this, this.compiledStop)) return;
    probe?.enter(this.arm!, this.call, this.steps, this.subject);
    this.arm!.watch?.(this.subject);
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
