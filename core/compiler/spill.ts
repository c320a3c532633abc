import type { Code } from "../machine/arm.js";
import type { Registers } from "../machine/registers.js";
import type { Noun } from "../noun/noun.js";
import type { Exit, Level } from "./exits.js";
import { FEWEST_FOLDED, type Levels, pushFold } from "./folds.js";

/** V8 takes no notes on a function's first calls. */
const REHEARSALS = 64;

const isLevel = (exit: Exit | Level): exit is Level => typeof exit === "object";

/** The exits that compiled code leaves as it unwinds the native stack, the innermost first. */
export class Spill {
  private readonly exits: (Exit | Level)[] = [];
  /** Where each exit's variables start in `values`. */
  private readonly starts: number[] = [];
  private readonly values: Noun[] = [];

  /** With `mayFold`, frames are made only when the run comes back to them, or something looks at them. */
  constructor(readonly mayFold: boolean) {}

  /** A level takes as many of the variables as it has. */
  readonly leave = (exit: Exit | Level, ...variables: Noun[]): undefined => {
    const { values } = this;
    const count = isLevel(exit) ? exit.variables : variables.length;
    this.exits.push(exit);
    this.starts.push(values.length);
    for (let index = 0; index < count; index++) values.push(variables[index]!);
  };

  /** Whether the code that is leaving does so to crash. */
  get isCrashing(): boolean {
    return (this.exits[0] as Exit).startsCrash === true;
  }

  /** Has new code leave at once, so that V8 has seen its routine exit taken before it optimises it. */
  rehearse(run: Code, fullStack: number): void {
    for (let count = 0; count < REHEARSALS; count++) run(0, 0, fullStack);
    this.exits.length = this.starts.length = this.values.length = 0;
  }

  /** Gives the machine the frames that the stepper would have had. True if an arm is about to start. */
  into(machine: Registers): boolean {
    const { exits, starts, values } = this;
    let entersArm = false;
    while (exits.length > 0) {
      if (this.mayFold && exits.length > FEWEST_FOLDED) this.fold(machine);
      const exit = exits.pop()!;
      const variables = values.splice(starts.pop()!);
      if (isLevel(exit)) exit.push(machine, variables);
      else entersArm = exit(machine, variables);
    }
    return entersArm;
  }

  /** Folds the outermost exits, as far as they are of one kind. The innermost is no level, since it places the machine. */
  private fold(machine: Registers): void {
    const { exits, starts, values } = this;
    let start = exits.length;
    for (let isOnlySpots = true; ; start--) {
      const exit = exits[start - 1]!;
      if (!isLevel(exit) || (isOnlySpots && !exit.areSpots && exits.length - start >= FEWEST_FOLDED)) break;
      isOnlySpots &&= exit.areSpots;
    }
    if (exits.length - start < FEWEST_FOLDED) return;
    const levels: Levels = new Array(values.length - starts[start]! + exits.length - start);
    for (let index = exits.length - 1, at = 0; index >= start; index--) {
      const level = exits[index] as Level;
      for (let place = 0; place < level.variables; place++) levels[at++] = values[starts[index]! + place]!;
      levels[at++] = level;
    }
    values.length = starts[start]!;
    exits.length = starts.length = start;
    pushFold(machine, levels);
  }
}
