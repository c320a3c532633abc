import type { Registers } from "../machine/registers.js";
import type { Noun } from "../noun/noun.js";
import type { Exit, Level } from "./exits.js";
import { FEWEST_FOLDED, type Levels, pushFold } from "./folds.js";

const isLevel = (exit: Exit | Level): exit is Level => typeof exit === "object";

/** The exits that compiled code leaves as it unwinds the native stack, the innermost first. */
export class Spill {
  private readonly exits: (Exit | Level)[] = [];
  /** Where each exit's variables start in `values`. */
  private readonly starts: number[] = [];
  private readonly values: Noun[] = [];

  /** With `mayFold`, frames are made only when the run comes back to them, or something looks at them. */
  constructor(readonly mayFold: boolean) {}

  readonly leave = (exit: Exit | Level, variables?: Noun[]): undefined => {
    const { values } = this;
    this.exits.push(exit);
    this.starts.push(values.length);
    if (variables !== undefined) for (let index = 0; index < variables.length; index++) values.push(variables[index]!);
  };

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
