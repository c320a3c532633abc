import type { Arm } from "../machine/arm.js";
import { isWellFormed } from "../machine/formula.js";
import { Wait } from "../machine/frame.js";
import { FAST, hasEffect, isFrameTag, MEMO, SPOT } from "../machine/tags.js";
import { increment } from "../noun/atom.js";
import { edit, slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { type Atom, Cell, NO, type Noun, YES } from "../noun/noun.js";
import type { CompilerContext } from "./context.js";
import { isCompiledHint } from "./hints.js";
import { STACK_BUDGET } from "./source.js";
import type { Clock, Unwinding } from "./unwinding.js";

/** The words of native stack that one call takes before V8 has optimised this code. */
const CALL_STACK = 56;

type GateCaller = (arm: Arm, step: number, core: Noun, call: number, used: number) => Noun | undefined;

/**
 * Evaluates formulas that have not run often enough to be compiled. It calls compiled code and is called by it, and
 * leaves as that does: it gives undefined, and the stepper goes on.
 */
export class Walker {
  constructor(
    private readonly runtime: CompilerContext,
    private readonly clock: Clock,
    private readonly leave: Unwinding,
    private readonly callGate: GateCaller,
  ) {}

  /** Evaluates a formula as a new call. */
  child(formula: Noun, subject: Noun, used: number): Noun | undefined {
    const { clock } = this;
    const call = clock.calls++;
    if (typeof formula === "object" && typeof formula.head === "number" && formula.head <= 1) {
      const leaf = formula.head === 0 ? slot(formula.tail, subject) : formula.tail;
      if (leaf !== undefined) {
        clock.steps++;
        return leaf;
      }
    }
    const product = this.walk(formula, subject, call, used + CALL_STACK, undefined, true);
    if (product !== undefined) this.runtime.probe?.leave(call, clock.steps);
    return product;
  }

  walk(start: Noun, given: Noun, call: number, used: number, arm: Arm | undefined, isFresh: boolean): Noun | undefined {
    const { clock } = this;
    let formula = start;
    let subject = given;
    let wait: Wait;
    let held: Noun = 0;
    let step: number;
    /** A child's product that the stepper is to deal with. */
    let product: Noun | undefined;
    for (let fresh = isFresh; ; fresh = false) {
      step = clock.steps;
      if (step >= clock.stop || used > STACK_BUDGET || !isWellFormed(formula) || this.isForStepper(formula, subject))
        return this.leave.before(formula, subject, call, arm, fresh);
      clock.steps = step + 1;
      const { head: opcode, tail: rest } = formula;
      const operands = rest as Cell;
      if (typeof opcode !== "number") {
        wait = Wait.Head;
        product = this.child(opcode, subject, used);
        if (product === undefined) break;
        wait = Wait.Tail;
        held = product;
        product = this.child(rest, subject, used);
        if (product === undefined) break;
        return new Cell(held, product);
      }
      if (opcode <= 1) return opcode === 0 ? slot(rest, subject) : rest;
      if (opcode === 11 && typeof operands.head !== "object") {
        formula = operands.tail;
        continue;
      }
      wait = FIRST_WAITS[opcode]!;
      product = this.child(firstChild(opcode, operands), subject, used);
      if (product === undefined) break;
      if (opcode === 9) {
        const next = slot(operands.head, product);
        if (typeof next !== "object") break;
        return this.enter(next, product, operands.head, step, call, used);
      }
      if (opcode === 7 || opcode === 8) {
        subject = opcode === 7 ? product : new Cell(product, subject);
        formula = operands.tail;
      } else if (opcode === 6) {
        if (typeof product !== "number" || product > NO) break;
        formula = product === YES ? (operands.tail as Cell).head : (operands.tail as Cell).tail;
      } else if (opcode === 3) return typeof product === "object" ? YES : NO;
      else if (opcode === 4) {
        if (typeof product === "object") break;
        return increment(product);
      } else if (opcode === 11) {
        const tag = (operands.head as Cell).head as Atom;
        if (isFrameTag(tag) || hasEffect(tag)) return this.hinted(formula, subject, product, call, step, used, arm);
        formula = operands.tail;
      } else {
        held = product;
        wait++;
        product = this.child(opcode === 10 ? (operands.head as Cell).tail : operands.tail, subject, used);
        if (product === undefined) break;
        if (opcode === 5) return equal(held, product) ? YES : NO;
        if (opcode === 2 && typeof product === "object") return this.enter(product, held, 0, step, call, used);
        const edited = opcode === 10 ? edit((operands.head as Cell).head, product, held) : undefined;
        if (edited === undefined) break;
        return edited;
      }
    }
    if (product !== undefined) this.leave.returning(product);
    return this.leave.frame(wait, subject, formula, held, call, step, arm);
  }

  /** Whether a step crashes at once, or needs the stack to be frames. */
  private isForStepper({ head: opcode, tail: operands }: Cell, subject: Noun): boolean {
    if (typeof opcode !== "number") return false;
    if (opcode < 10) return opcode === 0 && slot(operands, subject) === undefined;
    if (opcode === 12) return true;
    const first = (operands as Cell).head;
    const key = (typeof first === "object" ? first.head : first) as Atom;
    if (opcode === 10) return key === 0;
    if (key === this.runtime.options.hintWatch?.tag) return true;
    return typeof first === "object" ? !isCompiledHint(this.runtime, key) : hasEffect(key);
  }

  private enter(formula: Cell, core: Noun, axis: Noun, step: number, call: number, used: number): Noun | undefined {
    const { arms, probe } = this.runtime;
    const arm = arms.of(formula, core, axis);
    const isOffered = axis === 2 && (probe === undefined ? arm.jetted : arm.newest !== undefined);
    return isOffered ? this.callGate(arm, step, core, call, used) : arm.run(core, call, used + CALL_STACK);
  }

  /** A hint whose body is a call of its own. */
  private hinted(
    formula: Cell,
    subject: Noun,
    clue: Noun,
    call: number,
    step: number,
    used: number,
    arm: Arm | undefined,
  ): Noun | undefined {
    const { clock } = this;
    const { hints, spots, dashboard } = this.runtime;
    const { head: hint, tail: body } = formula.tail as Cell;
    const tag = (hint as Cell).head as Atom;
    const recalled = tag === MEMO ? hints.recall(subject, body) : undefined;
    if (recalled !== undefined) return recalled;
    if (tag === SPOT) spots?.enter(clue, clock.calls, clock.steps);
    const wait = tag === FAST ? Wait.Fast : tag === MEMO ? Wait.Memo : Wait.Framed;
    const product = this.child(body, subject, used + CALL_STACK / 2);
    if (product === undefined) return this.leave.frame(wait, subject, formula, clue, call, step, arm);
    if (wait === Wait.Fast) dashboard.register(product, clue);
    else if (wait === Wait.Memo) hints.remember(subject, body, product, step);
    else spots?.leave(call + 1, clock.steps, product);
    return product;
  }
}

/** By opcode. Where there is a second child, its wait is the next. */
const FIRST_WAITS = [
  Wait.Head,
  Wait.Head,
  Wait.NewSubject,
  Wait.CellTest,
  Wait.Increment,
  Wait.Left,
  Wait.Test,
  Wait.Compose,
  Wait.Push,
  Wait.Core,
  Wait.EditTarget,
  Wait.Clue,
];

function firstChild(opcode: number, operands: Cell): Noun {
  if (opcode === 3 || opcode === 4) return operands;
  if (opcode === 9 || opcode === 10) return operands.tail;
  return opcode === 11 ? (operands.head as Cell).tail : operands.head;
}
