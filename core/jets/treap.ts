import { equal } from "../noun/equal.js";
import { mug, remug } from "../noun/mug.js";
import { Cell, isNull, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { asCell, handBack } from "./jet.js";
import { doubleMugOrder, mugOrder } from "./nouns.js";
import { MOST_SORTED, SortedItems } from "./sorted-items.js";
import { TreeIndex } from "./tree-index.js";

/** Far deeper than any balanced tree. A deeper one is left to the Nock, which needs no native stack. */
const DEEPEST = 200;
const FEWEST_SORTED = 4;
/** Only a large tree has many paths longer than this. */
const SHORT_PATH = 12;

export const leftOf = (tree: Cell): Noun => asCell(tree.tail).head;
export const rightOf = (tree: Cell): Noun => asCell(tree.tail).tail;
export const node = (item: Noun, left: Noun, right: Noun): Cell => new Cell(item, new Cell(left, right));
const withoutLeft = (tree: Cell): Cell => (isNull(leftOf(tree)) ? tree : node(tree.head, 0, rightOf(tree)));
const withoutRight = (tree: Cell): Cell => (isNull(rightOf(tree)) ? tree : node(tree.head, leftOf(tree), 0));
export const deeper = (depth: number): number => (depth < DEEPEST ? depth + 1 : handBack());

/** Sets and maps are the same treap. They differ in which part of an item is its key. */
export class Treap {
  /** Of the tree that `insert` last gave. */
  private priority = 0;

  private readonly index: TreeIndex;

  constructor(readonly hasValues: boolean) {
    this.index = new TreeIndex(hasValues);
  }

  private keyOf(item: Noun): Noun {
    return this.hasValues ? asCell(item).head : item;
  }

  private isAbove(a: Cell, b: Cell): boolean {
    return doubleMugOrder(this.keyOf(a.head), this.keyOf(b.head));
  }

  find(root: Noun, key: Noun): Noun | undefined {
    if (isNull(root)) return undefined;
    const { index } = this;
    const keyMug = mug(key);
    if (index.row !== undefined && root === index.root) return index.row.find(key, keyMug);
    for (let rest: Noun = root, depth = 0; !isNull(rest); depth++) {
      if (depth === SHORT_PATH) index.searched(root);
      const tree = asCell(rest);
      const here = this.keyOf(tree.head);
      const hereMug = mug(here);
      if (keyMug === hereMug && equal(key, here)) return tree.head;
      rest = (keyMug === hereMug ? mugOrder(key, here) : keyMug < hereMug) ? leftOf(tree) : rightOf(tree);
    }
    return undefined;
  }

  put(root: Noun, item: Noun): Cell {
    return isNull(root) ? node(item, 0, 0) : this.insert(root, item, mug(this.keyOf(item)), 0);
  }

  private insert(root: Noun, item: Noun, keyMug: number, depth: number): Cell {
    if (isNull(root)) {
      this.priority = remug(keyMug);
      return node(item, 0, 0);
    }
    const tree = asCell(root);
    const here = this.keyOf(tree.head);
    const hereMug = mug(here);
    const priority = remug(hereMug);
    const { head: left, tail: right } = asCell(tree.tail);
    if (keyMug === hereMug && equal(this.keyOf(item), here)) {
      this.priority = priority;
      return equal(item, tree.head) ? tree : new Cell(item, tree.tail);
    }
    const goesLeft = keyMug === hereMug ? mugOrder(this.keyOf(item), here) : keyMug < hereMug;
    const child = this.insert(goesLeft ? left : right, item, keyMug, deeper(depth));
    if (priority === this.priority ? this.isAbove(tree, child) : priority < this.priority) {
      this.priority = priority;
      const before = goesLeft ? left : right;
      if (typeof before === "object" && child === before) return tree;
      return goesLeft ? node(tree.head, child, right) : node(tree.head, left, child);
    }
    return goesLeft
      ? node(child.head, leftOf(child), node(tree.head, rightOf(child), right))
      : node(child.head, node(tree.head, left, leftOf(child)), rightOf(child));
  }

  remove(root: Noun, key: Noun, depth = 0): Noun {
    if (isNull(root)) return 0;
    const tree = asCell(root);
    const here = this.keyOf(tree.head);
    if (equal(key, here)) return this.concatenate(leftOf(tree), rightOf(tree), depth);
    if (mugOrder(key, here)) return node(tree.head, this.remove(leftOf(tree), key, deeper(depth)), rightOf(tree));
    return node(tree.head, leftOf(tree), this.remove(rightOf(tree), key, deeper(depth)));
  }

  /** Every key of `low` comes before every key of `high`. */
  private concatenate(low: Noun, high: Noun, depth: number): Noun {
    if (isNull(low) || isNull(high)) return isNull(low) ? high : low;
    const a = asCell(low);
    const b = asCell(high);
    if (this.isAbove(a, b)) return node(a.head, leftOf(a), this.concatenate(rightOf(a), b, deeper(depth)));
    return node(b.head, this.concatenate(a, leftOf(b), deeper(depth)), rightOf(b));
  }

  /** Where both have a key, the item of `newer` is kept. */
  union(older: Noun, newer: Noun, depth = 0): Noun {
    if (isNull(older) || isNull(newer)) return isNull(newer) ? older : newer;
    charge(1);
    const a = asCell(older);
    const b = asCell(newer);
    const next = deeper(depth);
    if (equal(this.keyOf(a.head), this.keyOf(b.head)))
      return node(b.head, this.union(leftOf(a), leftOf(b), next), this.union(rightOf(a), rightOf(b), next));
    // The lower root goes with its near side into the higher one's child, and its far side is merged in after.
    if (this.isAbove(a, b)) {
      return mugOrder(this.keyOf(b.head), this.keyOf(a.head))
        ? this.union(node(a.head, this.union(leftOf(a), withoutRight(b), next), rightOf(a)), rightOf(b), next)
        : this.union(node(a.head, leftOf(a), this.union(rightOf(a), withoutLeft(b), next)), leftOf(b), next);
    }
    return mugOrder(this.keyOf(a.head), this.keyOf(b.head))
      ? this.union(rightOf(a), node(b.head, this.union(withoutRight(a), leftOf(b), next), rightOf(b)), next)
      : this.union(leftOf(a), node(b.head, leftOf(b), this.union(withoutLeft(a), rightOf(b), next)), next);
  }

  /** The items before a key, and those after it. */
  split(root: Noun, key: Noun, depth = 0): Cell {
    if (isNull(root)) return new Cell(0, 0);
    const tree = asCell(root);
    const here = this.keyOf(tree.head);
    if (equal(key, here)) return asCell(tree.tail);
    const goesLeft = mugOrder(key, here);
    const { head: low, tail: high } = this.split(goesLeft ? leftOf(tree) : rightOf(tree), key, deeper(depth));
    return goesLeft
      ? new Cell(low, node(tree.head, high, rightOf(tree)))
      : new Cell(node(tree.head, leftOf(tree), low), high);
  }

  difference(root: Noun, removed: Noun, depth = 0): Noun {
    if (removed === 0) return root;
    charge(1);
    const other = asCell(removed);
    const next = deeper(depth);
    const { head: low, tail: high } = this.split(root, this.keyOf(other.head), depth);
    return this.concatenate(
      this.difference(low, leftOf(other), next),
      this.difference(high, rightOf(other), next),
      depth,
    );
  }

  /** Where both have a key, the item of `newer` is kept. */
  intersection(older: Noun, newer: Noun, depth = 0): Noun {
    if (isNull(older) || isNull(newer)) return 0;
    charge(1);
    const a = asCell(older);
    const b = asCell(newer);
    const next = deeper(depth);
    if (equal(this.keyOf(a.head), this.keyOf(b.head)))
      return node(
        b.head,
        this.intersection(leftOf(a), leftOf(b), next),
        this.intersection(rightOf(a), rightOf(b), next),
      );
    if (this.isAbove(a, b)) {
      return mugOrder(this.keyOf(b.head), this.keyOf(a.head))
        ? this.union(this.intersection(leftOf(a), withoutRight(b), next), this.intersection(a, rightOf(b), next), depth)
        : this.union(this.intersection(rightOf(a), withoutLeft(b), next), this.intersection(a, leftOf(b), next), depth);
    }
    return mugOrder(this.keyOf(a.head), this.keyOf(b.head))
      ? this.union(this.intersection(withoutRight(a), leftOf(b), next), this.intersection(rightOf(a), b, next), depth)
      : this.union(this.intersection(withoutLeft(a), rightOf(b), next), this.intersection(leftOf(a), b, next), depth);
  }

  /** Whether the keys lie between two others, and the whole is in order. Hoon 140's sets let a key come twice. */
  isSound(root: Noun, isStrict: boolean, below?: Noun, above?: Noun, depth = 0): boolean {
    if (isNull(root)) return true;
    charge(1);
    const tree = asCell(root);
    const key = this.keyOf(tree.head);
    const inOrder = (order: typeof mugOrder, a?: Noun, b?: Noun) =>
      a === undefined || b === undefined || (order(a, b) && !(isStrict && equal(a, b)));
    const holds = (child: Noun, top?: Noun, bottom?: Noun) =>
      child === 0 ||
      (inOrder(doubleMugOrder, key, this.keyOf(asCell(child).head)) &&
        this.isSound(child, isStrict, top, bottom, deeper(depth)));
    return (
      inOrder(mugOrder, key, below) &&
      inOrder(mugOrder, above, key) &&
      holds(leftOf(tree), key, above) &&
      holds(rightOf(tree), below, key)
    );
  }

  putAll(root: Noun, items: Noun[]): Noun {
    if (isNull(root) && items.length > FEWEST_SORTED && items.length <= MOST_SORTED)
      return new SortedItems(this.hasValues).sort(items).toTree();
    return items.reduce((tree, item) => this.put(tree, item), root);
  }
}

/** Visits items from left to right. */
export function visit(root: Noun, each: (item: Noun) => void, depth = 0): void {
  if (isNull(root)) return;
  charge(1);
  const tree = asCell(root);
  visit(leftOf(tree), each, deeper(depth));
  each(tree.head);
  visit(rightOf(tree), each, deeper(depth));
}

export function prependAll(root: Noun, onto: Noun): Noun {
  let items = onto;
  visit(root, (item) => {
    items = new Cell(item, items);
  });
  return items;
}

export function treeSize(root: Noun): number {
  let count = 0;
  visit(root, () => count++);
  return count;
}

export const sets = new Treap(false);
export const maps = new Treap(true);
