import { LimitError } from "../errors.js";
import type { Noun } from "../noun/noun.js";
import { withinBudget } from "../watchdog.js";
import { BareMachine } from "./machine.js";
import type { Services } from "./services.js";

/** The product, "crash", or "undecided" if there is none within the budget of steps. */
export function attempt(runtime: Services, subject: Noun, formula: Noun, budget: number): Noun | "crash" | "undecided" {
  const machine = new BareMachine(subject, formula, runtime);
  runtime.lastScry = -1;
  try {
    withinBudget(budget, () => machine.run(budget));
  } catch (error) {
    if (!(error instanceof LimitError) || (error.kind !== "size" && error.kind !== "depth")) throw error;
  }
  return machine.done ? (machine.product ?? "crash") : "undecided";
}
