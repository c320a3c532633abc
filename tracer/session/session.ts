import { InputError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { hasEnded, type State } from "../../core/machine/state.js";
import { slot } from "../../core/noun/axis.js";
import { type Noun, YES } from "../../core/noun/noun.js";
import { hooksFor } from "../../traces/events.js";
import { LogWriter } from "../../traces/formats/log-writer.js";
import type { Summary } from "../../traces/store/header.js";
import type { Trace } from "../../traces/store/trace.js";
import { Names } from "../replay/names.js";
import { Verifier } from "../replay/playback.js";
import { lastAtOrBefore, Replay } from "../replay/replay.js";
import type { Task } from "../replay/task.js";
import { type Breakpoint, parseBreakpoint } from "./breakpoints.js";
import { OriginFinder } from "./origin.js";
import { endOfCall, productOf, startOfCall, stepOver, stepOverBack } from "./positions.js";
import { type Direction, scan } from "./scan.js";
import { Scopes, type Typed } from "./scope.js";
import { SourceMoves, spotWatcher } from "./source-moves.js";
import { activations } from "./stack.js";

export type Granularity = "nock" | "expression" | "line";
export type Move = "into" | "over" | "out";

export interface Stop {
  step: number;
  breakpoint?: Breakpoint;
}

export interface ListedCall {
  step: number;
  call: number;
  sample: Noun;
  product: Noun | undefined;
}

export interface LogLine {
  step: number;
  depth: number;
  text: string;
}

/** A run this short has its timeline replayed. A longer one goes by the depths in the trace's index. */
const MOST_STEPS_SAMPLED = 3_000_000;

/** A trace being debugged. It holds no position: the terminal UI and the editor adapter each keep their own. */
export class Session {
  readonly replay: Replay;
  readonly names: Names;
  readonly origins: OriginFinder;
  readonly verifier: Verifier;
  readonly summary: Summary;
  private readonly sourceMoves: SourceMoves;
  private readonly nthHits = new Map<string, number | undefined>();
  private madeScopes: Scopes | undefined;

  constructor(readonly trace: Trace) {
    this.replay = Replay.of(trace);
    this.names = new Names(this.replay.program);
    this.origins = new OriginFinder(this.replay);
    this.verifier = new Verifier(this.replay, trace);
    this.summary = trace.summary;
    this.sourceMoves = new SourceMoves(this.replay, this.names);
  }

  get scopes(): Scopes {
    this.madeScopes ??= new Scopes(this.replay.program, this.replay.runtime);
    return this.madeScopes;
  }

  get hasSource(): boolean {
    return (this.replay.program.sources?.length ?? 0) > 0;
  }

  /** The crash, or where a run was stopped, or else the start. */
  *opening(): Task<number> {
    if (this.summary.outcome !== "ok") return this.replay.end;
    const start = this.replay.stateAt(0);
    const own = this.replay.program.event?.opensIn;
    if (own !== undefined) {
      const watcher = spotWatcher(({ path }) => path === own);
      const confirms = (state: State) => activations(state, this.names, 8, true)[0]?.expression?.spot.path === own;
      const { step, breakpoint } = yield* this.continueFrom(-1, 1, [{ text: own, watcher, confirms }]);
      if (breakpoint) return step;
    }
    return this.hasSource ? yield* this.move(start, "into", 1, "expression") : start.steps;
  }

  *move(from: State, move: Move, direction: Direction, granularity: Granularity = "nock"): Task<number> {
    const { replay, sourceMoves } = this;
    if (granularity !== "nock") {
      if (move === "out") return yield* sourceMoves.out(from, direction);
      return yield* sourceMoves.step(from, direction, granularity === "line", move === "over");
    }
    const next = Math.max(replay.start, Math.min(replay.end, from.steps + direction));
    if (move === "into" || next === from.steps) return next;
    if (move === "over")
      return direction > 0 ? yield* stepOver(replay, from) : Math.max(replay.start, stepOverBack(replay, from));
    return direction > 0 ? yield* endOfCall(replay, from) : Math.max(replay.start, from.frame?.step ?? 0);
  }

  *goToCall(call: number): Task<number> {
    const known = this.trace.file.chunks.findLast(({ calls }) => calls <= call);
    const step = yield* startOfCall(this.replay, call, (known?.steps ?? 0) + call - (known?.calls ?? 0));
    if (step !== undefined) return step;
    const first = this.replay.start === 0 ? 0 : this.replay.stateAt(0).calls;
    throw new InputError(
      `there is no call #${grouped(call)}: the trace has calls #${grouped(first)} to #${grouped(this.summary.calls - 1)}`,
    );
  }

  productOf(state: State, depth = state.depth): Task<Noun | undefined> {
    return productOf(this.replay, state, depth);
  }

  /** The subject of the innermost expression whose type is known, or else the raw one. */
  typedSubject(state: State): Typed {
    const expression = activations(state, this.names).find((each) =>
      this.names.source(each.expression?.spot),
    )?.expression;
    const typed = expression && this.scopes.subjectOf(expression);
    return typed?.type === undefined ? { value: state.subject } : typed;
  }

  breakpoint(text: string): Breakpoint {
    return parseBreakpoint(text, this.replay, this.names);
  }

  private holds({ confirms, condition }: Breakpoint, step: number): boolean {
    if (!confirms && !condition) return true;
    const state = this.replay.stateAt(step);
    if (confirms && !confirms(state)) return false;
    try {
      return !condition || this.scopes.evaluate(condition, this.typedSubject(state), state.subject).value === YES;
    } catch (error) {
      // A condition may well crash on some subjects. One that cannot be read is a mistake.
      if (error instanceof InputError && error.message.startsWith("crash:")) return false;
      throw error;
    }
  }

  /** The one step of a breakpoint that can stop only once. */
  private *onlyStep(breakpoint: Breakpoint): Task<number | undefined> {
    const { text, call, watcher, hit = 1 } = breakpoint;
    if (!this.nthHits.has(text)) {
      let hits = 0;
      const isNth = (step: number) => this.holds(breakpoint, step) && ++hits === hit;
      const step =
        call === undefined
          ? yield* scan(this.replay, this.replay.start - 1, 1, watcher, isNth)
          : yield* startOfCall(this.replay, call);
      this.nthHits.set(text, step !== undefined && (call === undefined || isNth(step)) ? step : undefined);
    }
    return this.nthHits.get(text);
  }

  /** The nearest breakpoint in a direction, or else that end of the run. */
  *continueFrom(from: number, direction: Direction, breakpoints: readonly Breakpoint[]): Task<Stop> {
    let best: Stop = { step: direction > 0 ? this.replay.end : this.replay.start };
    const isNearer = (step: number | undefined): step is number =>
      step !== undefined && (step - from) * direction > 0 && (best.step - step) * direction >= 0;
    const isSingle = ({ call, hit }: Breakpoint) => call !== undefined || hit !== undefined;
    for (const breakpoint of breakpoints.filter(isSingle)) {
      const step = yield* this.onlyStep(breakpoint);
      if (isNearer(step)) best = { step, breakpoint };
    }
    const watched = breakpoints.filter((breakpoint) => !isSingle(breakpoint));
    // Each is searched in turns with the others, so that one that never hits does not hold up one that does.
    let searches = watched.map((breakpoint) => ({
      breakpoint,
      at: from,
      task: scan(this.replay, from, direction, breakpoint.watcher, (step) => this.holds(breakpoint, step)),
    }));
    while (searches.length > 0) {
      const search = searches.reduce((a, b) => ((a.at - b.at) * direction <= 0 ? a : b));
      const next = search.task.next();
      if (!next.done) search.at = next.value;
      else if (isNearer(next.value)) best = { step: next.value, breakpoint: search.breakpoint };
      searches = searches.filter(
        (each) =>
          !(each === search && next.done) &&
          (best.step - each.at) * direction >= 0 &&
          !(best.breakpoint && best.step === each.at),
      );
      yield search.at;
    }
    return best;
  }

  /** Fills `into` with the calls of an arm, as they are found. */
  *listCalls(arm: string, into: ListedCall[], most: number): Task<void> {
    const breakpoint = this.breakpoint(arm);
    for (let at = this.replay.start - 1; into.length < most; ) {
      const step = yield* scan(this.replay, at, 1, breakpoint.watcher, (found) => this.holds(breakpoint, found));
      if (step === undefined) return;
      const state = this.replay.stateAt(step);
      let { subject: core, call, depth } = state;
      const isEntry = state.arm?.formula !== undefined && !state.fresh && state.formula === state.arm.formula;
      const jet = (event: { core: Noun; call: number; depth: number; miss: unknown }) => {
        if (!isEntry && !event.miss) ({ core, call, depth } = event);
      };
      this.replay.watch(step, step + 1, () => ({ jet }));
      into.push({ step, call, sample: slot(6, core) ?? core, product: yield* this.productOf(state, depth) });
      at = step;
    }
  }

  /** The log for `steps` steps on either side of one. */
  logAround(step: number, steps: number): LogLine[] {
    const lines: LogLine[] = [];
    this.replay.watch(step - steps, step + steps, (machine) => {
      const write = (text: string, depth: number) =>
        lines.push({ text, depth, step: machine.steps - (/^>>>|^--- TAIL/.test(text) ? 0 : 1) });
      return hooksFor(new LogWriter(write, { tails: true, hints: true }));
    });
    return lines;
  }

  /** The depth at `count` evenly spaced steps. */
  *depths(count: number): Task<number[]> {
    const { replay, trace } = this;
    const depths: number[] = [];
    let state = replay.stateAt(0);
    for (let index = 0; index < count; index++) {
      const step = replay.start + Math.floor(((replay.end - replay.start - 1) * index) / Math.max(1, count - 1));
      const isLong = replay.end - replay.start > MOST_STEPS_SAMPLED;
      if (!isLong && !hasEnded(state)) state = replay.runFrom(state, step);
      depths.push(isLong ? (trace.file.chunks[lastAtOrBefore(trace.file.chunks, step)]?.depth ?? 0) : state.depth);
      yield step;
    }
    return depths;
  }
}
