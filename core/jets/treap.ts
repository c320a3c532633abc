import { equal } from "../noun/equal.js";
import { Cell, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { asCell, handBack } from "./jet.js";
import { doubleMugOrder, mugOrder } from "./nouns.js";

/** Far deeper than any balanced tree. A deeper one is left to the Nock, which needs no native stack. */
const DEEPEST = 200;

export const leftOf = (tree: Cell): Noun => asCell(tree.tail).head;
export const rightOf = (tree: Cell): Noun => asCell(tree.tail).tail;
export const node = (item: Noun, left: Noun, right: Noun): Cell => new Cell(item, new Cell(left, right));
export const deeper = (depth: number): number => (depth < DEEPEST ? depth + 1 : handBack());

/** Sets and maps are the same treap. They differ in which part of an item is its key. */
export class Treap {
  constructor(private readonly keyOf: (item: Noun) => Noun) {}

  private isAbove(a: Cell, b: Cell): boolean {
    return doubleMugOrder(this.keyOf(a.head), this.keyOf(b.head));
  }

  find(root: Noun, key: Noun): Noun | undefined {
    for (let rest = root; rest !== 0; ) {
      const tree = asCell(rest);
      const here = this.keyOf(tree.head);
      if (equal(key, here)) return tree.head;
      rest = mugOrder(key, here) ? leftOf(tree) : rightOf(tree);
    }
    return undefined;
  }

  put(root: Noun, item: Noun, depth = 0): Cell {
    if (root === 0) return node(item, 0, 0);
    const tree = asCell(root);
    const key = this.keyOf(item);
    const here = this.keyOf(tree.head);
    const { head: left, tail: right } = asCell(tree.tail);
    if (equal(key, here)) return equal(item, tree.head) ? tree : node(item, left, right);
    if (mugOrder(key, here)) {
      const child = this.put(left, item, deeper(depth));
      if (this.isAbove(tree, child)) return node(tree.head, child, right);
      return node(child.head, leftOf(child), node(tree.head, rightOf(child), right));
    }
    const child = this.put(right, item, deeper(depth));
    if (this.isAbove(tree, child)) return node(tree.head, left, child);
    return node(child.head, node(tree.head, left, leftOf(child)), rightOf(child));
  }

  remove(root: Noun, key: Noun, depth = 0): Noun {
    if (root === 0) return 0;
    const tree = asCell(root);
    const here = this.keyOf(tree.head);
    if (equal(key, here)) return this.concatenate(leftOf(tree), rightOf(tree), depth);
    if (mugOrder(key, here)) return node(tree.head, this.remove(leftOf(tree), key, deeper(depth)), rightOf(tree));
    return node(tree.head, leftOf(tree), this.remove(rightOf(tree), key, deeper(depth)));
  }

  /** Every key of `low` comes before every key of `high`. */
  private concatenate(low: Noun, high: Noun, depth: number): Noun {
    if (low === 0 || high === 0) return low === 0 ? high : low;
    const [a, b] = [asCell(low), asCell(high)];
    if (this.isAbove(a, b)) return node(a.head, leftOf(a), this.concatenate(rightOf(a), b, deeper(depth)));
    return node(b.head, this.concatenate(a, leftOf(b), deeper(depth)), rightOf(b));
  }

  /** Where both have a key, the item of `newer` is kept. */
  union(older: Noun, newer: Noun, depth = 0): Noun {
    if (older === 0 || newer === 0) return newer === 0 ? older : newer;
    charge(1);
    const [a, b, next] = [asCell(older), asCell(newer), deeper(depth)];
    if (equal(this.keyOf(a.head), this.keyOf(b.head))) {
      return node(b.head, this.union(leftOf(a), leftOf(b), next), this.union(rightOf(a), rightOf(b), next));
    }
    const olderOnTop = this.isAbove(a, b);
    const top = olderOnTop ? a : b;
    const other = olderOnTop ? b : a;
    const merge = (ofTop: Noun, ofOther: Noun) =>
      olderOnTop ? this.union(ofTop, ofOther, next) : this.union(ofOther, ofTop, next);
    if (mugOrder(this.keyOf(other.head), this.keyOf(top.head))) {
      return merge(
        node(top.head, merge(leftOf(top), node(other.head, leftOf(other), 0)), rightOf(top)),
        rightOf(other),
      );
    }
    return merge(node(top.head, leftOf(top), merge(rightOf(top), node(other.head, 0, rightOf(other)))), leftOf(other));
  }

  /** The items before a key, and those after it. */
  split(root: Noun, key: Noun, depth = 0): Cell {
    if (root === 0) return new Cell(0, 0);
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
    const [other, next] = [asCell(removed), deeper(depth)];
    const { head: low, tail: high } = this.split(root, this.keyOf(other.head), depth);
    return this.concatenate(
      this.difference(low, leftOf(other), next),
      this.difference(high, rightOf(other), next),
      depth,
    );
  }

  /** Where both have a key, the item of `newer` is kept. */
  intersection(older: Noun, newer: Noun, depth = 0): Noun {
    if (older === 0 || newer === 0) return 0;
    charge(1);
    const [a, b, next] = [asCell(older), asCell(newer), deeper(depth)];
    if (equal(this.keyOf(a.head), this.keyOf(b.head)))
      return node(
        b.head,
        this.intersection(leftOf(a), leftOf(b), next),
        this.intersection(rightOf(a), rightOf(b), next),
      );
    const olderOnTop = this.isAbove(a, b);
    const top = olderOnTop ? a : b;
    const other = olderOnTop ? b : a;
    const meet = (ofTop: Noun, ofOther: Noun) =>
      olderOnTop ? this.intersection(ofTop, ofOther, next) : this.intersection(ofOther, ofTop, next);
    return mugOrder(this.keyOf(other.head), this.keyOf(top.head))
      ? this.union(meet(leftOf(top), node(other.head, leftOf(other), 0)), meet(top, rightOf(other)), depth)
      : this.union(meet(rightOf(top), node(other.head, 0, rightOf(other))), meet(top, leftOf(other)), depth);
  }

  /** Whether the keys lie between two others, and the whole is in order. Hoon 140's sets let a key come twice. */
  isSound(root: Noun, isStrict: boolean, below?: Noun, above?: Noun, depth = 0): boolean {
    if (root === 0) return true;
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
    return items.reduce((tree, item) => this.put(tree, item), root);
  }
}

/** Visits items from left to right. */
export function visit(root: Noun, each: (item: Noun) => void, depth = 0): void {
  if (root === 0) return;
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

export const sets = new Treap((item) => item);
export const maps = new Treap((item) => asCell(item).head);
