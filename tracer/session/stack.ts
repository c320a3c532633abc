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

/** A function that is running, with the loops inside it. */
export interface Activation extends ArmName {
  /** The call that entered it, and its depth. */
  call: number;
  depth: number;
  arm: Arm | undefined;
  /** Its innermost step, and that one's depth. */
  innermost: OpenStep;
  innermostDepth: number;
  expression: Expression | undefined;
  /** More than 1 for a loop, or for an arm that has called itself. */
  times: number;
  /** The arm that `times` counts. */
  repeated: Arm | undefined;
  /** The depth of its innermost call that is no turn of a loop, and that call's first step in the arm. */
  entry: { depth: number; open: OpenStep };
  /** It has only to give what the next function in gives. */
  isTailCaller: boolean;
  /** How many functions between this one and the next one in are left out. */
  omitted?: number;
}

/** A `%spot` step takes two: the hint and its clue. */
const STEPS_TO_BODY = 2;

export function expressionOf({ wait, formula, held, subject, step }: OpenStep): Expression | undefined {
  const clue =
    wait === Wait.Framed && slot(12, formula) === SPOT ? held : wait === undefined ? spotClue(formula) : undefined;
  const spot = readSpot(clue);
  return spot && { spot, clue: clue!, subject, step: step + STEPS_TO_BODY };
}

const INNERMOST_KEPT = 1000;
const OUTERMOST_KEPT = 100;

/** Making a gate is its caller's work, though it is written elsewhere. */
export const armOf = ({ arm, wait }: OpenStep): Arm | undefined =>
  arm?.builder || wait === Wait.Cache ? undefined : arm;

/**
 * The running functions, innermost first, from at most `most` frames. With `entered`, a `%spot` that is only
 * about to run is left out.
 */
export function activations(
  state: State,
  names: Names,
  most = Number.POSITIVE_INFINITY,
  entered = false,
): Activation[] {
  const found: Activation[] = [];
  let part: Pick<Activation, "innermost" | "innermostDepth" | "expression"> | undefined;
  let [depth, omitted, isTail, hasEntry] = [state.depth, 0, true, false];
  for (
    let open: OpenStep | undefined = presentStep(state);
    open && state.depth - depth < most;
    open = open.parent, depth--
  ) {
    const inner = found.at(-1);
    const arm = armOf(open);
    isTail &&= open.wait === Wait.Framed;
    part ??= { innermost: open, innermostDepth: depth, expression: undefined };
    if (!(entered && open.wait === undefined)) part.expression ??= expressionOf(open);
    if (open.arm?.builder) part.expression = undefined;
    if (arm === undefined && open.parent !== undefined) continue;
    const { call } = open;
    const named: ArmName =
      arm === undefined
        ? { name: names.program.name, isOwn: true, isAnonymous: false }
        : arm === inner?.repeated && inner.isOwn
          ? inner
          : names.of(arm, open.subject);
    // A file's top level and the `$` of its `|^` are one place to the reader.
    if (inner && !arm && inner.spot && inner.name === names.source(inner.spot)?.shortName) named.name = inner.name;
    const isSame = inner?.name === named.name && (!arm || !inner.spot || inner.spot.path === named.spot?.path);
    if (isSame) {
      // A function that has called itself and waits for the product is a caller, to `o`.
      hasEntry ||= !isTail && inner.arm !== undefined && !names.of(inner.arm).isInner;
      if (!hasEntry) inner.entry = { depth, open };
      if (arm === inner.repeated) inner.times++;
      else if (inner.times === 1 && arm === inner.arm) Object.assign(inner, { repeated: arm, times: 2 });
      inner.call = call;
      inner.depth = depth;
      inner.arm = arm;
      inner.expression ??= part.expression;
    } else {
      hasEntry = false;
      found.push({
        ...named,
        ...part,
        call,
        depth,
        arm,
        times: 1,
        repeated: arm,
        entry: { depth, open },
        isTailCaller: isTail && inner !== undefined,
      });
      if (found.length > INNERMOST_KEPT + OUTERMOST_KEPT * 2)
        omitted += found.splice(INNERMOST_KEPT, OUTERMOST_KEPT).length;
    }
    [part, isTail] = [undefined, true];
  }
  if (omitted > 0) found[INNERMOST_KEPT]!.omitted = omitted;
  return found;
}
