import type { Unit } from "../machine/arm.js";
import type { Noun } from "../noun/noun.js";
import type { CompilerContext } from "./context.js";
import { startOf } from "./exits.js";
import { Generator } from "./generator.js";
import { Loop } from "./loop.js";
import { enterLines } from "./probes.js";
import { part } from "./value.js";
import { CALL, CALLS, STEPS, SUBJECT } from "./writer.js";

/** The native stack that compiled code may use, in words. Past it, frames are spilled to the heap. */
export const STACK_BUDGET = 40_000;
export const FRAME_OVERHEAD = 24;
/** Stands in `unsure` for the guess about the shape of a loop's subject. */
const LOOP_SHAPE = 0;

export interface UnitSource {
  /** An expression for a function of type Code. */
  text: string;
  constants: Map<unknown, string>;
}

function generate(runtime: CompilerContext, unit: Unit, example: Noun | undefined, loop: Loop): Generator {
  const generator = new Generator(runtime, unit, loop);
  const place = { waiting: undefined, call: { variable: CALL, offset: 0 }, arm: unit.arm, fresh: unit.fresh };
  const subject = part(SUBJECT, example);
  const wrong = () => runtime.tier.guessedWrong(unit, LOOP_SHAPE);
  const { steps } = generator.out.scope;
  const leave = () => generator.plan(undefined).evaluating(subject, unit.formula, place, steps, false, wrong);
  generator.finish(generator.emit(unit.formula, loop.begin(generator, subject, leave), place));
  return generator;
}

const closingTrail = (code: string): string => `((loop) => function (subject, call, used) {
const base = trail.top, product = loop(subject, call, used + ${FRAME_OVERHEAD});
return trail.top === base ? product : trail.close(base, product, call);
})(${code})`;

/** `example` is a subject that the unit has really been run on. */
export function unitSource(runtime: CompilerContext, unit: Unit, example: Noun | undefined): UnitSource {
  const loop = new Loop();
  let { out } = generate(runtime, unit, example, loop);
  if (loop.copied.size > 0 && !unit.unsure?.has(LOOP_SHAPE))
    out = generate(runtime, unit, example, new Loop(loop.copied)).out;
  out.line("}");
  const atOnce = out.routineExit(startOf(unit), [`v${SUBJECT}`, `v${CALL}`]);
  const arm = unit.arm === unit ? unit.arm : undefined;
  const lines = [
    `function (v${SUBJECT}, v${CALL}, used) {`,
    `let v${STEPS} = clock.steps, v${CALLS} = clock.calls;`,
    `used += ${out.frameSize + FRAME_OVERHEAD};`,
    ...out.body([
      `if (used > ${STACK_BUDGET} || v${STEPS} >= clock.stop) ${atOnce}`,
      ...(arm ? enterLines(runtime, out, arm, `v${CALL}`, `v${STEPS}`, () => `v${SUBJECT}`) : []),
      ...(arm?.watch ? [`${out.constant(arm)}.watch(v${SUBJECT});`] : []),
    ]),
    "}",
  ];
  return { text: loop.usesTrail ? closingTrail(lines.join("\n")) : lines.join("\n"), constants: out.constants };
}
