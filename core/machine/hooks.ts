import type { Atom, Cell, Noun } from "../noun/noun.js";
import type { Arm } from "./arm.js";

export const MissReason = {
  NoSuchJet: "no such jet",
  SwitchedOff: "switched off",
  ParentNotRegistered: "parent not registered",
  ParentDiffers: "parent differs",
  LabelTaken: "label taken",
  FailedCheck: "failed its check",
  HandedBack: "sample handed back",
} as const;
export type MissReason = (typeof MissReason)[keyof typeof MissReason];

export interface JetEvent {
  call: number;
  depth: number;
  /** A label path such as `k140/one/dec`. */
  label: string;
  core: Noun;
  /** Undefined on a hit. */
  miss: MissReason | undefined;
}

export interface Crash {
  reason: string;
  call: number;
  depth: number;
  /** The message that a crashing jet gives in place of its Nock's `%mean` frame. */
  message?: string;
}

/**
 * A machine with hooks runs on the stepper. During a hook, `machine.steps` is the number of
 * steps finished; the machine's other fields are up to date only once `run` has returned.
 */
export interface Hooks {
  enter?(call: number, depth: number, subject: Noun, formula: Noun): void;
  tail?(call: number, depth: number, subject: Noun, formula: Noun): void;
  exit?(call: number, depth: number, product: Noun): void;
  /** Any hint, known or not, just before its body. A static hint has no clue. */
  hint?(call: number, depth: number, tag: Atom, clue: Noun | undefined): void;
  /** Opcode 9 or 2 is about to run `formula`, or its jet. */
  arm?(call: number, depth: number, core: Noun, formula: Cell): void;
  jet?(event: JetEvent): void;
  /** A `%memo` hit. */
  memo?(call: number, depth: number): void;
  /** Also told of a crash that virtualisation catches. */
  crash?(crash: Crash, caught: boolean): void;
}

/** Watches arms on every tier. Compiled code calls it directly, so a runtime keeps one for life. */
export interface Probe {
  enter(arm: Arm, call: number, steps: number, core: Noun): void;
  /** Every call numbered `call` or higher has ended. */
  leave(call: number, steps: number): void;
  /** A `%bout` or `%spin` hint, which lasts until `call` ends. */
  span(tag: Atom, clue: Noun | undefined, call: number, steps: number): void;
  memo(hit: boolean): void;
  /** Time that went into compiling, which is no cost of the program. */
  overhead(ms: number): void;
}

/** Watches `%spot` hints on every tier. `call` is the number of the hint's body. */
export interface SpotProbe {
  enter(clue: Noun, call: number, steps: number): void;
  /** Every body numbered `call` or higher has ended. There is no product where a crash was caught. */
  leave(call: number, steps: number, product: Noun | undefined): void;
  /**
   * A quicker `enter` for compiled code, or undefined where the spot tells nothing that the one `around` it did not.
   * A probe that has this is given no products there.
   */
  entrance?(clue: Noun, around: Noun | undefined): ((call: number, steps: number) => void) | undefined;
}

/** Hears of the hints with one tag, on every tier. */
export interface HintWatch {
  tag: Atom;
  tell(steps: number): void;
}
