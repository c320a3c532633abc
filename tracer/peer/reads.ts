import { attempt } from "../../core/machine/evaluate.js";
import type { Hooks } from "../../core/machine/hooks.js";
import { axisPath, slot } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, isCell } from "../../core/noun/noun.js";
import { Machine, Runtime } from "../../core/runtime.js";

const MOST_STEPS = 5_000_000;
const UNREAD = new Cell(0, 0);

/** Notes which cells a run looks inside. */
class Reads implements Hooks {
  readonly opened = new Set<Noun>();
  readonly whole = new Set<Noun>();
  /** The formula that each open call is reducing. */
  private readonly formulas: Noun[] = [];

  private openPath(axis: Noun | undefined, noun: Noun): void {
    let part = noun;
    for (const turn of isAtom(axis) ? axisPath(axis) : "") {
      if (!isCell(part)) return;
      this.opened.add(part);
      part = turn === "0" ? part.head : part.tail;
    }
  }

  enter(_call: number, depth: number, subject: Noun, formula: Noun): void {
    this.formulas[depth] = formula;
    if (!isCell(formula)) return;
    const { head: opcode, tail: operands } = formula;
    this.opened.add(formula);
    if (opcode === 0) this.openPath(operands, subject);
    if (isCell(opcode) || opcode === 1 || !isCell(operands)) return;
    this.opened.add(operands);
    if (opcode === 6) this.opened.add(operands.tail);
    if (opcode === 10 || opcode === 11) this.opened.add(operands.head);
  }

  readonly tail = this.enter;

  exit(_call: number, depth: number, product: Noun): void {
    const waiting = this.formulas[depth - 1];
    const opcode = slot(2, waiting);
    if (depth === 0 || opcode === 5) this.whole.add(product);
    else if (opcode === 9 || opcode === 10) this.openPath(slot(opcode === 9 ? 6 : 12, waiting), product);
  }

  /** The noun with `[0 0]` for each cell that was never opened. */
  keep(root: Noun): Noun {
    const kept = new Map<Noun, Noun>();
    const known = (noun: Noun) =>
      !isCell(noun) || this.whole.has(noun) ? noun : this.opened.has(noun) ? kept.get(noun) : UNREAD;
    for (const waiting = [root]; known(root) === undefined; ) {
      const cell = waiting.at(-1) as Cell;
      const [head, tail] = [known(cell.head), known(cell.tail)];
      if (head === undefined || tail === undefined) waiting.push(head === undefined ? cell.head : cell.tail);
      else kept.set(waiting.pop()!, new Cell(head, tail));
    }
    return known(root)!;
  }

  /** A value that is compared or given back may have been put together from parts of the subject. */
  spreadWhole(): void {
    for (const noun of this.whole) if (isCell(noun)) this.whole.add(noun.head).add(noun.tail);
  }
}

/**
 * A program cut down to what its Nock reads when no jet fires, which a small interpreter can take.
 * Undefined if that run is too long, or does not end as `expected`.
 */
export function prunedToReads(subject: Noun, formula: Noun, expected: Noun | "crash"): Cell | undefined {
  const bare = () => new Runtime({ noJets: true, noMemo: true });
  if (attempt(bare(), subject, formula, MOST_STEPS) === "undecided") return undefined;
  const reads = new Reads();
  const machine = new Machine(subject, formula, bare());
  machine.hooks = reads;
  machine.run(MOST_STEPS);
  reads.spreadWhole();
  const pruned = new Cell(reads.keep(subject), reads.keep(formula));
  const outcome = attempt(bare(), pruned.head, pruned.tail, MOST_STEPS);
  const isSame = typeof outcome === "string" || expected === "crash" ? outcome === expected : equal(outcome, expected);
  return isSame ? pruned : undefined;
}
