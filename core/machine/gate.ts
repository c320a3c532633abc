import { type Answer, Detour, HANDED_BACK, type Jet } from "../jets/jet.js";
import { MissReason, type Registration } from "../jets/registration.js";
import { slot } from "../noun/axis.js";
import { Cell, type Noun } from "../noun/noun.js";
import type { Arm } from "./arm.js";
import { KICK_UNJETTED, Wait } from "./frame.js";
import type { Hooks } from "./hooks.js";
import type { Runtime } from "./runtime.js";

/** Memo entries of `%memo` have a formula here, which is never an atom. */
const JET_CACHE = 0;

function handedBack(error: unknown): undefined {
  if (error !== HANDED_BACK) throw error;
}

export function runJet(jet: Jet, core: Noun): Answer {
  const { parameters } = jet;
  const values: Noun[] = [];
  for (let index = 0; index < parameters.length; index++) {
    const { axis, isAtom } = parameters[index]!;
    const value = slot(axis, core);
    if (value === undefined || (isAtom && typeof value === "object")) return undefined;
    values.push(value);
  }
  try {
    return jet.run(...values);
  } catch (error) {
    return handedBack(error);
  }
}

function consultCache(runtime: Runtime, key: Noun, core: Noun): Answer {
  return runtime.memo.get(key, JET_CACHE) ?? new Detour(Wait.Cache, core, KICK_UNJETTED, key);
}

/** Offers a gate to its jet, if it has one, and tells the watchers how that went. Both tiers come through here. */
export function consultJet(
  runtime: Runtime,
  arm: Arm,
  core: Noun,
  call: number,
  steps: number,
  hooks?: Hooks,
  depth = 0,
): Answer {
  const { probe } = runtime;
  if (!arm.jetted && probe === undefined && hooks === undefined) return undefined;
  const match = arm.newest!.firstMatch(core);
  const registration = match ?? arm.newest!;
  let miss = match === undefined ? MissReason.ParentDiffers : match.miss;
  let answer: Answer;
  if (match?.jet !== undefined) {
    runtime.options.inspectJet?.(match, core);
    const startedAt = probe?.now() ?? 0;
    answer = runJet(match.jet, core);
    if (answer === undefined) miss = MissReason.HandedBack;
    else if (match.jet.kind === "cache") answer = consultCache(runtime, answer as Noun, core);
    if (answer instanceof Detour) {
      answer.registration = match;
      // A cache that lacks the answer is neither a hit nor a jet gone missing.
      if (answer.wait === Wait.Cache) return answer;
      probe?.enterJet(match, call, steps);
    } else if (answer !== undefined) probe?.hit(match, steps, startedAt);
  }
  if (arm.builder && miss !== undefined) return undefined;
  if (miss !== undefined) probe?.miss(registration, miss, steps);
  hooks?.jet?.({ call, depth, label: registration.label, core, miss });
  return answer;
}

/** A jet's place in its work, as a noun that a frame can hold. */
export const holdJetState = (detour: Detour): Noun => new Cell(detour.registration!.index, detour.state);

export function continueJet(
  runtime: Runtime,
  registration: Registration,
  core: Noun,
  state: Noun,
  product: Noun,
  step: number,
): Answer {
  const jet = registration.jet!;
  if (jet.kind === "cache") {
    if (runtime.lastScry < step && jet.keeps(core, product)) runtime.memo.put(state, JET_CACHE, product);
    return product;
  }
  try {
    const answer = jet.kind === "calling" ? jet.resume(state, product) : undefined;
    if (answer instanceof Detour) answer.registration = registration;
    return answer;
  } catch (error) {
    return handedBack(error);
  }
}

/** Gives a jet what it waited for. A virtual run's answer is a `tone`: `caught`, or else `[%0 product]`. */
export function resumeJet(
  runtime: Runtime,
  { wait, subject, held, step }: { wait: Wait; subject: Noun; held: Noun; step: number },
  product: Noun,
  caught = false,
): Answer {
  const { head: index, tail: state } = held as Cell;
  const answer = wait === Wait.Virtual && !caught ? new Cell(0, product) : product;
  return continueJet(runtime, runtime.dashboard.at(index as number), subject, state, answer, step);
}
