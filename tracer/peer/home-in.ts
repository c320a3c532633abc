import { LimitError } from "../../core/errors.js";
import { attempt } from "../../core/machine/evaluate.js";
import { hasEnded, type State } from "../../core/machine/state.js";
import { Cell, type Noun } from "../../core/noun/noun.js";
import { printedLength } from "../../core/noun/print.js";
import type { Replay } from "../replay/replay.js";
import { selfContained } from "../replay/repro.js";
import { finish } from "../replay/task.js";
import { endOfCall, openAt } from "../session/positions.js";
import { answerText } from "./answer.js";
import type { Peer } from "./peer.js";
import { prunedToReads } from "./reads.js";
import { shrink } from "./shrink.js";
import type { FaultKind, Trial } from "./trial.js";
import { faultOf, isLimit } from "./trial.js";

export interface Found extends Trial {
  /** Where it is in our run, before it was shrunk. */
  state: State;
}

const MOST_RUNS = 1500;
const STEPS_FOR_A_SHRUNK_FORMULA = 1_000_000;
/** A program of less text than this goes as it is. */
const WORTH_PRUNING = 5000;
/** A run this short gives no runtime cause to meet a limit. */
const FEW_STEPS = 50;

/** Homes in on the smallest part of a run that another runtime gets wrong, by asking it about sub-calls. */
export class HomingIn {
  /** The runtime agreed on the pruned program, and could not take the whole. So none of its jets was tried. */
  onlyPruned = false;
  private readonly answers = new Map<number, Trial | undefined>();
  private kind: FaultKind | undefined;
  private prunedIsWrong = false;

  constructor(
    private readonly replay: Replay,
    private readonly peer: Peer,
  ) {}

  private readonly evaluate = (subject: Noun, formula: Noun, budget = STEPS_FOR_A_SHRUNK_FORMULA) =>
    attempt(this.replay.runtime.fork(), subject, formula, budget);

  /** The pruned program goes first. Only the whole one can show a fault in a jet. */
  private readonly ask = async (subject: Noun, formula: Noun, budget?: number): Promise<Trial | undefined> => {
    const ours = this.evaluate(subject, formula, budget);
    if (ours === "undecided" || this.peer.runs >= MOST_RUNS) return undefined;
    const isLarge = printedLength(new Cell(subject, formula), WORTH_PRUNING) >= WORTH_PRUNING;
    const pruned = isLarge ? prunedToReads(subject, formula, ours) : undefined;
    const small = pruned && { subject: pruned.head, formula: pruned.tail, ours, theirs: await this.peer.run(pruned) };
    const isWrong = small !== undefined && faultOf(small) !== undefined && !isLimit(faultOf(small));
    if (this.kind === undefined) this.prunedIsWrong = isWrong;
    if (small && (isWrong || this.prunedIsWrong)) return small;
    const theirs = await this.peer.run(new Cell(subject, selfContained(subject, formula, this.replay.runtime)));
    const whole = { subject, formula, ours, theirs };
    if (small === undefined || !isLimit(faultOf(whole))) return whole;
    this.onlyPruned = true;
    return small;
  };

  private async disagreement(subject: Noun, formula: Noun, budget: number): Promise<Trial | undefined> {
    const trial = await this.ask(subject, formula, budget);
    const kind = trial && faultOf(trial);
    // A wrong value inside may well show as a crash outside, but a death must stay a death.
    const isOfTheNock = (each?: FaultKind) => each === "product" || each === "crash" || each === "no crash";
    return kind === this.kind || isOfTheNock(kind) ? trial : undefined;
  }

  /** Whether the peer gets wrong what is left of a call at a step. */
  private async wrongAt(step: number): Promise<boolean> {
    if (!this.answers.has(step)) {
      const state = this.replay.stateAt(step);
      this.replay.runtime.dashboard.show(state.registrations);
      this.answers.set(
        step,
        hasEnded(state) ? undefined : await this.disagreement(state.subject, state.formula, this.replay.end * 2 + 1e6),
      );
    }
    return this.answers.get(step) !== undefined;
  }

  /** The last place from `low`, which is wrong, to before `high` at which the peer is still wrong. */
  private async lastWrong(from: number, to: number, stepOf: (place: number) => number): Promise<number> {
    let [low, high] = [from, to];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (await this.wrongAt(stepOf(middle))) low = middle;
      else high = middle;
    }
    return stepOf(low);
  }

  /** A wrong step inside the wrong one: deep in its stack, later in its call, or one of its children. */
  private async narrow(step: number): Promise<number> {
    const { replay } = this;
    const { depth } = replay.stateAt(step);
    const end = finish(endOfCall(replay, replay.stateAt(step)));
    const middle = replay.stateAt(Math.floor((step + end - 1) / 2));
    const deep = await this.lastWrong(depth - 1, middle.depth + 1, (at) =>
      at < depth ? step : openAt(middle, at)!.step,
    );
    if (deep > step) return deep;
    const later = await this.lastWrong(step, end, (at) => openAt(replay.stateAt(at), depth)!.step);
    if (later > step) return later;
    for (let child = replay.stateAt(step + 1); child.steps < end && child.frame?.step === step; ) {
      if (await this.wrongAt(child.steps)) return child.steps;
      child = replay.stateAt(finish(endOfCall(replay, child)));
    }
    return step;
  }

  /** Undefined if the peer agrees about the whole program. Throws LimitError if it could not run it. */
  async find(): Promise<Found | undefined> {
    const { program, end } = this.replay;
    const whole = await this.ask(program.subject, program.formula, end + 1);
    if (whole === undefined) throw new LimitError("steps", "--against: our own run did not finish");
    this.kind = faultOf(whole);
    if (this.kind === undefined) return undefined;
    if (isLimit(this.kind) && (this.kind !== "overflow" || end > FEW_STEPS || whole.ours === "crash")) {
      const advice =
        { timeout: "; raise --against-timeout", unsent: "; have it read a jam" }[this.kind as string] ?? "";
      const kind = this.kind === "timeout" ? "time" : "size";
      throw new LimitError(kind, `--against: nothing was compared: ${answerText(whole.theirs, 0)}${advice}`);
    }
    this.answers.set(0, whole);
    let step = 0;
    for (let inner = await this.narrow(step); inner !== step; inner = await this.narrow(step)) step = inner;
    return { ...(await shrink(this.answers.get(step)!, this.ask, this.evaluate)), state: this.replay.stateAt(step) };
  }
}
