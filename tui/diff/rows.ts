import type { Comparison } from "../../tracer/diff/compare.js";
import type { CallTree } from "../../traces/call-tree.js";

export interface DiffRow {
  a?: number;
  b?: number;
  level: number;
  /** For a row that stands for a run of equal calls: how many. */
  folded?: number;
  isOpen?: boolean;
  differs?: boolean;
  isUnmatched?: boolean;
}

const LEVELS_ABOVE = 24;
const MOST_ROWS = 3000;
const MOST_LOOKED_INTO = 2000;
/** This many equal calls are left showing before a difference. */
const CONTEXT = 2;

/** The calls under one that have a partner, or that hold none. A call that only wraps matched ones is looked through. */
function* visibleChildren(tree: CallTree, partners: Uint32Array, parent: number): Generator<number> {
  const end = parent < 0 ? tree.size : tree.ends[parent]!;
  for (let at = parent + 1; at < end; ) {
    const wraps = !partners[at] && partners.subarray(at, Math.min(tree.ends[at]!, at + MOST_LOOKED_INTO)).some(Boolean);
    if (!wraps) yield at;
    at = wraps ? at + 1 : tree.ends[at]!;
  }
}

/** Both trees side by side, opened down to the call `focus` of A. `toggled` calls are folded the other way. */
export function diffRows(
  { a, b, alignment }: Comparison,
  focus: number | undefined,
  toggled: ReadonlySet<number>,
): DiffRow[] {
  const { partnersOfA, partnersOfB } = alignment;
  const path = focus === undefined ? [] : a.path(focus).filter((index) => partnersOfA[index]);
  const onPath = new Set(path);
  const childRows = (parent: number, level: number): DiffRow[] => {
    const rows: DiffRow[] = [];
    const lone = [...visibleChildren(b, partnersOfB, parent < 0 ? -1 : partnersOfA[parent]! - 1)]
      .filter((index) => !partnersOfB[index])
      .slice(0, MOST_ROWS)
      .reverse();
    let equal: DiffRow[] = [];
    const add = (row?: DiffRow) => {
      const hidden = equal.length > CONTEXT + 2 && !toggled.has(-2 - equal[0]!.a!) ? equal.length - CONTEXT : 0;
      rows.push(
        ...(hidden ? [{ ...equal[0]!, folded: hidden }] : []),
        ...equal.slice(hidden, hidden + MOST_ROWS),
        ...(row ? [row] : []),
      );
      equal = [];
    };
    for (const index of visibleChildren(a, partnersOfA, parent)) {
      const partner = partnersOfA[index] ? partnersOfA[index]! - 1 : undefined;
      while (lone.length > 0 && partner !== undefined && lone.at(-1)! < partner) add({ b: lone.pop(), level });
      // Calls that match nothing stand beside their likes, as after a fault has changed every subject.
      if (partner === undefined && lone.length > 0 && b.opcodes[lone.at(-1)!] === a.opcodes[index]) {
        add({ a: index, b: lone.pop(), level, isUnmatched: true });
        continue;
      }
      const row = {
        a: index,
        b: partner,
        level,
        isOpen: partner !== undefined && onPath.has(index) !== toggled.has(index),
        differs: partner !== undefined && !alignment.sameOutcome(index, partner),
      };
      if (partner === undefined || row.differs || row.isOpen || onPath.has(index)) add(row);
      else equal.push(row);
    }
    add();
    return [...rows, ...lone.reverse().map((index) => ({ b: index, level }))];
  };
  const rows: DiffRow[] = [];
  for (
    const waiting = childRows(path.at(-LEVELS_ABOVE) ?? -1, 0).reverse();
    waiting.length > 0 && rows.length < MOST_ROWS * 10;
  ) {
    const row = waiting.pop()!;
    rows.push(row);
    if (row.isOpen) for (const child of childRows(row.a!, row.level + 1).reverse()) waiting.push(child);
  }
  return rows;
}
