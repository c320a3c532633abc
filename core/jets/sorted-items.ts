import { equal } from "../noun/equal.js";
import { mug, remug } from "../noun/mug.js";
import { Cell, isCell, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { asCell } from "./jet.js";
import { doubleMugOrder, mugOrder } from "./nouns.js";

/** A mug and an index below this fit in a double together. */
export const MOST_SORTED = 2 ** 22;
/** Two such trees are never too deep to merge by recursion, so both ways answer the same calls. */
const TALLEST = 60;

/** Which items a merge keeps. Where both sides have a key, it is the second side's item. */
export interface Kept {
  first: boolean;
  both: boolean;
  second: boolean;
}

/** The items of a set or a map, in the order of their keys. There is one treap for each such row. */
export class SortedItems {
  readonly items: Noun[] = [];
  private readonly mugs: number[] = [];

  constructor(private readonly hasValues: boolean) {}

  private keyAt(index: number): Noun {
    return this.hasValues ? (this.items[index] as Cell).head : this.items[index]!;
  }

  private add(item: Noun, keyMug: number): void {
    this.items.push(item);
    this.mugs.push(keyMug);
  }

  /** Takes items in any order. Of those with one key, the last is kept. */
  sort(unsorted: Noun[]): this {
    const { items, mugs, hasValues } = this;
    const order = new Float64Array(unsorted.length);
    for (let index = 0; index < unsorted.length; index++)
      order[index] = mug(hasValues ? asCell(unsorted[index]).head : unsorted[index]!) * MOST_SORTED + index;
    order.sort();
    for (let index = 0; index < order.length; index++) {
      const keyMug = Math.floor(order[index]! / MOST_SORTED) | 0;
      const item = unsorted[order[index]! - keyMug * MOST_SORTED]!;
      const key = hasValues ? (item as Cell).head : item;
      let at = items.length;
      while (at > 0 && mugs[at - 1] === keyMug && mugOrder(key, this.keyAt(at - 1))) at--;
      if (at === items.length) this.add(item, keyMug);
      else if (equal(key, this.keyAt(at))) items[at] = item;
      else {
        items.splice(at, 0, item);
        mugs.push(keyMug);
      }
    }
    return this;
  }

  /** Takes the items of a tree. False if it is not a sound treap, of at most `most` items. */
  read(tree: Noun, most: number, depth = 0, floor = 0): boolean {
    if (tree === 0) return true;
    if (!isCell(tree) || !isCell(tree.tail) || depth > TALLEST) return false;
    const { head: item, tail: children } = tree;
    if (this.hasValues && !isCell(item)) return false;
    const key = this.hasValues ? (item as Cell).head : item;
    const keyMug = mug(key);
    const priority = remug(keyMug);
    // Keys with one priority are next to never parent and child, and recursion deals with those that are.
    if (priority <= floor || !this.read(children.head, most, depth + 1, priority)) return false;
    const last = this.items.length - 1;
    if (last >= most || (last >= 0 && this.mugs[last]! >= keyMug && mugOrder(key, this.keyAt(last)))) return false;
    this.add(item, keyMug);
    return this.read(children.tail, most, depth + 1, priority);
  }

  find(key: Noun, keyMug: number): Noun | undefined {
    const { mugs } = this;
    let low = 0;
    for (let high = mugs.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (mugs[middle]! < keyMug || (mugs[middle] === keyMug && !mugOrder(key, this.keyAt(middle)))) low = middle + 1;
      else high = middle;
    }
    return low < mugs.length && mugs[low] === keyMug && equal(key, this.keyAt(low)) ? this.items[low] : undefined;
  }

  merged(other: SortedItems, kept: Kept): SortedItems {
    const result = new SortedItems(this.hasValues);
    let [a, b] = [0, 0];
    while (a < this.mugs.length && b < other.mugs.length) {
      let order = this.mugs[a]! - other.mugs[b]!;
      if (order === 0 && !equal(this.keyAt(a), other.keyAt(b)))
        order = mugOrder(this.keyAt(a), other.keyAt(b)) ? -1 : 1;
      if (order < 0 && kept.first) result.add(this.items[a]!, this.mugs[a]!);
      else if (order === 0 ? kept.both : order > 0 && kept.second) result.add(other.items[b]!, other.mugs[b]!);
      if (order <= 0) a++;
      if (order >= 0) b++;
    }
    for (; kept.first && a < this.mugs.length; a++) result.add(this.items[a]!, this.mugs[a]!);
    for (; kept.second && b < other.mugs.length; b++) result.add(other.items[b]!, other.mugs[b]!);
    return result;
  }

  /** Builds from the left, with no rotation. */
  toTree(): Noun {
    const { items, mugs, hasValues } = this;
    const spine: Cell[] = [];
    const priorities: number[] = [];
    charge(items.length * 2);
    for (let index = 0; index < items.length; index++) {
      const priority = remug(mugs[index]!);
      const children = new Cell(0, 0);
      for (let top = spine.length - 1; top >= 0 && priorities[top]! >= priority; top--) {
        const { head: item } = spine[top]!;
        if (priorities[top] === priority && doubleMugOrder(hasValues ? (item as Cell).head : item, this.keyAt(index)))
          break;
        children.head = spine.pop()!;
        priorities.pop();
      }
      const added = new Cell(items[index]!, children);
      // These nodes have no mug yet, and nothing else has seen them.
      if (spine.length > 0) (spine[spine.length - 1]!.tail as Cell).tail = added;
      spine.push(added);
      priorities.push(priority);
    }
    return spine[0] ?? 0;
  }
}

const FEWEST_MERGED = 200;
const MOST_UNEVEN = 4;

/** Counts nodes, up to `most`. */
function sizeUpTo(tree: Noun, most: number, depth = 0): number {
  if (most <= 0 || depth > TALLEST || !isCell(tree) || !isCell(tree.tail)) return 0;
  const left = sizeUpTo(tree.tail.head, most - 1, depth + 1);
  return 1 + left + sizeUpTo(tree.tail.tail, most - 1 - left, depth + 1);
}

/** Merges two large, sound treaps of about one size, in one pass. Undefined for any others. */
export function mergeTrees(first: Noun, second: Noun, hasValues: boolean, kept: Kept): Noun | undefined {
  let smaller = 0;
  // Neither is counted much further than the smaller goes.
  for (let most = 4; most <= MOST_SORTED; most *= 8) {
    smaller = sizeUpTo(first, sizeUpTo(second, most));
    if (smaller < most) break;
  }
  if (smaller < FEWEST_MERGED) return undefined;
  const [a, b] = [new SortedItems(hasValues), new SortedItems(hasValues)];
  if (!a.read(first, smaller * MOST_UNEVEN) || !b.read(second, smaller * MOST_UNEVEN)) return undefined;
  return a.merged(b, kept).toTree();
}
