import type { Frame } from "../../core/machine/frame.js";
import { hasEnded, type State } from "../../core/machine/state.js";
import type { Noun } from "../../core/noun/noun.js";
import type { Replay } from "../replay/replay.js";
import type { Task } from "../replay/task.js";

/** A call's latest step: one that waits for a child, or the one about to run, which has no `wait`. */
export type OpenStep = Pick<State, "subject" | "formula" | "call" | "arm"> &
  Pick<Frame, "step" | "parent"> &
  Partial<Pick<Frame, "wait" | "held">>;

export const presentStep = ({ subject, formula, call, arm, steps, frame }: State): OpenStep => ({
  subject,
  formula,
  call,
  arm,
  step: steps,
  parent: frame,
});

/** The open call at a depth. */
export function openAt(state: State, depth: number): OpenStep | undefined {
  let open: OpenStep | undefined = depth > state.depth || depth < 0 ? undefined : presentStep(state);
  for (let above = state.depth - depth; above > 0; above--) open = open?.parent;
  return open;
}

/**
 * The first step at which `holds` is true, given that it stays true. Looks outwards from `near` in growing
 * strides and then bisects, so it replays little however far that is. One past the end if it never holds.
 */
export function* firstStep(replay: Replay, near: number, holds: (state: State) => boolean): Task<number> {
  let [low, high] = [replay.start - 1, replay.end + 1];
  for (let probe = Math.max(replay.start, Math.min(near, replay.end)), stride = 1; high - low > 1; stride *= 4) {
    const isTrue = holds(replay.stateAt(probe));
    if (isTrue) high = probe;
    else low = probe;
    const outwards = isTrue ? probe - stride : probe + stride;
    probe = outwards > low && outwards < high ? outwards : Math.floor((low + high) / 2);
    yield probe;
  }
  return high;
}

/** The first step after the call at `depth` has ended, or the end of the run. */
export function* endOfCall(replay: Replay, state: State, depth = state.depth): Task<number> {
  const { call } = openAt(state, depth)!;
  if (depth === 0) return replay.end;
  return Math.min(
    replay.end,
    yield* firstStep(replay, state.steps + 1, (later) => hasEnded(later) || openAt(later, depth)?.call !== call),
  );
}

/** The step at which a call enters, if the run holds it. */
export function* startOfCall(replay: Replay, call: number, near = call): Task<number | undefined> {
  const step = yield* firstStep(replay, near, ({ calls }) => calls > call);
  const state = replay.stateAt(step);
  return step <= replay.end && state.call === call && state.fresh ? step : undefined;
}

/** The product of the call at `depth`. Undefined if it crashed or the run stopped first. */
export function* productOf(replay: Replay, state: State, depth = state.depth): Task<Noun | undefined> {
  if (hasEnded(state)) return state.product;
  const { call } = openAt(state, depth)!;
  const end = yield* endOfCall(replay, state, depth);
  let product: Noun | undefined;
  const exit = (exited: number, _depth: number, value: Noun) => {
    if (exited === call) product = value;
  };
  replay.watch(end - 1, end, () => ({ exit }));
  return product;
}

/** The next step of this call or, once it has ended, of any other. */
export function* stepOver(replay: Replay, from: State): Task<number> {
  let state = replay.stateAt(from.steps + 1);
  while (state.depth > from.depth && state.steps < replay.end)
    state = replay.stateAt(yield* endOfCall(replay, state, from.depth + 1));
  return state.steps;
}

export function stepOverBack(replay: Replay, from: State): number {
  const before = replay.stateAt(from.steps - 1, true);
  return openAt(before, Math.min(from.depth, before.depth))!.step;
}
