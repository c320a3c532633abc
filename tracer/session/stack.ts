import { readSpot, type Spot } from "../../core/hints/spot.js";
import type { Arm } from "../../core/machine/arm.js";
import { Wait } from "../../core/machine/frame.js";
import type { State } from "../../core/machine/state.js";
import { SPOT } from "../../core/machine/tags.js";
import { slot } from "../../core/noun/axis.js";
import type { Noun } from "../../core/noun/noun.js";
import { type ArmName, type Names, spotClue } from "../replay/names.js";
import { type OpenStep, presentStep } from "./positions.js";

/** An expression of the source that is running. */
export interface Expression {
  spot: Spot;
  clue: Noun;
  subject: Noun;
  /** The step at which its body started. */
  step: number;
}

/** An arm that is running, with the loops inside it. */
export interface Activation extends ArmName {
  /** The call that entered it, and its depth. */
  call: number;
  depth: number;
  arm: Arm | undefined;
  /** Its innermost step, and that one's depth. */
  innermost: OpenStep;
  innermostDepth: number;
  expression: Expression | undefined;
  /** More than 1 for an arm that has called itself. */
  times: number;
}

/** A `%spot` step takes two: the hint and its clue. */
const STEPS_TO_BODY = 2;

export function expressionOf({ wait, formula, held, subject, step }: OpenStep): Expression | undefined {
  const clue =
    wait === Wait.Framed && slot(12, formula) === SPOT ? held : wait === undefined ? spotClue(formula) : undefined;
  const spot = readSpot(clue);
  return spot && { spot, clue: clue!, subject, step: step + STEPS_TO_BODY };
}

/**
 * The running arms, innermost first, from at most `most` frames. With `entered`, a `%spot` that is only
 * about to run is left out.
 */
export function activations(state: State, names: Names, most = 4000, entered = false): Activation[] {
  const found: Activation[] = [];
  let part: Pick<Activation, "innermost" | "innermostDepth" | "expression"> | undefined;
  let depth = state.depth;
  for (
    let open: OpenStep | undefined = presentStep(state);
    open && state.depth - depth < most;
    open = open.parent, depth--
  ) {
    part ??= { innermost: open, innermostDepth: depth, expression: undefined };
    if (!(entered && open.wait === undefined)) part.expression ??= expressionOf(open);
    // Making a gate is its caller's work, though it is written elsewhere.
    if (open.arm?.builder) part.expression = undefined;
    const arm = open.arm?.builder || open.wait === Wait.Cache ? undefined : open.arm;
    if (arm === undefined && open.parent !== undefined) continue;
    const named = arm ? names.of(arm, open.subject) : { name: names.program.name, isOwn: true, isAnonymous: false };
    const inner = found.at(-1);
    // A file's top level and the `$` of its `|^` are one place to the reader.
    if (inner && !arm && inner.spot && !inner.name.startsWith("+")) named.name = inner.name;
    if (inner?.name === named.name) {
      Object.assign(inner, { call: open.call, depth, arm, times: inner.arm === arm ? inner.times + 1 : 1 });
      inner.expression ??= part.expression;
    } else found.push({ ...named, ...part, call: open.call, depth, arm, times: 1 });
    part = undefined;
  }
  return found;
}
