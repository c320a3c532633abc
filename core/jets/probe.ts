import type { Arm } from "../machine/arm.js";
import type { MissReason, Probe } from "../machine/hooks.js";
import type { Noun } from "../noun/noun.js";
import type { Registration } from "./registration.js";

/** What compiled code reads and counts by itself, since V8 inlines only so many calls into one function. */
export interface Tally {
  /** Of each jet that has a place, in the stack that is running. */
  hits: number[];
  /** Of all those jets. */
  total: number;
  /** `leave` has nothing to do for a later call than this. */
  call: number;
  /** Until step `nextSample`, a call of this arm needs only to be counted in `calls`. */
  flatArm: unknown;
  nextSample: number;
  /** Those, and the turns of a loop. */
  calls: number;
}

/** A probe that hears of jets too. */
export interface JetProbe extends Probe {
  /** A probe that has this hears from compiled code only of these arms and jets, but of each turn that such an arm loops. */
  wants?(callee: Arm | Registration): boolean;
  /**
   * Where compiled code may count a jet's untimed hits by itself: in `tally.hits` at this place, and in `tally.total`.
   * It calls `hit` only when it finds a count of 0 there.
   */
  placeInTally?(registration: Registration): number | undefined;
  tally?: Tally;
  /** It wants `enter` and `leave` even where its tally says that they are not needed. */
  readonly hearsEveryCall?: boolean;
  /** Where it is false, compiled code gives `enter` 0 for the core, and so may not have to make one. */
  needsCore?(arm: Arm): boolean;
  /** A jet is about to run. Gives 0 if it is not to be timed. */
  start(isQuick?: boolean): number;
  /** `startedAt` is from `start`, or 0 for a hit too small to time. */
  hit(registration: Registration, steps: number, startedAt: number): void;
  /** A hit of a jet that goes on to call gates, as part of `call`. */
  enterJet(registration: Registration, call: number, steps: number): void;
  miss(registration: Registration, reason: MissReason, steps: number): void;
}

export type JetInspector = (registration: Registration, core: Noun) => void;
