import { equal } from "../noun/equal.js";
import { Cell, list, loobean, type Noun, tuple } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { asCell, asList, at, direct, type Family, handBack, jets, type Shape, TWO } from "./jet.js";
import { doubleMugOrder, mugOrder } from "./nouns.js";
import { LIST, NOUN, nouns, PAIRS } from "./shapes.js";

/** Far deeper than any balanced tree. A deeper one is left to the Nock, which needs no native stack. */
const DEEPEST = 200;

export const leftOf = (tree: Cell): Noun => asCell(tree.tail).head;
export const rightOf = (tree: Cell): Noun => asCell(tree.tail).tail;
const node = (item: Noun, left: Noun, right: Noun): Cell => new Cell(item, new Cell(left, right));
const deeper = (depth: number): number => (depth < DEEPEST ? depth + 1 : handBack());

/** Sets and maps are the same treap. They differ in which part of an item is its key. */
class Treap {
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
    const [key, here, left, right] = [this.keyOf(item), this.keyOf(tree.head), leftOf(tree), rightOf(tree)];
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
    const [top, other] = olderOnTop ? [a, b] : [b, a];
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

  putAll(root: Noun, items: Noun[]): Noun {
    return items.reduce((tree, item) => this.put(tree, item), root);
  }
}

/** Visits items from left to right. */
function visit(root: Noun, each: (item: Noun) => void, depth = 0): void {
  if (root === 0) return;
  charge(1);
  const tree = asCell(root);
  visit(leftOf(tree), each, deeper(depth));
  each(tree.head);
  visit(rightOf(tree), each, deeper(depth));
}

function prependAll(root: Noun, onto: Noun): Noun {
  let items = onto;
  visit(root, (item) => {
    items = new Cell(item, items);
  });
  return items;
}

function size(root: Noun): number {
  let count = 0;
  visit(root, () => count++);
  return count;
}

export const sets = new Treap((item) => item);
export const maps = new Treap((item) => asCell(item).head);

const setOf = (items: Noun[]): Noun => sets.putAll(0, items);

const KEYS = [[1, 2, 7], [], [300], [0, 1, 2, 3, 4, 5]];
const SET = nouns(...KEYS.map(setOf));
const MAP = nouns(
  ...KEYS.map((keys) =>
    maps.putAll(
      0,
      keys.map((key) => tuple(key, key + keys.length)),
    ),
  ),
);

/** The door's sample is at axis 30 of its gates. `+wyt` is a trap, so there it is at 14. */
function shared(treap: Treap, tree: Shape, items: Shape): Family {
  return {
    has: direct([at(30, tree), NOUN], (root, key) => loobean(treap.find(root, key) !== undefined)),
    del: direct([at(30, tree), NOUN], (root, key) => treap.remove(root, key)),
    gas: direct([at(30, tree), items], (root, added) => treap.putAll(root, asList(added))),
    uni: direct([at(30, tree), tree], (older, newer) =>
      treap === sets && equal(older, newer) ? older : treap.union(older, newer),
    ),
    tap: direct([at(30, tree), nouns(0, list([9]))], prependAll),
    wyt: direct([at(14, tree)], size),
  };
}

export const trees = {
  ...jets(`${TWO}/in`, {
    ...shared(sets, SET, LIST),
    put: direct([at(30, SET), NOUN], (root, item) => sets.put(root, item)),
  }),
  ...jets(`${TWO}/by`, {
    ...shared(maps, MAP, PAIRS),
    put: direct([at(30, MAP), NOUN, NOUN], (root, key, value) => maps.put(root, new Cell(key, value))),
    get: direct([at(30, MAP), NOUN], (root, key) => {
      const item = maps.find(root, key);
      return item === undefined ? 0 : new Cell(0, (item as Cell).tail);
    }),
  }),
};
