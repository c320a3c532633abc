import type { Spot } from "../../core/hints/spot.js";
import type { Registration } from "../../core/jets/registration.js";
import { Arm } from "../../core/machine/arm.js";
import type { Noun } from "../../core/noun/noun.js";
import { Site } from "../replay/names.js";

/** An arm, a jet, a span, or a place in the tree that stands for no one arm. */
export type Callee =
  Arm | Site | Registration | { id: number; span: string; kind: "bout" | "spin" } | { id: number; note: string };

export const armOf = (callee: Callee): Arm | undefined =>
  callee instanceof Site ? callee.arm : callee instanceof Arm ? callee : undefined;

export const JETS_TALLIED = 12;
const NO_HITS = Array.from({ length: JETS_TALLIED }, () => 0);
export const WAYS = 16;
export const NO_WAYS: Context[] = new Array(WAYS).fill(undefined);

/** One distinct stack, as the profiler counts it while the run goes on. */
export class Context {
  calls = 0;
  steps = 0;
  /** Jet hits too small to time. */
  untimed = 0;
  /** The same for its jets, as compiled code counts them. The first of each is counted in the jet's own context. */
  readonly tally: number[] = NO_HITS.slice();
  enteredAt = 0;
  firstAt = -1;
  longest = -1;
  longestAt = 0;
  /** Recent ways out, by the low bits of their keys, in front of `next`. */
  ways = NO_WAYS;
  readonly id: number;
  readonly depth: number;
  /** A `|-` or the like, written inside the arm above it. */
  isLoop = false;
  /** Its arm calls itself too often for that to be drawn out, so those calls stay here. */
  isFlat = false;
  next: Map<number, Context> | undefined = undefined;
  readonly children: Context[] = [];
  ms = 0.0;
  cells = 0;
  atomBytes = 0;
  /** The line that first led here. */
  line: LineTally | undefined = undefined;
  /** For a jet: that of its latest timed hit. */
  use: JetUse | undefined = undefined;
  /** The subjects of its arm's first calls. */
  subjects: Noun[] | undefined = undefined;

  constructor(
    readonly callee: Callee,
    readonly parent: Context | undefined,
    readonly byTailCall: boolean,
    /** It stands for a return to an arm that is already on the stack, and has no children of its own. */
    readonly isFolded: boolean,
  ) {
    this.id = callee.id;
    this.depth = parent ? parent.depth + 1 : 0;
    parent?.children.push(this);
  }
}

/** The timed hits of one jet, in one stack, that one line led to. */
export class JetUse {
  hits = 0;
  ms = 0.0;
  /** In the watchdog's units, of about a cell. */
  work = 0;
  /** How many hits had more work than the one before, and how many less. */
  grew = 0;
  shrank = 0;
  private lastWork = 0;
  longestMs = -1.0;
  longestAt = 0;

  constructor(
    readonly context: Context,
    readonly line: LineTally,
  ) {}

  add(ms: number, work: number, steps: number): void {
    this.hits++;
    this.ms += ms;
    this.work += work;
    if (work > this.lastWork) this.grew++;
    else if (work < this.lastWork) this.shrank++;
    this.lastWork = work;
    if (ms <= this.longestMs) return;
    this.longestMs = ms;
    this.longestAt = steps;
  }
}

/** What one line has cost so far, with the library code that it calls. */
export class LineTally {
  steps = 0;
  /** Less the jets that were timed. */
  ms = 0.0;
  cells = 0;
  atomBytes = 0;
  firstAt = -1;
  readonly jets = new Map<Context, JetUse>();

  /** There is no spot for what runs outside every line. */
  constructor(readonly spot?: Spot) {}
}
