import { refuse } from "../core/errors.js";
import type { Noun } from "../core/noun/noun.js";
import { type Cell, tuple } from "../core/noun/noun.js";
import type { Program } from "../core/program.js";
import type { Runtime } from "../core/runtime.js";
import type { Types } from "../hoon/types.js";

/** One evaluation that a host asks for. */
export interface Evaluation {
  subject: Noun;
  formula: Noun;
  /** Answers to scries, as a list of `[key value]`. */
  scries?: Noun;
  /** Asked for any other scry. The evaluation then starts again, with that answer among the rest. */
  answer?(question: Cell): Promise<Noun | undefined>;
}

export interface HostEvent extends Evaluation {
  number: number;
  /** `poke pals-command`, `%belt` */
  kind: string;
  /** A user's flag or script gave it, a log holds it, or it came of another event. */
  source: "given" | "logged" | "caused";
  givesCore: boolean;
  /** A log says that it failed. */
  isFailure?: boolean;
  opensIn?: string;
  /** The event as a program, with names and sources. */
  program(): Program;
}

export interface Evaluated {
  /** Undefined after a crash. */
  product: Noun | undefined;
  /** The lines of a crash's stack trace, outermost first. */
  stack: string[];
  /** What the hints printed. */
  printed: string[];
  steps: number;
  ms: number;
}

/** What an event did. The lines are worked out only for someone who will read them. */
export interface Outcome extends Evaluated {
  failed: boolean;
  /** The host's core after it. */
  core: Noun;
  effects?(): string[];
  changes?(): string[];
}

export interface Mismatch {
  event: HostEvent;
  logged: number;
  ours: number;
}

/** What runs a host's events, and hears of them. Any call may throw, to end the play. */
export interface Stage {
  readonly runtime: Runtime;
  /** The one event that is wanted, if the rest only lead up to it. */
  readonly wanted: number | "default" | undefined;
  /** The first event of a log that is to be heard of. */
  readonly from?: number;
  run(event: HostEvent): Promise<Evaluated>;
  /** For work that is no event: booting, loading a state, answering a scry. */
  evaluate(evaluation: Evaluation, doing: string): Promise<Evaluated>;
  tell(event: HostEvent, outcome: Outcome): void;
  mismatch(mismatch: Mismatch): Promise<void>;
  warn(message: string): void;
  /** Throws once a limit is reached, or the user has stopped the play. */
  check(): void;
  /** For a host that waits on the outside, to which the time limit and Ctrl-C are a clean end. */
  isStopped(): boolean;
}

/** A core that takes events. */
export interface EventHost {
  readonly runtime: Runtime;
  /** Whether its state may hold keys. */
  readonly isSecret: boolean;
  play(stage: Stage): Promise<void>;
  /** Its state, as `--state` takes it. */
  saved?(): Promise<Noun>;
  /** Where the state is a vase: what reads its type, and the kernel, which is no part of its weight. */
  readonly library?: { types: Types; value: Noun };
  /** What is left to say once the events are over, and whether that is a failure. */
  ending?(): Promise<{ lines: string[]; failed?: boolean }>;
}

/** The product of work that must not crash. */
export async function productOf(stage: Stage, evaluation: Evaluation, doing: string): Promise<Noun> {
  const { product, stack } = await stage.evaluate(evaluation, doing);
  return product ?? refuse([`${doing} crashed`, ...stack.slice(-8).map((line) => `  ${line}`)].join("\n"));
}

/** Pulls the arm at an axis of the subject's head, and slams its gate on the subject's tail. */
const slamArm = (axis: number): Cell => tuple(8, tuple(9, axis, 0, 2), 9, 2, 10, tuple(6, 0, 7), 0, 2);

/** Arvo and a NockApp have their arms in the same places. */
export const LOAD = slamArm(4);
export const WISH = slamArm(10);
export const PEEK = slamArm(22);
export const POKE = slamArm(23);
