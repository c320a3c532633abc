import { subFormulas } from "../../core/machine/formula.js";
import { edit, follow, pathAxis, slot } from "../../core/noun/axis.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell } from "../../core/noun/noun.js";
import { prune } from "../replay/repro.js";
import type { Trial, Trier } from "./trial.js";
import { faultOf } from "./trial.js";

/** Later ones first, since they may use what the earlier ones give. */
const SUB_FORMULA_PATHS = ["111", "110", "11", "101", "10", "1", "0"];
const SMALLEST_CORE = new Cell(new Cell(1, 0), 0);
const TRIES = 60;

/** Puts constants in place of sub-formulas, and zeros in the subject, while the fault stays of its kind. */
export async function shrink(
  start: Trial,
  trier: Trier,
  evaluate: (subject: Noun, formula: Noun) => Noun | string,
): Promise<Trial> {
  const kind = faultOf(start);
  let best = start;
  const keepIfWrong = async (subject: Noun, formula: Noun) => {
    const smaller = await trier(subject, formula);
    const isWrong =
      smaller !== undefined && faultOf(smaller) === kind && (smaller.ours === "crash") === (start.ours === "crash");
    if (isWrong) best = smaller;
    return isWrong;
  };
  const pruneWhile = async (noun: Noun, isStillWrong: (smaller: Noun) => Promise<boolean>) => {
    const pruning = prune(noun, TRIES);
    for (let next = pruning.next(); !next.done; ) next = pruning.next(await isStillWrong(next.value));
  };
  for (const path of SUB_FORMULA_PATHS) {
    const part = follow(path, best.formula);
    if (part === undefined || !subFormulas(best.formula).includes(part)) continue;
    const withPart = (smaller: Noun) => keepIfWrong(best.subject, edit(pathAxis(path), smaller, best.formula)!);
    const asConstant = (value: Noun) => withPart(new Cell(1, value));
    const value = evaluate(best.subject, part);
    if ((await asConstant(0)) || (await asConstant(SMALLEST_CORE))) continue;
    if (value === "crash") await withPart(new Cell(0, 0));
    else if (typeof value !== "string" && (await asConstant(value))) await pruneWhile(value, asConstant);
  }
  if (slot(2, best.formula) === 1)
    await pruneWhile(slot(3, best.formula)!, (value) => keepIfWrong(best.subject, new Cell(1, value)));
  await pruneWhile(best.subject, (subject) => keepIfWrong(subject, best.formula));
  return best;
}
