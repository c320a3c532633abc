import { increment } from "../noun/atom.js";
import { edit, slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { Cell, NO, type Noun, YES } from "../noun/noun.js";
import { KIND, Kind, NODE, OPERAND, type Plan } from "./plan.js";

/** The product of a plain node, or undefined if it crashes. */
export function evaluatePlain(plan: Plan, at: number, subject: Noun): Noun | undefined {
  const kind = (plan[at] as number) & KIND;
  if (kind === Kind.Slot) return slot(plan[at + OPERAND] as Noun, subject);
  return kind === Kind.Constant ? (plan[at + OPERAND] as Noun) : combine(plan, at, kind, subject);
}

function combine(plan: Plan, at: number, kind: Kind, subject: Noun): Noun | undefined {
  const first = evaluatePlain(plan, at + NODE, subject);
  if (first === undefined) return undefined;
  if (kind === Kind.CellTest) return typeof first === "object" ? YES : NO;
  if (kind === Kind.Increment) return typeof first === "object" ? undefined : increment(first);
  const next = plan[at + OPERAND] as number;
  const inner = kind === Kind.Compose ? first : kind === Kind.Push ? new Cell(first, subject) : subject;
  const second = evaluatePlain(plan, next, inner);
  if (second === undefined) return undefined;
  if (kind === Kind.Pair) return new Cell(first, second);
  if (kind === Kind.Equal) return equal(first, second) ? YES : NO;
  return kind === Kind.Edit ? edit(plan[next - 1] as Noun, second, first) : second;
}
