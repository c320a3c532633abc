import type { Arm, Unit } from "../machine/arm.js";
import { Wait } from "../machine/frame.js";
import { FAST, MEMO, SPOT } from "../machine/tags.js";
import { increment } from "../noun/atom.js";
import { edit, slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { type Atom, Cell, NO, type Noun, YES } from "../noun/noun.js";
import type { CompilerContext } from "./context.js";
import { evaluatePlain } from "./plain.js";
import {
  callsOf,
  FORMULA,
  FRESH,
  IN_ARM,
  KIND,
  Kind,
  NODE,
  OPERAND,
  PLAIN,
  type Plan,
  Planner,
  ROOT,
  stepsOf,
} from "./plan.js";
import { STACK_BUDGET } from "./source.js";
import type { Clock, Unwinding } from "./unwinding.js";

/** The words of native stack that one call takes before V8 has optimised this code. */
const CALL_STACK = 56;

/** What the walker needs of the rest of the tier. */
export interface WalkerHost {
  callGate(arm: Arm, step: number, core: Noun, call: number, used: number): Noun | undefined;
  /** Counts a run of a unit, and compiles it if that is now worth while. */
  warm(unit: Unit, subject: Noun): void;
}

/** By kind. Where there is a second child, its wait is the next. */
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
  Wait.Head,
  Wait.Clue,
];

const armAt = (plan: Plan, at: number): Arm | undefined =>
  (plan[at] as number) & IN_ARM ? (plan[0] as Arm | undefined) : undefined;

/**
 * Evaluates formulas that have not run often enough to be compiled. It calls compiled code and is called by it, and
 * leaves as that does: it gives undefined, and the stepper goes on.
 */
export class Walker {
  private readonly planner: Planner;

  constructor(
    private readonly runtime: CompilerContext,
    private readonly clock: Clock,
    private readonly leave: Unwinding,
    private readonly host: WalkerHost,
  ) {
    this.planner = new Planner(runtime);
  }

  run(unit: Unit, subject: Noun, call: number, used: number): Noun | undefined {
    if (used > STACK_BUDGET || this.clock.steps >= this.clock.stop) return this.leave.beforeUnit(unit, subject, call);
    const plan = this.enter(unit, subject, call);
    return plan === undefined ? unit.run(subject, call, used) : this.walk(plan, ROOT, subject, call, used);
  }

  /** Gives the plan to follow, or undefined if the unit is compiled now. */
  private enter(unit: Unit, subject: Noun, call: number): Plan | undefined {
    this.host.warm(unit, subject);
    if (unit.compiled) return undefined;
    const { arm } = unit;
    if (arm === unit) {
      this.runtime.probe?.enter(arm, call, this.clock.steps, subject);
      arm.watch?.(subject);
    }
    unit.plan ??= this.planner.start(unit.formula, arm, unit.fresh);
    return unit.plan as Plan;
  }

  private child(plan: Plan, at: number, subject: Noun, used: number): Noun | undefined {
    const { clock } = this;
    const header = plan[at] as number;
    const plain = header & PLAIN ? evaluatePlain(plan, at, subject) : undefined;
    if (plain !== undefined) {
      clock.steps += stepsOf(header);
      clock.calls += callsOf(header) + 1;
      return plain;
    }
    const call = clock.calls++;
    const product = this.walk(plan, at, subject, call, used + CALL_STACK);
    if (product !== undefined) this.runtime.probe?.leave(call, clock.steps);
    return product;
  }

