import type { Cell, Noun } from "../noun/noun.js";
import type { Arm } from "./arm.js";
import type { Frame, Wait } from "./frame.js";
import type { Crash, Hooks } from "./hooks.js";
import type { Timer } from "./timers.js";

export const DEFAULT_MAX_DEPTH = 16_000_000;

/** Where a run stands. The stepper, hints, jets and compiled code all work on these fields. */
export class Registers {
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

  constructor(
    public subject: Noun,
    public formula: Noun,
  ) {}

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
}
