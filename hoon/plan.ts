import { KICK } from "../core/machine/frame.js";
import type { Noun } from "../core/noun/noun.js";
import type { Host } from "./host.js";

/** Work that yields each gate that it needs run. So one compiler serves a host that waits and one that cannot. */
export type Plan<Result> = Generator<Noun, Result, Noun>;

export function runPlan<Result>(plan: Plan<Result>, evaluate: (subject: Noun, formula: Noun) => Noun): Result {
  for (let next = plan.next(); ; ) {
    if (next.done) return next.value;
    let product: Noun;
    try {
      product = evaluate(next.value, KICK);
    } catch (error) {
      next = plan.throw(error);
      continue;
    }
    next = plan.next(product);
  }
}

export async function runPlanOn<Result>(host: Host, plan: Plan<Result>, sourceBytes?: number): Promise<Result> {
  let next = plan.next();
  while (!next.done) {
    next = await host.evaluate(next.value, KICK, sourceBytes).then(
      (product) => plan.next(product),
      (error) => plan.throw(error),
    );
  }
  return next.value;
}
