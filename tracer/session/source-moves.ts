import { readSpot, type Spot } from "../../core/hints/spot.js";
import type { State } from "../../core/machine/state.js";
import { SPOT } from "../../core/machine/tags.js";
import type { Names } from "../replay/names.js";
import type { Replay } from "../replay/replay.js";
import type { Task } from "../replay/task.js";
import { endOfCall, openAt } from "./positions.js";
import { type Direction, scan, type Watcher } from "./scan.js";
import { type Activation, activations } from "./stack.js";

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
const FRAMES_LOOKED_AT = 200;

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

  /** The next expression, or with `byLine` the next on another line. `over` passes over calls to other arms. */
  *step(origin: State, direction: Direction, byLine: boolean, over: boolean): Task<number> {
    const from = this.own(origin);
    for (let at: number | undefined = origin.steps; ; ) {
      at = yield* this.nextExpression(at, direction);
      if (at === undefined) return this.edge(direction);
      const state = this.replay.stateAt(at);
      const to = this.own(state, FRAMES_LOOKED_AT);
      if (to?.expression?.step !== at) continue;
      if (from === undefined) return at;
      const wasOpen = openAt(origin, to.depth)?.call === to.call;
      if (over && !wasOpen && to.name !== from.name) {
        at =
          direction > 0
            ? (yield* endOfCall(this.replay, state, to.depth)) - 1
            : Math.min(at, openAt(state, to.depth)!.step);
        continue;
      }
      const [was, now] = [from.expression!.spot, to.expression!.spot];
      const isSameLine = was.line === now.line && was.path === now.path && to.call === from.call;
      // A loop that comes round to the same expression has gone on to a new line, as far as the reader goes.
      const cameRound = to.expression!.clue === from.expression!.clue && to.expression!.step !== from.expression!.step;
      if (!byLine || !isSameLine || cameRound) return at;
    }
  }

  *out(origin: State, direction: Direction): Task<number> {
    const from = this.own(origin);
    if (from === undefined) return this.edge(direction);
    if (direction > 0) return yield* endOfCall(this.replay, origin, from.depth);
    const callers = activations(origin, this.names, undefined, true).filter(({ depth }) => depth < from.depth);
    return (
      callers.find(({ expression }) => this.names.source(expression?.spot))?.expression?.step ?? this.edge(direction)
    );
  }
}
