import { Wait } from "../machine/frame.js";
import type { SpotProbe } from "../machine/hooks.js";
import { FAST, hasEffect, isFrameTag, MEMO, SPIN, SPOT } from "../machine/tags.js";
import type { Atom, Cell, Noun } from "../noun/noun.js";
import { registerCore } from "./calls.js";
import type { CompilerContext } from "./context.js";
import { isSpotFrame } from "./exits.js";
import type { Emitted, Generator, Step } from "./generator.js";
import { part, type Value } from "./value.js";

/** The clue of the nearest spot that this function is inside, if it is a constant. */
function clueAround({ place }: Step): Noun | undefined {
  let frame = place.waiting;
  while (frame && !isSpotFrame(frame)) frame = frame.place.waiting;
  return frame?.held.kind === "constant" ? frame.held.noun : undefined;
}

function emitSpot(generator: Generator, step: Step, clue: Value, body: Noun, spots: SpotProbe): Emitted {
  const { out } = generator;
  const now = () => out.count(out.scope.steps);
  const isQuick = spots.entrance !== undefined && clue.kind === "constant";
  const entrance = isQuick ? spots.entrance!(clue.noun, clueAround(step)) : undefined;
  if (isQuick && entrance === undefined) return generator.child(step, Wait.Framed, body, clue);
  const enter = entrance ? `${out.constant(entrance)}(` : `spots.enter(${out.code(clue)}, `;
  out.line(`${enter}${out.count(out.scope.calls)}, ${now()});`);
  return emitBody(generator, step, Wait.Framed, clue, body);
}

/** Goes on from the body of a hint. */
export function endHint(generator: Generator, step: Step, wait: Wait, clue: Value, product: Value): Emitted {
  const { out, runtime } = generator;
  if (wait === Wait.Fast) return registerCore(generator, step, product, clue);
  if (wait === Wait.Memo) {
    const key = `${out.code(step.subject)}, ${out.constant((step.formula.tail as Cell).tail)}`;
    out.line(`runtime.hints.remember(${key}, ${out.code(product)}, ${out.count(step.step)});`);
  } else if (runtime.spots) {
    const told = runtime.spots.entrance !== undefined && clue.kind === "constant" ? 0 : out.code(product);
    out.line(`spots.leave(${out.count(step.place.call)} + 1, ${out.count(out.scope.steps)}, ${told});`);
  }
  return product;
}

function emitBody(generator: Generator, step: Step, wait: Wait, clue: Value, body: Noun): Emitted {
  const product = generator.child(step, wait, body, clue);
  return product && endHint(generator, step, wait, clue, product);
}

function emitMemo(generator: Generator, step: Step, clue: Value, body: Noun): Emitted {
  const { out } = generator;
  const cached = out.declare(`runtime.hints.recall(${out.code(step.subject)}, ${out.constant(body)})`);
  const compute = () => emitBody(generator, step, Wait.Memo, clue, body);
  return generator.fork(step.place, `v${cached} !== undefined`, () => part(cached), compute);
}

/** Whether compiled code deals with a hint that has a clue. The rest are left to the stepper. */
export const isCompiledHint = ({ probe }: CompilerContext, tag: Atom): boolean =>
  hasEffect(tag) ? tag === FAST || tag === MEMO : tag !== SPIN || probe === undefined;

/** Opcode 11, once it has its clue. */
export function emitHint(generator: Generator, step: Step, tag: Atom, clue: Value, body: Noun): Emitted {
  const { spots } = generator.runtime;
  if (tag === SPOT && spots) return emitSpot(generator, step, clue, body, spots);
  if (isFrameTag(tag)) return generator.child(step, Wait.Framed, body, clue);
  if (tag === MEMO) return emitMemo(generator, step, clue, body);
  return tag === FAST ? emitBody(generator, step, Wait.Fast, clue, body) : generator.tail(step, body);
}
