import type { Noun } from "../noun/noun.js";
import type { Arm } from "./arm.js";
import type { Frame } from "./frame.js";
import type { Crash } from "./hooks.js";
import type { MemoMark } from "./memo.js";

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

export const hasEnded = (state: State): boolean => state.product !== undefined || state.crash !== undefined;
