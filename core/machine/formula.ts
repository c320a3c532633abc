import { type Cell, isCell, type Noun } from "../noun/noun.js";

/** Whether the outermost rule fits. Sub-formulas are not looked at: one that never runs may be anything. */
export function isWellFormed(formula: Noun): formula is Cell {
  if (!isCell(formula)) return false;
  const { head: opcode, tail: operands } = formula;
  if (isCell(opcode) || opcode === 1 || opcode === 3 || opcode === 4) return true;
  if (opcode === 0) return !isCell(operands);
  if (opcode > 12 || !isCell(operands)) return false;
  if (opcode === 6) return isCell(operands.tail);
  if (opcode === 9) return !isCell(operands.head);
  if (opcode === 10) return isCell(operands.head) && !isCell(operands.head.head);
  return opcode !== 11 || !isCell(operands.head) || !isCell(operands.head.head);
}

/** The formulas written directly inside a formula. */
export function subFormulas(formula: Noun): Noun[] {
  if (!isWellFormed(formula)) return [];
  const { head: opcode, tail: operands } = formula;
  if (isCell(opcode)) return [opcode, operands];
  if (opcode === 0 || opcode === 1) return [];
  if (opcode === 3 || opcode === 4) return [operands];
  const { head, tail } = operands as Cell;
  if (opcode === 6) return [head, (tail as Cell).head, (tail as Cell).tail];
  if (opcode === 10 || opcode === 11) return isCell(head) ? [head.tail, tail] : [tail];
  return opcode === 9 ? [tail] : [head, tail];
}

/** Counts a formula's nodes, up to `most`. */
export function formulaSize(formula: Noun, most: number): number {
  const waiting = [formula];
  let size = 0;
  for (; waiting.length > 0 && size < most; size++) waiting.push(...subFormulas(waiting.pop()!));
  return size;
}

/** Whether a formula ends by making a core, `[[1 battery] 0 1]`, and so does no work of its own to speak of. */
export function isCoreBuilder(formula: Noun): boolean {
  const waiting = [formula];
  for (let looked = 0; looked < 32 && waiting.length > 0; looked++) {
    const part = waiting.pop()!;
    if (!isWellFormed(part)) return false;
    const { head, tail } = part;
    if (isCell(head)) return head.head === 1 && isCell(head.tail) && isOwnSubject(tail);
    if (head === 0) {
      if (tail !== 1) return false;
    } else if (head === 7) waiting.push((tail as Cell).head, (tail as Cell).tail);
    else if (head === 8 || head === 11) waiting.push((tail as Cell).tail);
    else return false;
  }
  return false;
}

const isOwnSubject = (formula: Noun): boolean => isCell(formula) && formula.head === 0 && formula.tail === 1;

/** The batteries of the cores that a formula makes on the spot, `[[1 battery] 0 1]` or `[8 [1 battery] 9 …]`. */
export function quotedBatteries(formula: Noun, most = 20_000): Cell[] {
  const found: Cell[] = [];
  const waiting = [formula];
  for (let looked = 0; waiting.length > 0 && looked < most; looked++) {
    const part = waiting.pop()!;
    const children = subFormulas(part);
    const [first, second] = children;
    const opcode = (part as Cell).head;
    const makesCore = isCell(opcode) || (opcode === 8 && isCell(second) && second.head !== 0);
    if (makesCore && isCell(first) && first.head === 1 && isWellFormed(first.tail)) found.push(first.tail);
    waiting.push(...children.reverse());
  }
  return found;
}

/** The body inside any hints that are around a formula. */
export function withoutHints(formula: Noun): Noun {
  let body = formula;
  while (isCell(body) && body.head === 11 && isCell(body.tail)) body = body.tail.tail;
  return body;
}
