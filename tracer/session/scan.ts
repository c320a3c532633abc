import type { Hooks } from "../../core/machine/hooks.js";
import type { Machine } from "../../core/runtime.js";
import type { Replay } from "../replay/replay.js";
import type { Task } from "../replay/task.js";
import type { Tripwire } from "./sieve.js";
import { Sieve } from "./sieve.js";

export type Direction = 1 | -1;

/** Hooks that call `found` with each step that may be of interest. */
export type Watcher = ((found: (step: number) => void, machine: Pick<Machine, "steps">) => Hooks) & {
  /** With one, a long search passes over most of a run on the compiled tier. */
  tripwire?: Tripwire;
};

export const withTripwire = (tripwire: Tripwire, watcher: Watcher): Watcher => Object.assign(watcher, { tripwire });

const sieves = new WeakMap<Watcher, WeakMap<Replay, Sieve>>();

function sieveFor(replay: Replay, watcher: Watcher): Sieve | undefined {
  if (watcher.tripwire === undefined) return undefined;
  const made = sieves.get(watcher) ?? sieves.set(watcher, new WeakMap()).get(watcher)!;
  return made.get(replay) ?? made.set(replay, new Sieve(replay, watcher.tripwire)).get(replay);
}

const FIRST_STRETCH = 256;
const LONGEST_STRETCH = 200_000;

/** Offers `visit` the steps that a watcher finds past `from`, in the order of travel, until it says to stop. */
export function* scan(
  replay: Replay,
  from: number,
  direction: Direction,
  watcher: Watcher,
  visit: (step: number) => boolean,
): Task<number | undefined> {
  let last = from;
  for (let at = from, stretch = FIRST_STRETCH; direction > 0 ? at < replay.end : at > replay.start; ) {
    const next = Math.max(replay.start, Math.min(replay.end, at + direction * stretch));
    const steps: number[] = [];
    // An event between two steps may belong to either, so stretches overlap by one.
    const [low, high] = [Math.min(at, next), Math.max(at, next)];
    const isFar = Math.abs(at - from) >= LONGEST_STRETCH;
    if (!isFar || sieveFor(replay, watcher)?.mayHit(low - 2, high + 2) !== false)
      replay.watch(low - 1, high + 1, (machine) => watcher((step) => steps.push(step), machine));
    for (const step of steps.sort((a, b) => (a - b) * direction)) {
      if ((step - last) * direction <= 0 || step < low || step > high) continue;
      last = step;
      if (visit(step)) return step;
      yield step;
    }
    at = next;
    stretch = Math.min(stretch * 4, LONGEST_STRETCH);
    yield at;
  }
  return undefined;
}

/** An event that follows a step, such as a jet hit or an exit, is shown at that step. */
export const justBefore = (machine: { steps: number }): number => machine.steps - 1;
