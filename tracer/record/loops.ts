import { LimitError } from "../../core/errors.js";
import { grouped, plural } from "../../core/format.js";
import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import { Machine } from "../../core/runtime.js";

const STEPS_WATCHED = 60_000;

/**
 * Looks ahead for a step that repeats the subject and formula of one whose call is still open.
 * Nock is deterministic, so such a run can never end. This is Brent's method, on a copy of the machine.
 */
export function findEndlessLoop(original: Machine): string | undefined {
  const machine = new Machine(original.subject, original.formula, original.runtime.fork({ compile: false }));
  machine.restore({ ...original.save(), memo: machine.runtime.memo.mark() });
  let kept: { subject: Noun; formula: Noun; depth: number; step: number } | undefined;
  let span = 1;
  let found: string | undefined;
  const onStep = (call: number, depth: number, subject: Noun, formula: Noun) => {
    const period = machine.steps - (kept?.step ?? 0);
    if (kept && equal(formula, kept.formula) && equal(subject, kept.subject)) {
      found = `endless loop: call #${grouped(call)} repeats its exact subject and formula every ${plural(period, "step")}`;
      throw new LimitError("steps", found);
    }
    if (kept && period < span) return;
    if (kept) span *= 2;
    kept = { subject, formula, depth, step: machine.steps };
  };
  const forget = (depth: number) => {
    if (kept && depth <= kept.depth) kept = undefined;
  };
  machine.hooks = { enter: onStep, tail: onStep, exit: (_call, depth) => forget(depth), crash: () => forget(0) };
  const deadline = performance.now() + 100;
  try {
    while (!machine.done && machine.steps < original.steps + STEPS_WATCHED && performance.now() < deadline)
      machine.run(machine.steps + 200);
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
  }
  return found;
}
