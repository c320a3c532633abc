import type { Arm, Unit } from "../machine/arm.js";
import { needsNoSubject, Wait } from "../machine/frame.js";
import type { Registers } from "../machine/registers.js";
import { SPOT } from "../machine/tags.js";
import { follow, slot } from "../noun/axis.js";
import { Cell, isCell, type Noun } from "../noun/noun.js";
import { type Count, constant, type Value } from "./value.js";
import type { Writer } from "./writer.js";

/** The frame that the stepper would have here. It is built only if compiled code has to leave. */
export interface PendingFrame {
  wait: Wait;
  subject: Value;
  formula: Cell;
  held: Value;
  step: Count;
  place: Place;
}

export const isSpotFrame = ({ wait, formula }: Pick<PendingFrame, "wait" | "formula">): boolean =>
  wait === Wait.Framed && slot(12, formula) === SPOT;

/** Where a formula stands in its function. With no `waiting` frame, its product is the function's. */
export interface Place {
  waiting: PendingFrame | undefined;
  call: Count;
  arm: Arm | undefined;
  fresh: boolean;
}

/** Writes part of the state that compiled code held into the machine. True if an arm is about to start. */
export type Exit = ((machine: Registers, variables: Noun[]) => boolean) & { startsCrash?: boolean };

/** Marks an exit that starts `formula`, if that is the `[0 0]` with which Hoon crashes. */
export function starting(formula: Noun, exit: Exit): Exit {
  if (isCell(formula) && formula.head === 0 && formula.tail === 0) exit.startsCrash = true;
  return exit;
}

/** In `wraps`. */
export const INCREMENT = -1;

/** The frames that one function has open around a call. */
export interface Level {
  push(machine: Registers, variables: Noun[]): void;
  /** The outermost first. */
  frames: PlannedFrame[];
  variables: number;
  /** Whether all are constant spots. */
  areSpots: boolean;
  /** If they take no more steps, what they do to a product, the innermost first: the position of a head to give it. */
  wraps: number[] | undefined;
  /** How often it has been folded. */
  heat: number;
  /** The rest of the function, compiled. The level's variables are in `saved`, from `start`. */
  resumption: { unit: Unit; run: (saved: unknown[], start: number, product: Noun) => Noun | undefined } | undefined;
}

/** Whether all that waits here only passes a product on, gives it a head, or increments it. */
export function takesNoSteps(innermost: PendingFrame | undefined): boolean {
  let frame = innermost;
  while (frame && [Wait.Framed, Wait.Tail, Wait.Increment].includes(frame.wait)) frame = frame.place.waiting;
  return frame === undefined;
}

/** A Value whose variables are positions in an exit's array. One shape keeps reading it fast. */
export interface Recipe {
  position: number;
  path: string;
  noun: Noun;
  head: Recipe | undefined;
  tail: Recipe | undefined;
}

/** A PendingFrame in those terms. With no `recipe`, it has the subject of the frame before. */
interface PlannedFrame extends Pick<PendingFrame, "wait" | "formula" | "step">, Pick<Place, "call" | "arm"> {
  recipe: Recipe | undefined;
  held: Recipe;
}

function build(recipe: Recipe, variables: Noun[]): Noun {
  if (recipe.position >= 0) return follow(recipe.path, variables[recipe.position])!;
  if (recipe.head === undefined) return recipe.noun;
  return new Cell(build(recipe.head, variables), build(recipe.tail!, variables));
}

const total = ({ variable, offset }: Count, variables: Noun[]): number => (variables[variable] as number) + offset;

/** Describes one way out of a function: the variables that it must pass on, and how to make frames of them. */
export class ExitPlan {
  readonly variables: number[] = [];
  readonly level: Level;

