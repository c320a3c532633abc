import type { Atom, Noun } from "../noun/noun.js";
import type { ArmTable } from "./arm.js";
import type { Answer, Detour } from "./detour.js";
import type { Edition } from "./edition.js";
import type { Fold, Frame } from "./frame.js";
import type { HintWatch, Probe, SpotProbe } from "./hooks.js";
import type { Memo } from "./memo.js";
import type { Registers } from "./registers.js";
import type { Scries } from "./scries.js";

/** Replaces part of the subject just before a step: a "what if". */
export interface Patch {
  step: number;
  axis: Atom;
  value: Noun;
}

/** Hints that do more than make a frame. */
export interface HintService {
  /** The formula is such a hint, and its clue, if it has one, has been evaluated. */
  begin(machine: Registers, clue: Noun | undefined, step: number): void;
  /** Its body has given a product. */
  end(machine: Registers, frame: Frame, product: Noun): void;
}

export interface JetService {
  /** The subject is a labelled gate, about to run. Throws JetCrash. */
  consult(machine: Registers): Answer;
  /** Gives a jet what it waited for. A virtual run's answer is a `tone`: `caught`, or else `[%0 product]`. */
  resume(frame: Frame, product: Noun, caught?: boolean): Answer;
  labelOf(core: Noun): string | undefined;
}

/** The `%fast` registrations, as far as saving and restoring a run needs them. */
export interface Registry {
  readonly visible: number;
  show(count: number): void;
  save(count?: number): Noun;
  load(saved: Noun): void;
}

export interface CompiledTier {
  readonly enabled: boolean;
  /** The most steps that compiled code can take after its stop. */
  readonly overshoot: number;
  /** Runs the machine's arm, or the detour that its jet asks for at `step`. True if it stopped just before another arm. */
  run(machine: Registers, stop: number, detour?: Detour, step?: number): boolean;
  /** The same, but gives the machine's product to the `levels` of a fold that is off its stack. */
  resume(machine: Registers, stop: number, fold: Fold): boolean;
}

/** All that the machine asks of the runtime around it. */
export interface Services {
  readonly edition: Edition;
  readonly arms: ArmTable;
  readonly memo: Memo;
  readonly hints: HintService;
  readonly jets: JetService;
  readonly dashboard: Registry;
  readonly tier: CompiledTier;
  readonly probe: Probe | undefined;
  readonly spots: SpotProbe | undefined;
  readonly hintWatch: HintWatch | undefined;
  readonly patches: readonly Patch[];
  readonly scries: Scries;
  /** The step of the latest scry. What depends on one must not be cached. */
  lastScry: number;
  /** Tells the user of something that the product does not show. */
  warn(message: string): void;
  /** Services that know the same jets, for work that must leave these as they are. */
  fork(): Services;
}
