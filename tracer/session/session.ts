import { InputError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import type { Spot } from "../../core/hints/spot.js";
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
import type { Breakpoint } from "./breakpoint.js";
import { parseBreakpoint } from "./breakpoints.js";
import { inHoonWords } from "./crash.js";
import { Frames } from "./frames.js";
import { OriginFinder } from "./origin.js";
import { endOfCall, productOf, startOfCall, stepOver, stepOverBack } from "./positions.js";
import { type Direction, scan } from "./scan.js";
import type { Scopes, Typed } from "./scope.js";
import { FRAMES_LOOKED_AT, SourceMoves, spotWatcher } from "./source-moves.js";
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
  sampleType?: Noun;
  productType?: Noun;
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
  readonly frames: Frames;
  readonly origins: OriginFinder;
  readonly verifier: Verifier;
  readonly summary: Summary;
  readonly sourceMoves: SourceMoves;
  private readonly nthHits = new Map<string, number | undefined>();
  private madeEnding: Summary | undefined;

  constructor(readonly trace: Trace) {
    this.replay = Replay.of(trace);
    this.names = new Names(this.replay.program);
    this.frames = new Frames(this.replay, this.names);
    this.origins = new OriginFinder(this.replay);
    this.verifier = new Verifier(this.replay, trace);
    this.summary = trace.summary;
    this.sourceMoves = new SourceMoves(this.replay, this.names);
  }

  get scopes(): Scopes {
    return this.frames.scopes;
  }

  /** The summary, with a crash in Hoon's words. */
  get ending(): Summary {
    const { summary, replay, frames } = this;
    this.madeEnding ??=
      summary.crash && replay.program.hoon ? inHoonWords(summary, replay.stateAt(replay.end), frames) : summary;
    return this.madeEnding;
  }

  get hasSource(): boolean {
    return (this.replay.program.sources?.length ?? 0) > 0;
  }

  /** The crash, or where a run was stopped, or else the start. */
  *opening(): Task<number> {
    return this.summary.outcome === "ok" ? yield* this.firstExpression() : this.replay.end;
  }

  /** For an event, the first in the agent's own file, past its wrappers. */
  *firstExpression(): Task<number> {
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
    const typed = activations(state, this.names, FRAMES_LOOKED_AT)
      .slice(0, 4)
      .map((frame) => this.frames.subjectOf(frame));
    return typed.find(({ type }) => type !== undefined) ?? { value: state.subject };
  }

  breakpoint(text: string, here?: Spot): Breakpoint {
    return parseBreakpoint(text, this.frames, here);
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

  private *nextHit(breakpoint: Breakpoint, from: number, direction: Direction): Task<number | undefined> {
    const { search, watcher } = breakpoint;
    if (!search) return yield* scan(this.replay, from, direction, watcher, (step) => this.holds(breakpoint, step));
    let step = yield* search(from, direction);
    while (step !== undefined && !this.holds(breakpoint, step)) step = yield* search(step, direction);
    return step;
  }

  /** Offers `visit` each hit of a breakpoint past a step, until it says to stop. */
  *hits(breakpoint: Breakpoint, from: number, visit: (step: number) => boolean): Task<void> {
    if (!breakpoint.search) {
      yield* scan(this.replay, from, 1, breakpoint.watcher, (step) => this.holds(breakpoint, step) && visit(step));
      return;
    }
    for (let step = yield* this.nextHit(breakpoint, from, 1); step !== undefined && !visit(step); )
      step = yield* this.nextHit(breakpoint, step, 1);
  }

  /** The value of Hoon or Nock at a step, or why it has none there. */
  valueAt(step: number, expression: string, limit: number): string {
    const state = this.replay.stateAt(step);
    try {
      return this.scopes.print(this.scopes.evaluate(expression, this.typedSubject(state), state.subject), limit);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return `(${error.message.split("\n")[0]})`;
    }
  }

  /** The one step of a breakpoint that can stop only once. */
  private *onlyStep(breakpoint: Breakpoint): Task<number | undefined> {
    const { text, call, hit = 1 } = breakpoint;
    if (!this.nthHits.has(text)) {
      let hits = 0;
      let step = call === undefined ? undefined : yield* startOfCall(this.replay, call);
      if (step !== undefined && !(this.holds(breakpoint, step) && hit === 1)) step = undefined;
      const isNth = (found: number) => {
        if (++hits === hit) step = found;
        return hits === hit;
      };
      if (call === undefined) yield* this.hits(breakpoint, this.replay.start - 1, isNth);
      this.nthHits.set(text, step);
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
      task: this.nextHit(breakpoint, from, direction),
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
      const frame = isEntry ? activations(state, this.names, 2)[0] : undefined;
      const name = frame?.name ?? `+${arm.replace(/^\+/, "")}`;
      const coreType = frame ? this.frames.subjectOf(frame).type : this.scopes.libraryType(name);
      const { types } = this.scopes;
      const sampleType = coreType && types.sides(types.resolve(types.sides(types.resolve(coreType).type)[1]).type)[0];
      const productType = frame ? this.frames.productType(frame) : this.scopes.libraryType(name, true);
      const product = yield* this.productOf(state, depth);
      into.push({ step, call, sample: slot(6, core) ?? core, product, sampleType, productType });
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
