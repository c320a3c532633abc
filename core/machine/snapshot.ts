import { Cell, isCell, list, listItems, type Noun, tuple, untuple } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import type { Arm } from "./arm.js";
import type { Frame } from "./frame.js";
import { memoFromNoun, memoToNoun } from "./memo.js";
import type { Services } from "./services.js";
import type { State } from "./state.js";

const armToNoun = (arm: Arm | undefined): Noun => (arm ? tuple(arm.formula, arm.axis, arm.battery) : 0);

function armFromNoun(noun: Noun, { arms }: Services): Arm | undefined {
  if (!isCell(noun)) return undefined;
  const { head: axis, tail: battery } = noun.tail as Cell;
  return arms.of(noun.head as Cell, new Cell(battery, 0), axis);
}

/** A running state as one noun. Its lists grow at the front, so successive states share most of their cells. */
export function stateToNoun(state: State, runtime: Services): Noun {
  const frames: Noun[] = [];
  for (let frame = state.frame; frame !== undefined; frame = frame.parent) {
    const { wait, subject, formula, held, call, step, arm } = frame;
    charge(8);
    frames.push(tuple(call, step, subject, held, wait, formula, armToNoun(arm)));
  }
  const { steps, calls, call, fresh, lastScry, subject, formula, arm, memo } = state;
  const registrations = runtime.dashboard.save(state.registrations);
  const counts = tuple(steps, calls, call, fresh ? 1 : 0, lastScry + 1);
  return tuple(counts, subject, formula, armToNoun(arm), list(frames), registrations, memoToNoun(memo));
}

/** The runtime must be one that replays the same run. */
export function stateFromNoun(noun: Noun, runtime: Services): State {
  const [counts, subject, formula, arm, frames, registered, memo] = untuple(noun, 7) as [
    Noun,
    Noun,
    Noun,
    Noun,
    Noun,
    Noun,
    Cell,
  ];
  const [steps, calls, call, fresh, afterScry] = untuple(counts, 5) as [number, number, number, number, number];
  const entries = listItems(frames)!;
  const frame = entries.reduceRight<Frame | undefined>((parent, entry) => {
    const [call, step, subject, held, wait, formula, arm] = untuple(entry, 7) as [
      number,
      number,
      Noun,
      Noun,
      number,
      Cell,
      Noun,
    ];
    return { wait, parent, subject, formula, held, call, step, arm: armFromNoun(arm, runtime) };
  }, undefined);
  runtime.dashboard.load(registered);
  return {
    subject,
    formula,
    product: undefined,
    crash: undefined,
    frame,
    call,
    depth: entries.length,
    arm: armFromNoun(arm, runtime),
    fresh: fresh === 1,
    steps,
    calls,
    registrations: runtime.dashboard.visible,
    memo: memoFromNoun(memo),
    lastScry: afterScry - 1,
  };
}
