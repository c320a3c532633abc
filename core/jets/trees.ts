import { equal } from "../noun/equal.js";
import type { Noun } from "../noun/noun.js";
import { Cell, list, loobean, tuple } from "../noun/noun.js";
import type { Family, Jet, Shape } from "./jet.js";
import { asCell, asList, at, direct, inHoon, jets, sinceHoon, TWO } from "./jet.js";
import { LIST, NOUN, nouns, OPAQUE, PAIRS } from "./shapes.js";
import { mergeTrees } from "./sorted-items.js";
import type { Treap } from "./treap.js";
import { maps, prependAll, sets, treeSize, visit } from "./treap.js";

const setOf = (items: Noun[]): Noun => sets.putAll(0, items);

const KEYS = [[1, 2, 7], [], [300], [0, 1, 2, 3, 4, 5]];
export const SET = nouns(...KEYS.map(setOf));
export const MAP = nouns(
  ...KEYS.map((keys) =>
    maps.putAll(
      0,
      keys.map((key) => tuple(key, key + keys.length)),
    ),
  ),
);

const bound = (unit: Noun): Noun | undefined => (unit === 0 ? undefined : asCell(unit).tail);

/** `+apt` is a trap, with its two bounds between it and the door. */
const soundness = (treap: Treap, tree: Shape, isStrict: boolean): Jet =>
  direct([at(30, tree), at(12, OPAQUE), at(13, OPAQUE)], (root, below, above) =>
    loobean(treap.isSound(root, isStrict, bound(below), bound(above))),
  );

function keysOf(root: Noun, onto: Noun): Noun {
  let keys = onto;
  visit(root, (item) => {
    keys = sets.put(keys, asCell(item).head);
  });
  return keys;
}

const UNION = { first: true, both: true, second: true };
const INTERSECTION = { first: false, both: true, second: false };
const DIFFERENCE = { first: true, both: false, second: false };

/** The door's sample is at axis 30 of its gates. `+wyt` is a trap, so there it is at 14. */
function shared(treap: Treap, tree: Shape, items: Shape): Family {
  return {
    has: direct([at(30, tree), NOUN], (root, key) => loobean(treap.find(root, key) !== undefined)),
    del: direct([at(30, tree), NOUN], (root, key) => treap.remove(root, key)),
    gas: direct([at(30, tree), items], (root, added) => treap.putAll(root, asList(added))),
    uni: direct([at(30, tree), tree], (older, newer) =>
      treap === sets && equal(older, newer)
        ? older
        : (mergeTrees(older, newer, treap.hasValues, UNION) ?? treap.union(older, newer)),
    ),
    dif: direct(
      [at(30, tree), tree],
      (root, removed) => mergeTrees(root, removed, treap.hasValues, DIFFERENCE) ?? treap.difference(root, removed),
    ),
    int: direct(
      [at(30, tree), tree],
      (older, newer) => mergeTrees(older, newer, treap.hasValues, INTERSECTION) ?? treap.intersection(older, newer),
    ),
    tap: direct([at(30, tree), nouns(0, list([9]))], prependAll),
    wyt: direct([at(14, tree)], treeSize),
  };
}

export const trees = {
  ...jets(`${TWO}/in`, {
    ...shared(sets, SET, LIST),
    apt: [inHoon(140, 140, soundness(sets, SET, false)), sinceHoon(138, soundness(sets, SET, true))],
    bif: direct([at(30, SET), NOUN], (root, key) => sets.split(root, key)),
    put: direct([at(30, SET), NOUN], (root, item) => sets.put(root, item)),
  }),
  ...jets(`${TWO}/by`, {
    ...shared(maps, MAP, PAIRS),
    apt: soundness(maps, MAP, true),
    bif: [
      inHoon(
        140,
        140,
        direct([at(30, MAP), NOUN, NOUN], (root, key) => maps.split(root, key)),
      ),
      sinceHoon(
        138,
        direct([at(30, MAP), NOUN], (root, key) => maps.split(root, key)),
      ),
    ],
    key: direct([at(30, MAP), nouns(0)], (root, onto) => (onto === 0 ? keysOf(root, onto) : undefined)),
    put: direct([at(30, MAP), NOUN, NOUN], (root, key, value) => maps.put(root, new Cell(key, value))),
    get: direct([at(30, MAP), NOUN], (root, key) => {
      const item = maps.find(root, key);
      return item === undefined ? 0 : new Cell(0, (item as Cell).tail);
    }),
  }),
};