  private walk(firstPlan: Plan, start: number, given: Noun, call: number, used: number): Noun | undefined {
    const { clock } = this;
    let plan = firstPlan;
    let at = start;
    let subject = given;
    for (;;) {
      const step = clock.steps;
      const header = plan[at] as number;
      const kind: Kind = header & KIND;
      if (step >= clock.stop || used > STACK_BUDGET || kind === Kind.ForStepper) break;
      if (header & PLAIN) {
        const plain = evaluatePlain(plan, at, subject);
        if (plain === undefined) break;
        clock.steps = step + stepsOf(header);
        clock.calls += callsOf(header);
        return plain;
      }
      let next = plan[at + OPERAND] as number;
      if (kind === Kind.Later) {
        at = next || this.planner.extend(plan, at);
        continue;
      }
      clock.steps = step + 1;
      if (kind === Kind.Note) {
        at += NODE;
        continue;
      }
      const first = this.child(plan, at + NODE, subject, used);
      if (first === undefined) return this.wait(plan, at, subject, call, step, undefined, undefined);
      let second: Noun | undefined;
      let arm: Arm;
      let isGate = false;
      switch (kind) {
        case Kind.Compose:
        case Kind.Push:
        case Kind.Clue:
          if (kind !== Kind.Clue) subject = kind === Kind.Push ? new Cell(first, subject) : first;
          at = next;
          continue;
        case Kind.Branch:
          if (typeof first !== "number" || first > NO)
            return this.wait(plan, at, subject, call, step, first, undefined);
          if (first !== YES) next += NODE;
          at = (plan[next + OPERAND] as number) || next;
          continue;
        case Kind.CellTest:
          return typeof first === "object" ? YES : NO;
        case Kind.Increment:
          return typeof first === "object"
            ? this.wait(plan, at, subject, call, step, first, undefined)
            : increment(first);
        case Kind.Hint:
          return this.hinted(plan, at, subject, first, call, step, used);
        case Kind.Call: {
          const axis = plan[next] as Noun;
          const formula = slot(axis, first);
          arm = plan[next + 2] as Arm;
          if (formula === undefined || formula !== plan[next + 1] || arm.isSwept) {
            if (typeof formula !== "object") return this.wait(plan, at, subject, call, step, first, undefined);
            arm = this.runtime.arms.of(formula, first, axis);
            plan[next + 1] = formula;
            plan[next + 2] = arm;
          }
          isGate = axis === 2;
          break;
        }
        default: {
          second = this.child(plan, next, subject, used);
          if (second === undefined) return this.wait(plan, at, subject, call, step, undefined, first);
          if (kind === Kind.Pair) return new Cell(first, second);
          if (kind === Kind.Equal) return equal(first, second) ? YES : NO;
          if (kind === Kind.Edit || typeof second !== "object") {
            const edited = kind === Kind.Edit ? edit(plan[next - 1] as Noun, second, first) : undefined;
            return edited ?? this.wait(plan, at, subject, call, step, second, first);
          }
          arm = this.runtime.arms.of(second, first, 0);
        }
      }
      if (isGate && (this.runtime.probe === undefined ? arm.jetted : arm.newest !== undefined))
        return this.host.callGate(arm, step, first, call, used);
      const entered = arm.compiled || clock.steps >= clock.stop ? undefined : this.enter(arm, first, call);
      if (entered === undefined) return arm.run(first, call, used + CALL_STACK);
      plan = entered;
      at = ROOT;
      subject = first;
    }
    return this.leave.before(
      plan[at + FORMULA] as Noun,
      subject,
      call,
      armAt(plan, at),
      ((plan[at] as number) & FRESH) !== 0,
    );
  }

  /**
   * Leaves a step that waits for its first child, or for its second if it holds the first's product. `product` is one
   * that the stepper is to deal with.
   */
  private wait(
    plan: Plan,
    at: number,
    subject: Noun,
    call: number,
    step: number,
    product: Noun | undefined,
    held: Noun | undefined,
  ): undefined {
    if (product !== undefined) this.leave.returning(product);
    const wait = FIRST_WAITS[(plan[at] as number) & KIND]! + (held === undefined ? 0 : 1);
    return this.leave.frame(wait, subject, plan[at + FORMULA] as Cell, held ?? 0, call, step, armAt(plan, at));
  }

  /** A hint whose body is a call of its own. */
  private hinted(
    plan: Plan,
    at: number,
    subject: Noun,
    clue: Noun,
    call: number,
    step: number,
    used: number,
  ): Noun | undefined {
    const { clock } = this;
    const { hints, spots, dashboard } = this.runtime;
    const body = plan[at + OPERAND] as number;
    const tag = plan[body - 1] as Atom;
    const recalled = tag === MEMO ? hints.recall(subject, plan[body + FORMULA] as Noun) : undefined;
    if (recalled !== undefined) return recalled;
    if (tag === SPOT) spots?.enter(clue, clock.calls, clock.steps);
    const wait = tag === FAST ? Wait.Fast : tag === MEMO ? Wait.Memo : Wait.Framed;
    const product = this.child(plan, body, subject, used + CALL_STACK / 2);
    if (product === undefined)
      return this.leave.frame(wait, subject, plan[at + FORMULA] as Cell, clue, call, step, armAt(plan, at));
    if (wait === Wait.Fast) dashboard.register(product, clue);
    else if (wait === Wait.Memo) hints.remember(subject, plan[body + FORMULA] as Noun, product, step);
    else spots?.leave(call + 1, clock.steps, product);
    return product;
  }
}
