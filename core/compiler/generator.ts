import type { Unit } from "../machine/arm.js";
import { formulaSize, isWellFormed } from "../machine/formula.js";
import { Wait } from "../machine/frame.js";
import { hasEffect } from "../machine/tags.js";
import { bitLength } from "../noun/atom.js";
import { axisPath } from "../noun/axis.js";
import { type Atom, type Cell, isCell, NO, type Noun, YES } from "../noun/noun.js";
import { callArm, callComputed, callPiece } from "./calls.js";
import type { CompilerContext } from "./context.js";
import { ExitPlan, type PendingFrame, type Place } from "./exits.js";
import { emitHint, endHint, isCompiledHint } from "./hints.js";
import type { Loop } from "./loop.js";
import { constant, isLoobean, type Part, part, partKey, plus, side, type Value } from "./value.js";
import { type Leave, Writer } from "./writer.js";

/** Past this many nodes, a large branch becomes a function of its own, compiled only if it runs. */
const NODES_BEFORE_SPLITTING = 300;
const SMALL_BRANCH = 24;
const MOST_NODES = 900;
const MOST_NESTING = 100;
const LONGEST_AXIS = 128;
const SLOW_RUNS_ALLOWED = 200;

/** One step being compiled: its frame, less what that waits for. */
export type Step = Omit<PendingFrame, "wait" | "held">;

/** A product, or undefined where control does not go on: the code has returned, looped or left. */
export type Emitted = Value | undefined;

const isUsableAxis = (axis: Noun): axis is Atom => !isCell(axis) && axis !== 0 && bitLength(axis) <= LONGEST_AXIS;

/** Turns a formula into statements. Whatever is rare or crashes is left to the stepper, by an exit. */
export class Generator {
  readonly out = new Writer();
  nodes = 0;
  private nesting = 0;
  private runsBeforeRecompiling = SLOW_RUNS_ALLOWED;

  constructor(
    readonly runtime: CompilerContext,
    readonly unit: Unit,
    readonly loop: Loop,
  ) {}

  plan(frames: PendingFrame | undefined): ExitPlan {
    return new ExitPlan(this.out, frames, this.runtime.options.lean === true);
  }

  /** Leaves with a child's product in hand, so that the stepper finishes the step. */
  leaveWith(step: Step, wait: Wait, product: Value, held: Value = constant(0), notify?: () => void): Leave {
    return () => this.plan({ ...step, wait, held }).returning(product, notify);
  }

  /** What follows is slow for want of something that the run has yet to show, as when a gate has never been built. */
  recompileOnce(isKnown: () => boolean): void {
    const notice = () => {
      if (isKnown() && --this.runsBeforeRecompiling === 0) this.runtime.tier.discard(this.unit);
    };
    this.out.line(`${this.out.constant(notice)}();`);
  }

  finish(product: Emitted): void {
    if (product === undefined) return;
    const code = this.out.code(product);
    this.out.storeCounts();
    this.out.line(`return ${code};`);
  }

  emit(formula: Noun, subject: Value, place: Place): Emitted {
    const { out } = this;
    const start = out.scope.steps;
    const leave = () => this.plan(place.waiting).evaluating(subject, formula, place, start);
    if (!isWellFormed(formula)) return out.giveUp(leave);
    const isLeaf = formula.head === 0 || formula.head === 1;
    if (!isLeaf && (this.nodes > MOST_NODES || this.nesting > MOST_NESTING))
      return callPiece(this, formula, subject, place);
    this.nodes++;
    this.nesting++;
    out.weigh();
    out.scope.steps = plus(start, 1);
    const product = this.reduce({ subject, formula, step: start, place }, leave);
    this.nesting--;
    return product;
  }

  child(step: Step, wait: Wait, formula: Noun, held: Value = constant(0)): Emitted {
    const call = this.out.scope.calls;
    this.out.scope.calls = plus(call, 1);
    return this.emit(formula, step.subject, { waiting: { ...step, wait, held }, call, arm: undefined, fresh: true });
  }

