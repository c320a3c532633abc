import type { Arm, Unit } from "../machine/arm.js";
import { needsNoSubject, type Wait } from "../machine/frame.js";
import type { Cell, Noun } from "../noun/noun.js";
import { placeAt, returnTo, starting, startOf } from "./exits.js";
import type { Spill } from "./spill.js";

/** The counters of a run while it is on the native stack. */
export interface Clock {
  steps: number;
  calls: number;
  stop: number;
}

/** Ways to leave for code that is not generated. One says where the run is, and then each caller adds its frame. */
export class Unwinding {
  constructor(
    private readonly leave: Spill["leave"],
    private readonly isLean: boolean,
  ) {}

  /** The stepper is to start a formula. */
  before(formula: Noun, subject: Noun, call: number, arm: Arm | undefined, fresh: boolean): undefined {
    return this.leave(
      starting(formula, (machine) => {
        placeAt(machine, subject, formula, call, arm, fresh);
        return false;
      }),
    );
  }

  beforeUnit(unit: Unit, subject: Noun, call: number): undefined {
    return this.leave(startOf(unit), subject, call);
  }

  /** The stepper is to return a product to the innermost frame. */
  returning(product: Noun): undefined {
    return this.leave((machine) => {
      returnTo(machine, product);
      return false;
    });
  }

  frame(
    wait: Wait,
    wanted: Noun,
    formula: Cell,
    held: Noun,
    call: number,
    step: number,
    arm: Arm | undefined,
  ): undefined {
    const subject = this.isLean && needsNoSubject(wait) ? 0 : wanted;
    return this.leave((machine) => {
      machine.frame = { wait, parent: machine.frame, subject, formula, held, call, step, arm };
      machine.depth++;
      return false;
    });
  }
}
