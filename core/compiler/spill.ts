import { foldRepeats } from "../hints/stack.js";
import type { Fold, Frame } from "../machine/frame.js";
import { folds, Wait } from "../machine/frame.js";
import { Registers } from "../machine/registers.js";
import type { Noun } from "../noun/noun.js";
import { Cell } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import type { Exit } from "./exits.js";

/** Fewer levels than this are not worth putting off. */
const FEWEST_FOLDED = 16;
const NO_VARIABLES = new Array<Noun>(64).fill(0);

/** Runs exits that only add frames, the outermost first. */
function framesFrom(parent: Frame | undefined, add: (stack: Registers) => void): Frame {
  const stack = new Registers(0, 0);
  stack.frame = parent;
  add(stack);
  return stack.frame!;
}

/** A loop's turns repeat, so they take no room. Their calls and steps are lost. */
function foldOfSpots(exits: Exit[], size: number): Fold {
  const runs = foldRepeats(exits, (a, b) => a === b);
  const add = (stack: Registers) => {
    charge(size);
    for (const { items, times } of runs)
      for (let turn = 0; turn < times; turn++) for (const exit of items) exit(stack, NO_VARIABLES);
  };
  return { size, isOnlySpots: true, unfold: (parent) => framesFrom(parent, add) };
}

/** `values` has the variables of each exit, the innermost first. */
function foldOfCalls(exits: Exit[], values: Noun[], size: number): Fold {
  const add = (stack: Registers) => {
    const variables: Noun[] = [];
    let end = values.length;
    for (const exit of exits) {
      const count = exit.adds!.variables;
      end -= count;
      for (let index = 0; index < count; index++) variables[index] = values[end + index]!;
      exit(stack, variables);
    }
  };
  return { size, isOnlySpots: false, unfold: (parent) => framesFrom(parent, add) };
}

/** The exits that compiled code leaves as it unwinds the native stack, the innermost first. */
export class Spill {
  private readonly exits: Exit[] = [];
  /** Where each exit's variables start in `values`. */
  private readonly starts: number[] = [];
  private readonly values: Noun[] = [];

  /** With `mayFold`, frames are made only when the run comes back to them, or something looks at them. */
  constructor(private readonly mayFold: boolean) {}

  readonly leave = (exit: Exit, variables?: Noun[]): undefined => {
    const { values } = this;
    this.exits.push(exit);
    this.starts.push(values.length);
    if (variables !== undefined) for (let index = 0; index < variables.length; index++) values.push(variables[index]!);
  };

  /** Gives the machine the frames that the stepper would have had. True if an arm is about to start. */
  into(machine: Registers): boolean {
    const { exits, starts, values } = this;
    let entersArm = false;
    for (let isOutermost = true; exits.length > 0; isOutermost = false) {
      if (this.mayFold && !isOutermost && exits.length > FEWEST_FOLDED) this.fold(machine);
      entersArm = exits.pop()!(machine, values.splice(starts.pop()!));
    }
    return entersArm;
  }

  /** Folds the outermost exits, as far as they are of one kind. The innermost is left, since it places the machine. */
  private fold(machine: Registers): void {
    const { exits, starts, values } = this;
    const isOnlySpots = exits.slice(-FEWEST_FOLDED).every(({ adds }) => adds?.areSpots);
    let [start, size] = [exits.length, 0];
    for (; start > 1; start--) {
      const { adds } = exits[start - 1]!;
      if (adds === undefined || (isOnlySpots && !adds.areSpots)) break;
      size += adds.frames;
    }
    if (exits.length - start < FEWEST_FOLDED) return;
    const [folded, variables] = [exits.splice(start).reverse(), values.splice(starts[start]!)];
    starts.length = start;
    const formula = new Cell(0, 0);
    folds.set(formula, isOnlySpots ? foldOfSpots(folded, size) : foldOfCalls(folded, variables, size));
    const { frame: parent, calls, steps: step } = machine;
    // A probe is told that every call from this number on has ended.
    const [call, held] = isOnlySpots ? [parent!.call + 1, 1] : [calls, size];
    machine.frame = { wait: Wait.Folded, parent, subject: 0, formula, held, call, step, arm: undefined };
    machine.depth += held;
  }
}
