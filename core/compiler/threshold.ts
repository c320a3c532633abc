import type { Unit } from "../machine/arm.js";

const FEWEST_RUNS = 20;
const MORE_RUNS_EACH = 300;
const MOST_RUNS = 20_000;
const UNITS_OF_A_WIDE_PROGRAM = 400;
const STEPS_OF_A_SHORT_RUN = 20_000_000;

/**
 * How often a unit runs before it is compiled. A narrow program is compiled almost at once, before V8 spends its time
 * on optimising the walker. In a wide one, such as a kernel's compiler, most units never repay it, unless it is long too.
 */
export class Threshold {
  compiledUnits = 0;
  stepsTaken = 0;
  private unitsMet = 0;

  constructor(public fixed: number | undefined) {}

  get runs(): number {
    const width = Math.min(1, (this.unitsMet / UNITS_OF_A_WIDE_PROGRAM) ** 2);
    const forWidth = Math.min(this.compiledUnits * MORE_RUNS_EACH * width, MOST_RUNS);
    return this.fixed ?? FEWEST_RUNS + forWidth / (1 + (this.stepsTaken / STEPS_OF_A_SHORT_RUN) ** 2);
  }

  /** Counts one more run of a unit. */
  isPassedBy(unit: Unit): boolean {
    if (unit.heat++ === 0) this.unitsMet++;
    return unit.heat > (this.fixed ?? FEWEST_RUNS) && unit.heat > this.runs;
  }
}
