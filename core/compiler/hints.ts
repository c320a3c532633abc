import { Wait } from "../machine/frame.js";
import type { SpotProbe } from "../machine/hooks.js";
import { FAST, hasEffect, isFrameTag, MEMO, SPIN, SPOT } from "../machine/tags.js";
import type { Atom, Cell, Noun } from "../noun/noun.js";
import { registerCore } from "./calls.js";
import { isSpotFrame } from "./exits.js";
import type { Emitted, Generator, Step } from "./generator.js";
import { part, type Value } from "./value.js";
import type { Leave } from "./writer.js";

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
  const product = generator.child(step, Wait.Framed, body, clue);
  if (product)
    out.line(`spots.leave(${out.count(step.place.call)} + 1, ${now()}, ${isQuick ? 0 : out.code(product)});`);
  return product;
}

function emitMemo(generator: Generator, step: Step, clue: Value, body: Noun): Emitted {
  const { out } = generator;
  const key = `${out.code(step.subject)}, ${out.constant(body)}`;
  const cached = out.declare(`runtime.hints.recall(${key})`);
  const compute = () => {
    const product = generator.child(step, Wait.Memo, body, clue);
    if (product) out.line(`runtime.hints.remember(${key}, ${out.code(product)}, ${out.count(step.step)});`);
    return product;
  };
  return generator.fork(step.place, `v${cached} !== undefined`, () => part(cached), compute);
}

/** Opcode 11, with a clue. */
export function emitHint(generator: Generator, step: Step, hint: Cell, body: Noun, leave: Leave): Emitted {
  const { probe, spots } = generator.runtime;
  const tag = hint.head as Atom;
  if ((hasEffect(tag) && tag !== FAST && tag !== MEMO) || (tag === SPIN && probe)) return generator.out.giveUp(leave);
  const clue = generator.child(step, Wait.Clue, hint.tail);
  if (clue === undefined) return undefined;
  if (tag === SPOT && spots) return emitSpot(generator, step, clue, body, spots);
  if (isFrameTag(tag)) return generator.child(step, Wait.Framed, body, clue);
  if (tag === MEMO) return emitMemo(generator, step, clue, body);
  if (tag !== FAST) return generator.tail(step, body);
  const core = generator.child(step, Wait.Fast, body, clue);
  return core && registerCore(generator, step, core, clue);
}
