import type { Unit } from "../machine/arm.js";
import type { Noun } from "../noun/noun.js";
import type { CompilerContext } from "./context.js";
import type { Level, PendingFrame, Recipe } from "./exits.js";
import { type Emitted, Generator } from "./generator.js";
import { Loop } from "./loop.js";
import { emitLeave } from "./probes.js";
import { FRAME_OVERHEAD, type UnitSource } from "./source.js";
import { type Count, constant, pair, part, plus, side, type Value } from "./value.js";
import { CALLS, STEPS } from "./writer.js";

/**
 * The rest of a function, from where it waited for a call when its stack was spilled. `examples` and `product` are
 * what the level really held, and was given.
 */
export function resumptionSource(
  runtime: CompilerContext,
  unit: Unit,
  level: Level,
  examples: Noun[],
  product: Noun,
): UnitSource {
  const generator = new Generator(runtime, unit, new Loop());
  const { out } = generator;
  const variables = examples.map((example, index) => part(out.declare(`saved[start + ${index}]`), example));
  const valueFrom = ({ position, path, noun, head, tail }: Recipe): Value => {
    if (position >= 0) return [...path].reduce<Value>(side, variables[position]!);
    return head === undefined ? constant(noun) : pair(valueFrom(head), valueFrom(tail!));
  };
  const count = ({ variable, offset }: Count): Count => ({ variable: variables[variable]!.variable, offset });
  let innermost: PendingFrame | undefined;
  for (const { wait, recipe, formula, held, call, step, arm } of level.frames) {
    innermost = {
      wait,
      subject: recipe === undefined ? innermost!.subject : valueFrom(recipe),
      formula,
      held: valueFrom(held),
      step: count(step),
      place: { waiting: innermost, call: count(call), arm, fresh: false },
    };
  }
  emitLeave(runtime, out, out.count(plus(innermost!.place.call, 1)));
  let result: Emitted = part(out.declare("product"), product);
  for (let frame = innermost; frame && result; frame = frame.place.waiting)
    result = generator.proceed(frame, frame.wait, frame.held, result);
  generator.finish(result);
  const lines = [
    "function (saved, start, product) {",
    `const v${STEPS} = clock.steps, v${CALLS} = clock.calls, used = ${out.frameSize + FRAME_OVERHEAD};`,
    ...out.body(),
    "}",
  ];
  return { text: lines.join("\n"), constants: out.constants };
}