  constructor(
    private readonly writer: Writer,
    innermost: PendingFrame | undefined,
    lean: boolean,
  ) {
    const pending: PendingFrame[] = [];
    for (let frame = innermost; frame !== undefined; frame = frame.place.waiting) pending.unshift(frame);
    let above: Value | undefined;
    const frames = pending.map(({ wait, subject: wanted, formula, held, step, place }) => {
      const subject = lean && needsNoSubject(wait) ? constant(0) : wanted;
      const recipe = subject === above ? undefined : this.recipe(subject);
      above = subject;
      const call = this.count(place.call);
      return { wait, recipe, formula, held: this.recipe(held), call, step: this.count(step), arm: place.arm };
    });
    const push: Level["push"] = (machine, variables) => {
      let { frame } = machine;
      for (const { wait, recipe, formula, held, call, step, arm } of frames) {
        const subject = recipe === undefined ? frame!.subject : build(recipe, variables);
        frame = {
          wait,
          parent: frame,
          subject,
          formula,
          held: build(held, variables),
          call: total(call, variables),
          step: total(step, variables),
          arm,
        };
      }
      machine.frame = frame;
      machine.depth += frames.length;
    };
    const areSpots = lean && pending.every((frame) => isSpotFrame(frame) && frame.held.kind === "constant");
    const wrapping = frames.filter(({ wait }) => wait !== Wait.Framed).reverse();
    const hasHeads = wrapping.every(({ wait, held }) => wait !== Wait.Tail || (held.position >= 0 && held.path === ""));
    const wraps = wrapping.map(({ wait, held }) => (wait === Wait.Tail ? held.position : INCREMENT));
    this.level = {
      push,
      frames,
      variables: this.variables.length,
      areSpots,
      wraps: hasHeads && takesNoSteps(innermost) ? wraps : undefined,
      heat: 0,
      resumption: undefined,
    };
  }

  private position(variable: number): number {
    return this.variables.includes(variable) ? this.variables.indexOf(variable) : this.variables.push(variable) - 1;
  }

  private count({ variable, offset }: Count): Count {
    return { variable: this.position(variable), offset };
  }

  private recipe(value: Value): Recipe {
    const variable =
      value.kind === "pair" ? this.writer.scope.held.get(value) : value.kind === "part" ? value.variable : undefined;
    const unbuilt = value.kind === "pair" && variable === undefined;
    return {
      position: variable === undefined ? -1 : this.position(variable),
      path: value.kind === "part" ? value.path : "",
      noun: value.kind === "constant" ? value.noun : 0,
      head: unbuilt ? this.recipe(value.head) : undefined,
      tail: unbuilt ? this.recipe(value.tail) : undefined,
    };
  }

  private statement(exit: Exit | Level, isRoutine: boolean): string {
    const values = this.variables.map((variable) => `v${variable}`);
    if (isRoutine) return this.writer.routineExit(exit, values);
    return `return leave(${[this.writer.constant(exit), ...values].join(", ")});`;
  }

  /** A callee has left, and has said where the run is. */
  afterCallee(): string {
    return this.statement(this.level, true);
  }

  private withCounts(steps: Count, finish: Exit): Exit {
    const stepCount = this.count(steps);
    const callCount = this.count(this.writer.scope.calls);
    return (machine, variables) => {
      this.level.push(machine, variables);
      machine.steps = total(stepCount, variables);
      machine.calls = total(callCount, variables);
      return finish(machine, variables);
    };
  }

  /** The stepper is to start `formula`. If that is an arm, `entersArm` lets compiled code take over again. */
  evaluating(
    subject: Value,
    formula: Noun,
    place: Place,
    steps: Count,
    entersArm = false,
    notify?: () => void,
  ): string {
    const recipe = this.recipe(subject);
    const call = this.count(place.call);
    const exit = this.withCounts(steps, (machine, variables) => {
      notify?.();
      placeAt(machine, build(recipe, variables), formula, total(call, variables), place.arm, place.fresh);
      return entersArm;
    });
    return this.statement(starting(formula, exit), entersArm);
  }

  /** The stepper is to return `product` to the innermost frame. */
  returning(product: Value, notify?: () => void): string {
    const recipe = this.recipe(product);
    const exit = this.withCounts(this.writer.scope.steps, (machine, variables) => {
      notify?.();
      returnTo(machine, build(recipe, variables));
      return false;
    });
    return this.statement(exit, false);
  }
}

export function placeAt(
  machine: Registers,
  subject: Noun,
  formula: Noun,
  call: number,
  arm: Arm | undefined,
  fresh: boolean,
) {
  machine.subject = subject;
  machine.formula = formula;
  machine.product = undefined;
  machine.call = call;
  machine.arm = arm;
  machine.fresh = fresh;
}

/** The stepper is to start a unit. The variables are its subject and its call. */
export const startOf =
  (unit: Unit): Exit =>
  (machine, variables) => {
    placeAt(machine, variables[0]!, unit.formula, variables[1] as number, unit.arm, unit.fresh);
    return unit.arm === unit;
  };

export function returnTo(machine: Registers, product: Noun): void {
  machine.product = product;
  // A probe will be told that every call from this one on has ended.
  machine.call = machine.frame!.call + 1;
  machine.arm = undefined;
  machine.fresh = false;
}
