import { LimitError } from "../../core/errors.js";
import { attempt } from "../../core/machine/evaluate.js";
import { subFormulas } from "../../core/machine/formula.js";
import { hasEnded, type State } from "../../core/machine/state.js";
import { edit, follow, pathAxis } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import { Cell, type Noun } from "../../core/noun/noun.js";
import type { Replay } from "../replay/replay.js";
import { prune, selfContained } from "../replay/repro.js";
import { finish } from "../replay/task.js";
import { endOfCall, openAt } from "../session/positions.js";
import type { Peer, PeerAnswer } from "./peer.js";

export interface Disagreement {
  subject: Noun;
  formula: Noun;
  ours: Noun | "crash";
  theirs: Noun | "crash";
}

export interface Found extends Disagreement {
  /** Where it is in our run, before it was shrunk. */
  state: State;
}

const MOST_RUNS = 1500;
/** Later ones first, since they may use what the earlier ones give. */
const SUB_FORMULA_PATHS = ["111", "110", "11", "101", "10", "1", "0"];
const SMALLEST_CORE = new Cell(new Cell(1, 0), 0);
const SHRINKING_TRIES = 60;
const STEPS_FOR_A_SHRUNK_FORMULA = 1_000_000;

/** Homes in on the smallest part of a run that another runtime gets wrong, by asking it about sub-calls. */
export class HomingIn {
  private readonly answers = new Map<number, Disagreement | undefined>();

  constructor(
    private readonly replay: Replay,
    private readonly peer: Peer,
  ) {}

  private async ask(subject: Noun, formula: Noun, budget: number): Promise<Disagreement | PeerAnswer | undefined> {
    const ours = attempt(this.replay.runtime.fork(), subject, formula, budget);
    if (ours === "undecided" || this.peer.runs >= MOST_RUNS) return undefined;
    const theirs = await this.peer.run(new Cell(subject, selfContained(subject, formula, this.replay.runtime)));
    if (theirs === "timeout") return theirs;
    const agree = typeof ours === "string" || typeof theirs === "string" ? ours === theirs : equal(ours, theirs);
    return agree ? undefined : { subject, formula, ours, theirs };
  }

  private async disagreement(
    subject: Noun,
    formula: Noun,
    budget = STEPS_FOR_A_SHRUNK_FORMULA,
  ): Promise<Disagreement | undefined> {
    const answer = await this.ask(subject, formula, budget);
    return typeof answer === "object" && "ours" in answer ? answer : undefined;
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

  /** Puts constants in place of sub-formulas, and zeros in the subject, while the two still disagree. */
  private async shrink(start: Disagreement): Promise<Disagreement> {
    let best = start;
    const keepIfWrong = async (subject: Noun, formula: Noun) => {
      const smaller = await this.disagreement(subject, formula);
      best = smaller ?? best;
      return smaller !== undefined;
    };
    const pruneWhile = async (noun: Noun, isStillWrong: (smaller: Noun) => Promise<boolean>) => {
      const pruning = prune(noun, SHRINKING_TRIES);
      for (let next = pruning.next(); !next.done; ) next = pruning.next(await isStillWrong(next.value));
    };
    for (const path of SUB_FORMULA_PATHS) {
      const part = follow(path, best.formula);
      if (part === undefined || !subFormulas(best.formula).includes(part)) continue;
      const asConstant = (value: Noun) =>
        keepIfWrong(best.subject, edit(pathAxis(path), new Cell(1, value), best.formula)!);
      const value = attempt(this.replay.runtime.fork(), best.subject, part, STEPS_FOR_A_SHRUNK_FORMULA);
      if ((await asConstant(0)) || (await asConstant(SMALLEST_CORE))) continue;
      if (typeof value !== "string" && (await asConstant(value))) await pruneWhile(value, asConstant);
    }
    await pruneWhile(best.subject, (subject) => keepIfWrong(subject, best.formula));
    return best;
  }

  /** Undefined if the peer agrees about the whole program. */
  async find(): Promise<Found | undefined> {
    const { subject, formula } = this.replay.program;
    const whole = await this.ask(subject, formula, this.replay.end + 1);
    if (whole === "timeout")
      throw new LimitError("time", "--against: the command gave no answer in time; raise --against-timeout");
    if (whole === undefined) return undefined;
    this.answers.set(0, whole as Disagreement);
    let step = 0;
    for (let inner = await this.narrow(step); inner !== step; inner = await this.narrow(step)) step = inner;
    return { ...(await this.shrink(this.answers.get(step)!)), state: this.replay.stateAt(step) };
  }
}