  tail(step: Step, formula: Noun, subject = step.subject): Emitted {
    return this.emit(formula, subject, { ...step.place, fresh: false });
  }

  /** Evaluates a child, and goes on with the step. */
  private after(step: Step, wait: Wait, formula: Noun, held: Value = constant(0)): Emitted {
    const product = this.child(step, wait, formula, held);
    return product && this.proceed(step, wait, held, product);
  }

  private reduce(step: Step, leave: Leave): Emitted {
    const { out } = this;
    const { head: opcode, tail: operands } = step.formula;
    const { head: first, tail: second } = operands as Cell;
    if (isCell(opcode)) return this.after(step, Wait.Head, opcode);
    switch (opcode) {
      case 0:
        return isUsableAxis(operands) ? out.slot(step.subject, axisPath(operands), leave) : out.giveUp(leave);
      case 1:
        return constant(operands);
      case 2:
        return this.after(step, Wait.NewSubject, first);
      case 3:
        return this.after(step, Wait.CellTest, operands);
      case 4:
        return this.after(step, Wait.Increment, operands);
      case 5:
        return this.after(step, Wait.Left, first);
      case 6:
        return this.after(step, Wait.Test, first);
      case 7:
        return this.after(step, Wait.Compose, first);
      case 8:
        return this.after(step, Wait.Push, first);
      case 9:
        return isUsableAxis(first) ? this.after(step, Wait.Core, second) : out.giveUp(leave);
      case 10:
        return isUsableAxis((first as Cell).head) ? this.after(step, Wait.EditTarget, second) : out.giveUp(leave);
      case 11:
        if (this.runtime.options.hintWatch?.tag === (isCell(first) ? first.head : first)) return out.giveUp(leave);
        if (!isCell(first)) return hasEffect(first) ? out.giveUp(leave) : this.tail(step, second);
        return isCompiledHint(this.runtime, first.head as Atom)
          ? this.after(step, Wait.Clue, first.tail)
          : out.giveUp(leave);
      default:
        return out.giveUp(leave);
    }
  }

  /** Goes on with a step whose child has given `product`. */
  proceed(step: Step, wait: Wait, held: Value, product: Value): Emitted {
    const { out } = this;
    const operands = step.formula.tail;
    const { head: first, tail: second } = operands as Cell;
    switch (wait) {
      case Wait.Head:
        return this.after(step, Wait.Tail, operands, product);
      case Wait.Tail:
        return out.pair(held, product);
      case Wait.NewSubject:
        return this.after(step, Wait.NewFormula, second, product);
      case Wait.NewFormula:
        return callComputed(this, step, held, product);
      case Wait.CellTest:
        if (product.kind !== "part") return constant(product.kind === "pair" || isCell(product.noun) ? YES : NO);
        return { ...this.loobean(`typeof ${out.code(product)} === "object"`), testsCell: product };
      case Wait.Increment:
        return this.increment(step, product);
      case Wait.Left:
        return this.after(step, Wait.Right, second, product);
      case Wait.Right:
        return this.compare(held, product);
      case Wait.Test:
        return this.choose(step, product, second as Cell);
      case Wait.Compose:
        return this.tail(step, second, product);
      case Wait.Push:
        return this.tail(step, second, out.pair(product, step.subject));
      case Wait.Core:
        return callArm(this, step, product, first as Atom);
      case Wait.EditTarget:
        return this.after(step, Wait.EditValue, (first as Cell).tail, product);
      case Wait.EditValue:
        return this.edit(step, (first as Cell).head as Atom, held, product);
      case Wait.Clue:
        return emitHint(this, step, (first as Cell).head as Atom, product, second);
      default:
        return endHint(this, step, wait, held, product);
    }
  }

