import { Detour, JetCrash } from "../machine/detour.js";
import { attempt } from "../machine/evaluate.js";
import { KICK, KICK_UNJETTED } from "../machine/frame.js";
import type { Services } from "../machine/services.js";
import { edit } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import type { Noun } from "../noun/noun.js";
import { runJet } from "./caller.js";
import type { Jet } from "./jet.js";

const SAMPLES = 20;
const FEWEST_AGREEMENTS = 3;
/** The Nock of a hash takes hundreds of thousands of steps, so it is tried on fewer samples. */
const CHEAP_STEPS = 50_000;
const MOST_STEPS = 20_000_000;

/** The gate with its parameters set to the `index`th mix of their examples. */
export function withExamples(jet: Jet, gate: Noun, index: number): Noun | undefined {
  let core: Noun | undefined = gate;
  for (const [position, { axis, examples }] of jet.parameters.entries()) {
    const example = examples[(index + position * Math.floor(index / 2 + 1)) % examples.length];
    core = example === undefined || core === undefined ? undefined : edit(axis, example, core);
  }
  return core;
}

/** Tries a jet against a gate that has its name but no registered parent. Trials take none of the run's steps. */
export class Trials {
  private readonly runtime: Services;

  constructor(makeRuntime: (trials: Trials) => Services) {
    this.runtime = makeRuntime(this);
  }

  private jetAnswer(jet: Jet, core: Noun): Noun | string | undefined {
    try {
      let answer = runJet(jet, core);
      while (answer instanceof Detour && jet.kind === "calling") {
        const product = attempt(this.runtime, answer.subject, KICK, CHEAP_STEPS);
        if (typeof product === "string") return undefined;
        answer = jet.resume(answer.state, product);
      }
      return answer as Noun | undefined;
    } catch (error) {
      if (error instanceof JetCrash) return "crash";
      throw error;
    }
  }

  passes(jet: Jet, gate: Noun): boolean {
    let agreements = 0;
    for (let index = 0; index < SAMPLES; index++) {
      const core = withExamples(jet, gate, index);
      if (core === undefined) return false;
      const expected = this.jetAnswer(jet, core);
      if (expected === undefined) continue;
      const actual = attempt(
        this.runtime,
        core,
        KICK_UNJETTED,
        agreements < FEWEST_AGREEMENTS ? MOST_STEPS : CHEAP_STEPS,
      );
      if (actual === "undecided") break;
      const bothNouns = typeof actual !== "string" && typeof expected !== "string";
      if (bothNouns ? !equal(actual, expected) : actual !== expected) return false;
      agreements++;
    }
    return agreements >= FEWEST_AGREEMENTS;
  }
}
