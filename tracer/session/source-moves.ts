import { readSpot, type Spot } from "../../core/hints/spot.js";
import { Wait } from "../../core/machine/frame.js";
import type { State } from "../../core/machine/state.js";
import { SPOT } from "../../core/machine/tags.js";
import type { ArmName, Names } from "../replay/names.js";
import type { Replay } from "../replay/replay.js";
import type { Task } from "../replay/task.js";
import type { OpenStep } from "./positions.js";
import { endOfCall, openAt, presentStep } from "./positions.js";
import { type Direction, scan, type Watcher } from "./scan.js";
import { type Activation, activations, armOf } from "./stack.js";

/** Finds the start of each expression whose spot passes a test. */
export const spotWatcher =
  (wanted: (spot: Spot) => boolean): Watcher =>
  (found, machine) => ({
    hint(_call, _depth, tag, clue) {
      const spot = tag === SPOT ? readSpot(clue) : undefined;
      if (spot && wanted(spot)) found(machine.steps);
    },
  });

/** Enough to get from an expression to the start of its arm, through the loops in between. */
export const FRAMES_LOOKED_AT = 200;

/** Moves by the expressions of the user's source. Library code has none, and so is passed over. */
export class SourceMoves {
  constructor(
    private readonly replay: Replay,
    private readonly names: Names,
  ) {}

  /** The innermost arm of the user's. */
  own(state: State, most?: number): Activation | undefined {
    return activations(state, this.names, most, true).find(({ expression }) => this.names.source(expression?.spot));
  }

  private *nextExpression(from: number, direction: Direction): Task<number | undefined> {
    return yield* scan(
      this.replay,
      from,
      direction,
      spotWatcher((spot) => this.names.source(spot) !== undefined),
      () => true,
    );
  }

  private edge(direction: Direction): number {
    return direction > 0 ? this.replay.end : this.replay.start;
  }

  /** The outermost function that runs in `state` and did not in `origin`. A tail call of a function to itself is a loop. */
  private calleeSince(origin: State, state: State): { depth: number; step: number } | undefined {
    let callee: { depth: number; step: number } | undefined;
    let last: { depth: number; step: number; name: string; isTail: boolean } | undefined;
    let old = openAt(origin, Math.min(origin.depth, state.depth));
    for (
      let [open, depth] = [presentStep(state) as OpenStep | undefined, state.depth];
      open;
      [open, depth] = [open.parent, depth - 1]
    ) {
      const isShared = depth <= origin.depth && old?.step === open.step;
      if (depth <= origin.depth) old = old?.parent;
      if (last) last.isTail &&= open.wait === Wait.Framed;
      const arm = armOf(open);
      const named = arm && this.names.of(arm, open.subject);
      if (last && (named || !open.parent)) {
        if (!(last.isTail && named?.name === last.name)) callee = last;
        last = undefined;
      }
      if (isShared && !last) break;
      if (!isShared && named?.isOwn && this.isCall(named, open))
        last = { depth, step: open.step, name: named.name, isTail: true };
    }
    return callee;
  }

  /** Without types, a loop is known only by having the name of the arm around it. */
  private isCall({ isInner, name }: ArmName, { parent }: OpenStep): boolean {
    if (isInner !== undefined) return !isInner;
    let around = parent;
    while (around && !armOf(around)) around = around.parent;
    return around === undefined ? name.startsWith("+") : this.names.of(around.arm!).name !== name;
  }

  /** The next expression, or with `byLine` the next on another line. `over` passes over calls to other arms. */
  *step(origin: State, direction: Direction, byLine: boolean, over: boolean): Task<number> {
    const from = this.own(origin, FRAMES_LOOKED_AT) ?? this.own(origin);
    for (let at: number | undefined = origin.steps; ; ) {
      at = yield* this.nextExpression(at, direction);
      if (at === undefined) return this.edge(direction);
      const state = this.replay.stateAt(at);
      const to = this.own(state, FRAMES_LOOKED_AT);
      if (to?.expression?.step !== at) continue;
      if (from === undefined) return at;
      const callee = over ? this.calleeSince(origin, state) : undefined;
      if (callee) {
        at = direction > 0 ? (yield* endOfCall(this.replay, state, callee.depth)) - 1 : Math.min(at, callee.step);
        continue;
      }
      const [was, now] = [from.expression!.spot, to.expression!.spot];
      const isSameLine = was.line === now.line && was.path === now.path && to.name === from.name;
      // A loop that comes round to the same expression has gone on to a new line, as far as the reader goes.
      const cameRound = to.expression!.clue === from.expression!.clue && to.expression!.step !== from.expression!.step;
      if (!byLine || !isSameLine || cameRound) return at;
    }
  }

  *out(origin: State, direction: Direction): Task<number> {
    const from = this.own(origin);
    if (from === undefined) return this.edge(direction);
    if (direction > 0) return yield* endOfCall(this.replay, origin, from.entry.depth);
    const callers = activations(origin, this.names, undefined, true).filter(({ depth }) => depth < from.depth);
    return (
      callers.find(({ expression }) => this.names.source(expression?.spot))?.expression?.step ?? this.edge(direction)
    );
  }

  /** The start of a turn of the loop in a function, counted from 1. Undefined if the loop ends sooner. */
  *turn(origin: State, { repeated, times, depth }: Activation, turn: number): Task<number | undefined> {
    const starts: number[] = [];
    for (
      let [open, at] = [presentStep(origin) as OpenStep | undefined, origin.depth];
      open && at >= depth;
      [open, at] = [open.parent, at - 1]
    )
      if (open.arm === repeated) starts.push(open.step);
    let [step, left] = [starts.at(-turn), turn - times];
    if (left > 0) {
      const end = yield* endOfCall(this.replay, origin, depth);
      const watcher: Watcher = (found, machine) => ({
        arm: (_call, _depth, _core, formula) =>
          this.replay.runtime.arms.of(formula) === repeated && found(machine.steps),
      });
      step = yield* scan(this.replay, origin.steps, 1, watcher, (found) => found >= end || --left === 0);
      if (step !== undefined && step >= end) return undefined;
    }
    return step === undefined ? undefined : ((yield* this.nextExpression(step, 1)) ?? step);
  }
}