  private increment(step: Step, value: Value): Value {
    const { out } = this;
    const code = out.code(value);
    const sum = out.declare(
      `typeof ${code} === "number" && ${code} < MAX_SMALL ? ${code} + 1 : incrementLarge(${code})`,
    );
    out.line(`if (v${sum} === undefined) ${this.leaveWith(step, Wait.Increment, value)()}`);
    return part(sum);
  }

  private loobean(condition: string): Part {
    return { ...part(this.out.declare(`${condition} ? 0 : 1`)), isLoobean: true };
  }

  /** The test of `typeof` comes first so that V8 sees only numbers at the `===`. */
  private compare(left: Value, right: Value): Value {
    const [known, other] = right.kind === "constant" ? [right, left] : [left, right];
    const [a, b] = [this.out.code(other), this.out.code(known)];
    if (known.kind === "constant" && typeof known.noun === "number") {
      return this.loobean(`typeof ${a} === "number" && ${a} === ${b}`);
    }
    return this.loobean(`(typeof ${a} === "number" ? ${a} === ${b} : equal(${a}, ${b}))`);
  }

  private choose(step: Step, test: Value, { head: yes, tail: no }: Cell): Emitted {
    const { out } = this;
    if (test.kind === "constant" && isLoobean(test)) return this.tail(step, test.noun === YES ? yes : no);
    const code = out.code(test);
    if (!isLoobean(test)) out.line(`if (${code} !== 0 && ${code} !== 1) ${this.leaveWith(step, Wait.Test, test)()}`);
    const branch = (formula: Noun) => {
      const size = formulaSize(formula, NODES_BEFORE_SPLITTING);
      const splits = size > SMALL_BRANCH && this.nodes > NODES_BEFORE_SPLITTING - Math.min(size, 100);
      return splits
        ? callPiece(this, formula as Cell, step.subject, { ...step.place, fresh: false })
        : this.tail(step, formula);
    };
    const whenYes = () => {
      if (test.kind === "part" && test.testsCell?.kind === "part") out.learn(partKey(test.testsCell));
      return branch(yes);
    };
    return this.fork(step.place, `${code} === 0`, whenYes, () => branch(no));
  }

  fork(place: Place, condition: string, ...branches: [() => Emitted, () => Emitted]): Emitted {
    const { out } = this;
    const joined = place.waiting && { product: out.declare(), steps: out.declare(), calls: out.declare() };
    const products: Value[] = [];
    const weights = branches.map((branch, index) => {
      out.line(index === 0 ? `if (${condition}) {` : "} else {");
      return out.inBranch(() => {
        const product = branch();
        if (joined === undefined || product === undefined) return this.finish(product);
        products.push(product);
        out.line(`v${joined.product} = ${out.code(product)};`);
        out.line(`v${joined.steps} = ${out.count(out.scope.steps)}; v${joined.calls} = ${out.count(out.scope.calls)};`);
      });
    });
    out.line("}");
    if (joined === undefined || products.length === 0) return undefined;
    out.scope.weight = Math.max(...weights);
    out.scope.steps = { variable: joined.steps, offset: 0 };
    out.scope.calls = { variable: joined.calls, offset: 0 };
    return { ...part(joined.product), isLoobean: products.every(isLoobean) };
  }

  private edit(step: Step, axis: Atom, target: Value, value: Value): Emitted {
    const path = axisPath(axis);
    if (!this.out.slot(target, path, this.leaveWith(step, Wait.EditValue, value, target))) return undefined;
    const rebuild = (whole: Value, at: number): Value => {
      if (at === path.length) return value;
      const [head, tail] = [side(whole, "0"), side(whole, "1")];
      const origin =
        whole.kind === "pair"
          ? whole.copiedFrom
          : whole.kind === "part" && whole.variable === 0
            ? whole.path
            : undefined;
      if (path[at] === "0") return this.out.pair(rebuild(head, at + 1), tail, origin);
      return this.out.pair(head, rebuild(tail, at + 1), origin);
    };
    return rebuild(target, 0);
  }
}
