import { KICK } from "../machine/frame.js";
import type { SpotProbe } from "../machine/hooks.js";
import type { Noun } from "../noun/noun.js";
import type { Level } from "./exits.js";
import { FEWEST_FOLDED, type Levels, pushFold, wrap } from "./folds.js";
import type { Spill } from "./spill.js";
import type { Clock, Unwinding } from "./unwinding.js";

/** A loop pauses once the trail is this long. */
export const LONGEST_TRAIL = 2 ** 15;
const SHORT_TRAIL = FEWEST_FOLDED * 8;

/**
 * An arm that calls itself is compiled as a loop if what waits for it takes no steps: a hint, a cell's head or an
 * increment. Each turn adds its level here, and they are all finished when the loop ends.
 */
export class Trail {
  /** It starts with an object in it, or V8 would at first take it for an array of numbers. */
  readonly levels: Levels = [KICK];
  top = 0;

  constructor(
    private readonly spill: Spill,
    private readonly leave: Unwinding,
    private readonly clock: Clock,
    private readonly spots: SpotProbe | undefined,
  ) {}

  /** Takes off the levels above `base`. The loop began in `call`, and has given `inner`, or has left. */
  close(base: number, inner: Noun | undefined, call: number): Noun | undefined {
    if (inner === undefined) return this.spillDownTo(base);
    const { levels } = this;
    let product = inner;
    for (let end = this.top; end > base; ) {
      const level = levels[end - 1] as Level;
      const start = end - level.variables - 1;
      const wrapped = wrap(level, levels, start, product);
      if (wrapped === undefined) {
        this.top = end;
        this.leave.returning(product);
        return this.spillDownTo(base);
      }
      product = wrapped;
      // What stayed here would be kept from the collector.
      while (end > start) levels[--end] = 0;
    }
    this.top = base;
    this.spots?.leave(call + 1, this.clock.steps, 0);
    return product;
  }

  private spillDownTo(base: number): undefined {
    const { levels, top, spill } = this;
    if (spill.mayFold && top - base > SHORT_TRAIL) {
      const taken = levels.slice(base, top);
      spill.leave((machine) => {
        pushFold(machine, taken);
        return false;
      });
    } else {
      for (let end = top; end > base; ) {
        const level = levels[--end] as Level;
        spill.leave(level, ...(levels.slice(end - level.variables, end) as Noun[]));
        end -= level.variables;
      }
    }
    levels.fill(0, base, top);
    this.top = base;
  }
}
