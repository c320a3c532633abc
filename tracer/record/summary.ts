import { grouped, mugText } from "../../core/format.js";
import { foldedLines, foldRepeats, hoonStack, MOST_UNFOLDED } from "../../core/hints/stack.js";
import type { Frame } from "../../core/machine/frame.js";
import { foldOf, framesOf, keptAfter, Wait } from "../../core/machine/frame.js";
import type { State } from "../../core/machine/state.js";
import { mug } from "../../core/noun/mug.js";
import { brief, printNoun } from "../../core/noun/print.js";
import type { Machine, Runtime } from "../../core/runtime.js";
import type { Summary } from "../../traces/store/header.js";
import type { Ending } from "./drive.js";
import { findEndlessLoop } from "./loops.js";
import { freeMemory } from "./memory.js";

/** An unfolded frame, its copy, and their places in the lists that report them. */
const BYTES_PER_FRAME = 600;

type Call = Pick<Frame, "call"> & Pick<State, "formula">;

function callLines(calls: Call[]): string[] {
  const folded = foldRepeats(calls.reverse(), (a, b) => a.formula === b.formula);
  return foldedLines(folded, ({ call, formula }) => `#${grouped(call)}  ${brief(formula, 56)}`);
}

/** The open calls, outermost first. */
export function callStack(state: Pick<State, "frame" | "call" | "formula">): string[] {
  const [inner, outer]: [Call[], Call[]] = [[state], []];
  let skipped = 0;
  for (let frame = state.frame; frame !== undefined; frame = frame.parent) {
    if (frame.wait === Wait.Folded) skipped += foldOf(frame).size + outer.splice(0).length;
    else (skipped > 0 ? outer : inner).push(frame);
  }
  return [...(skipped > 0 ? [...callLines(outer), `[skipped ${grouped(skipped)} frames]`] : []), ...callLines(inner)];
}

/** Hoon's stack trace where there is one, and otherwise the open calls. */
export function stackLines(state: State, runtime: Runtime, mostUnfolded?: number): string[] {
  const hinted = hoonStack(state.frame, runtime, false, mostUnfolded);
  return [...(hinted.length > 0 ? hinted : callStack(state)), ...(state.crash?.message ? [state.crash.message] : [])];
}

export const hasFolds = ({ frame }: Pick<State, "frame">): boolean => {
  for (const each of framesOf(frame, undefined, () => true)) if (each.wait === Wait.Folded) return true;
  return false;
};

/** Gives a run that has ended the frames that it would have had, from the innermost, as far as there is room. */
function unfoldStack(machine: Machine): void {
  if (!hasFolds(machine)) return;
  const frames = [
    ...framesOf(machine.frame, undefined, keptAfter(Math.min(MOST_UNFOLDED, freeMemory() / BYTES_PER_FRAME))),
  ];
  machine.frame = frames.reduceRight<Frame | undefined>((parent, frame) => ({ ...frame, parent }), undefined);
  machine.depth = frames.reduce((depth, frame) => depth + (frame.wait === Wait.Folded ? foldOf(frame).size : 1), 0);
}

export function summarize(machine: Machine, { limit, ms }: Ending): Summary {
  const { steps, calls, call, product, crash, runtime } = machine;
  const counts = { steps, calls, ms: Math.round(ms * 1000) / 1000 };
  if (limit === undefined && crash === undefined) {
    return { outcome: "ok", product: printNoun(product!), mug: mugText(mug(product!)), ...counts };
  }
  unfoldStack(machine);
  const stack = stackLines(machine.save(), runtime, 0);
  if (limit === undefined) return { outcome: "crash", crash: { reason: crash!.reason, call, stack }, ...counts };
  const loop = limit.kind !== "size" && limit.kind !== "memory" ? findEndlessLoop(machine) : undefined;
  const reason =
    loop === undefined || limit.message.startsWith("endless") ? limit.message : `${limit.message} (${loop})`;
  return { outcome: "limit", limit: { kind: loop ? "loop" : limit.kind, reason, call, stack }, ...counts };
}
