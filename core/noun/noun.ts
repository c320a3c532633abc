/** Each value has one form: a number up to 2^53 - 1, a bigint above. So `===` compares atoms. */
export type Atom = number | bigint;
export type Noun = Atom | Cell;

/** Counts the nouns that are made, for a memory profile. Until it is first switched on, V8 compiles the test away. */
export const census = { isOn: false, cells: 0, atomBytes: 0 };

/** A cell's value never changes, but `equal` may swap a child for an equal one. */
export class Cell {
  /** Zero until it is first asked for. */
  mug = 0;

  constructor(
    public head: Noun,
    public tail: Noun,
  ) {
    if (census.isOn) census.cells++;
  }
}

// V8 takes a field for constant until one is changed, and then drops all the code that it has optimised.
Object.assign(new Cell(0, 0), { head: new Cell(0, 0), tail: new Cell(0, 0), mug: 1 });

export const YES = 0;
export const NO = 1;

export const isCell = (noun: Noun | undefined): noun is Cell => typeof noun === "object";
export const isAtom = (noun: Noun | undefined): noun is Atom => typeof noun === "number" || typeof noun === "bigint";
/** For hot code. Where it may meet a cell, V8 calls a routine for a bare `=== 0`. */
export const isNull = (noun: Noun | undefined): noun is 0 => typeof noun === "number" && noun === 0;
export const loobean = (condition: boolean): number => (condition ? YES : NO);

/** `tuple(a, b, c)` is `[a b c]`. */
export function tuple(first: Noun, second: Noun, ...rest: Noun[]): Cell {
  return new Cell(first, rest.length === 0 ? second : list([second, ...rest.slice(0, -1)], rest.at(-1)));
}

/** The first `count - 1` heads of a tuple and then its rest, if it is that long. */
export function untuple(noun: Noun | undefined, count: number): Noun[] | undefined {
  const parts: Noun[] = [];
  let rest = noun;
  for (; parts.length < count - 1 && isCell(rest); rest = rest.tail) parts.push(rest.head);
  return rest !== undefined && parts.length === count - 1 ? [...parts, rest] : undefined;
}

export function list(items: readonly Noun[], end: Noun = 0): Noun {
  let result = end;
  for (let index = items.length - 1; index >= 0; index--) result = new Cell(items[index]!, result);
  return result;
}

/** The items of a null-terminated list, or undefined for any other noun. */
export function listItems(noun: Noun | undefined): Noun[] | undefined {
  const items: Noun[] = [];
  let rest = noun;
  for (; isCell(rest); rest = rest.tail) items.push(rest.head);
  return rest === 0 ? items : undefined;
}

/** The nodes of a Hoon set or map, in the order of `+tap`. */
export function treeItems(tree: Noun, most = Number.POSITIVE_INFINITY): Noun[] {
  const items: Noun[] = [];
  const waiting: Cell[] = [];
  let node = tree;
  while (items.length < most) {
    for (; isCell(node) && isCell(node.tail); node = node.tail.tail) waiting.push(node);
    const next = waiting.pop();
    if (next === undefined) break;
    items.push(next.head);
    node = (next.tail as Cell).head;
  }
  return items;
}
