import type { Arm } from "../machine/arm.js";
import { isWellFormed } from "../machine/formula.js";
import { FAST, hasEffect, isFrameTag, MEMO } from "../machine/tags.js";
import type { Atom, Cell, Noun } from "../noun/noun.js";
import type { CompilerContext } from "./context.js";
import { isCompiledHint } from "./hints.js";

/**
 * A formula laid out flat, since to follow its cells is to miss the processor's cache at each. The arm comes first, and
 * then nodes of three words: a header, the formula and an operand. A node's first child comes right after it.
 */
export type Plan = (Noun | Arm | undefined)[];

export const ROOT = 1;
export const FORMULA = 1;
export const OPERAND = 2;
export const NODE = 3;

/** The operand is where the second child is, unless it says otherwise here. */
export enum Kind {
  /** The operand is the axis. */
  Slot,
  /** The operand is the noun. */
  Constant,
  Evaluate,
  CellTest,
  Increment,
  Equal,
  /** The operand is where its branches are: two nodes of the kind Later. */
  Branch,
  Compose,
  Push,
  /** The operand is where three words are: the axis, and the last formula found there, with its arm. */
  Call,
  /** The axis is in the word before the second child. */
  Edit,
  /** A hint whose body is a call of its own. The tag is in the word before that. */
  Hint,
  Pair,
  /** A hint that does nothing with its clue. */
  Clue,
  /** A hint with no clue and no effect. */
  Note,
  /** Not yet wanted. The operand is where it has since been laid out, or 0. */
  Later,
  /** It crashes at once, or needs the stack to be frames. */
  ForStepper,
}

export const KIND = 31;
/** The node starts a call. */
export const FRESH = 32;
/** The node runs in the call that the plan's arm does. */
export const IN_ARM = 64;
/** The node only takes nouns apart and puts them together. Its header has the steps and calls that this takes. */
export const PLAIN = 128;
const STEPS_SHIFT = 8;
const CALLS_SHIFT = 16;

export const stepsOf = (header: number): number => (header >> STEPS_SHIFT) & 255;
export const callsOf = (header: number): number => header >> CALLS_SHIFT;

/** No more than a call takes of the native stack, which therefore bounds the steps between two checks of the stop. */
const MOST_PLAIN_STEPS = 48;
const NODES_AT_ONCE = 200;
/** A formula can share its parts, and so stand for a tree of any size. */
const LONGEST_PLAN = 1 << 18;

/** Lays out what is sure to run, and the rest when it is first wanted. */
export class Planner {
  private nodesLeft = 0;

  constructor(private readonly runtime: CompilerContext) {}

  start(formula: Noun, arm: Arm | undefined, fresh: boolean): Plan {
    const plan: Plan = [arm];
    this.nodesLeft = NODES_AT_ONCE;
    this.add(plan, formula, IN_ARM | (fresh ? FRESH : 0));
    return plan;
  }

  /** Lays out a node of the kind Later, and says where. */
  extend(plan: Plan, at: number): number {
    const place = (plan[at] as number) & (FRESH | IN_ARM);
    if (plan.length > LONGEST_PLAN) {
      plan[at] = Kind.ForStepper | place;
      return at;
    }
    plan[at + OPERAND] = plan.length;
    this.nodesLeft = NODES_AT_ONCE;
    this.add(plan, plan[at + FORMULA] as Noun, place);
    return plan[at + OPERAND] as number;
  }

  private kindOf(formula: Noun): Kind {
    if (!isWellFormed(formula) || formula.head === 12) return Kind.ForStepper;
    const { head: opcode, tail: operands } = formula;
    if (typeof opcode !== "number") return Kind.Pair;
    if (opcode < 10) return opcode;
    const first = (operands as Cell).head;
    const key = (typeof first === "object" ? first.head : first) as Atom;
    if (opcode === 10) return key === 0 ? Kind.ForStepper : Kind.Edit;
    if (key === this.runtime.options.hintWatch?.tag) return Kind.ForStepper;
    if (typeof first !== "object") return hasEffect(key) ? Kind.ForStepper : Kind.Note;
    if (!isCompiledHint(this.runtime, key)) return Kind.ForStepper;
    return isFrameTag(key) || key === FAST || key === MEMO ? Kind.Hint : Kind.Clue;
  }

  /** Adds a formula's nodes, and gives its header. */
  private add(plan: Plan, formula: Noun, place: number): number {
    const at = plan.length;
    const kind = this.nodesLeft-- > 0 ? this.kindOf(formula) : Kind.Later;
    plan.push(kind | place, formula, 0);
    if (kind >= Kind.Later) return kind;
    const operands = (formula as Cell).tail as Cell;
    let counts = 1 << STEPS_SHIFT;
    let plain = PLAIN;
    if (kind <= Kind.Constant) plan[at + OPERAND] = operands;
    else if (kind === Kind.Note) {
      this.add(plan, operands.tail, place & IN_ARM);
      plain = 0;
    } else {
      const first = this.add(plan, firstChild(kind, formula as Cell), FRESH);
      if (kind === Kind.Edit || kind === Kind.Hint) plan.push((operands.head as Cell).head);
      plan[at + OPERAND] = plan.length;
      const second = this.addSecond(plan, kind, operands, place & IN_ARM);
      const calls = kind === Kind.Pair || kind === Kind.Equal || kind === Kind.Edit ? 2 : 1;
      counts += ((first & -256) + (second & -256) + (calls << CALLS_SHIFT)) | 0;
      plain &= first & second;
    }
    const header = kind | place | (plain && stepsOf(counts) <= MOST_PLAIN_STEPS ? PLAIN | counts : 0);
    plan[at] = header;
    return header;
  }

  /** Gives a header that is plain if both that child and this kind of node can be. */
  private addSecond(plan: Plan, kind: Kind, operands: Cell, tailPlace: number): number {
    switch (kind) {
      case Kind.CellTest:
      case Kind.Increment:
        return PLAIN;
      case Kind.Pair:
        return this.add(plan, operands, FRESH);
      case Kind.Equal:
        return this.add(plan, operands.tail, FRESH);
      case Kind.Edit:
        return this.add(plan, (operands.head as Cell).tail, FRESH);
      case Kind.Compose:
      case Kind.Push:
        return this.add(plan, operands.tail, tailPlace);
      case Kind.Branch: {
        const { head: yes, tail: no } = operands.tail as Cell;
        plan.push(Kind.Later | tailPlace, yes, 0, Kind.Later | tailPlace, no, 0);
        return 0;
      }
      case Kind.Call:
        plan.push(operands.head, undefined, undefined);
        return 0;
      default:
        this.add(plan, operands.tail, kind === Kind.Clue ? tailPlace : FRESH);
        return 0;
    }
  }
}

function firstChild(kind: Kind, formula: Cell): Noun {
  const operands = formula.tail as Cell;
  if (kind === Kind.Pair) return formula.head;
  if (kind === Kind.CellTest || kind === Kind.Increment) return operands;
  if (kind === Kind.Call || kind === Kind.Edit) return operands.tail;
  return kind === Kind.Hint || kind === Kind.Clue ? (operands.head as Cell).tail : operands.head;
}
