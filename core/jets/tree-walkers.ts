import type { Answer } from "../machine/detour.js";
import { slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import type { Noun } from "../noun/noun.js";
import { Cell, isCell, loobean } from "../noun/noun.js";
import type { Jet, Shape } from "./jet.js";
import { asCell, asList, asLoobean, at, callGate, calling, handBack, jets, TWO } from "./jet.js";
import { mugOrder } from "./nouns.js";
import { MAPPER, NOUN, PREDICATE, REDUCER } from "./shapes.js";
import { deeper, leftOf, maps, node, rightOf, sets, visit } from "./treap.js";
import { MAP, SET } from "./trees.js";

interface TreeWalk {
  tree: Shape;
  gate: Shape;
  start(root: Noun, gate: Noun): Noun;
  sample(item: Noun, gathered: Noun): Noun;
  gather(gathered: Noun, product: Noun): Noun;
  stops?(gathered: Noun): boolean;
  finish?(gathered: Noun): Noun;
}

const pushed = (tree: Noun, waiting: Noun): Noun => (tree === 0 ? waiting : new Cell(tree, waiting));

/** A jet that calls its gate on each node, then on those to its left, then its right. Its state is `[gathered waiting gate]`. */
function walker({ tree, gate: shape, start, sample, gather, stops, finish }: TreeWalk): Jet {
  const advance = (gathered: Noun, waiting: Noun, gate: Noun): Answer => {
    if (!isCell(waiting) || stops?.(gathered)) return finish ? finish(gathered) : gathered;
    const here = asCell(waiting.head);
    const later = pushed(leftOf(here), pushed(rightOf(here), waiting.tail));
    return callGate(gate, sample(here.head, gathered), new Cell(gathered, new Cell(later, gate)));
  };
  return calling(
    [at(30, tree), shape],
    (root, gate) => advance(start(root, gate), pushed(root, 0), gate),
    (state, product) => {
      const { head: waiting, tail: gate } = (state as Cell).tail as Cell;
      return advance(gather((state as Cell).head, product), waiting, gate);
    },
  );
}

const itself = (item: Noun): Noun => item;
const valueIn = (item: Noun): Noun => asCell(item).tail;

const quantifier = (tree: Shape, sample: (item: Noun) => Noun, ifEmpty: boolean): Jet =>
  walker({
    tree,
    gate: PREDICATE,
    start: () => loobean(ifEmpty),
    sample,
    gather: (_answer, test) => loobean(asLoobean(test)),
    stops: (answer) => answer !== loobean(ifEmpty),
  });

const reducer = (tree: Shape): Jet =>
  walker({
    tree,
    gate: REDUCER,
    start: (_root, gate) => slot(13, gate) ?? handBack(),
    sample: (item, total) => new Cell(item, total),
    gather: (_total, product) => product,
  });

/** The same map with new values, which are listed from the last one made. */
function revalued(gathered: Noun): Noun {
  const values = asList((gathered as Cell).tail);
  const rebuild = (root: Noun, depth: number): Noun => {
    if (root === 0) return 0;
    const tree = asCell(root);
    const item = new Cell(asCell(tree.head).head, values.pop()!);
    return node(item, rebuild(leftOf(tree), deeper(depth)), rebuild(rightOf(tree), deeper(depth)));
  };
  return rebuild((gathered as Cell).head, 0);
}

const revaluer = (sample: (item: Noun) => Noun, gate: Shape): Jet =>
  walker({
    tree: MAP,
    gate,
    start(root) {
      // A tree that must be handed back is found before the gate has been called.
      visit(root, asCell);
      return new Cell(root, 0);
    },
    sample,
    gather: (gathered, value) => new Cell((gathered as Cell).head, new Cell(value, (gathered as Cell).tail)),
    finish: revalued,
  });

function withValue(root: Noun, key: Noun, value: Noun, depth = 0): Noun {
  const tree = root as Cell;
  const here = (tree.head as Cell).head;
  if (equal(key, here)) return new Cell(new Cell(here, value), tree.tail);
  return mugOrder(key, here)
    ? node(tree.head, withValue(leftOf(tree), key, value, deeper(depth)), rightOf(tree))
    : node(tree.head, leftOf(tree), withValue(rightOf(tree), key, value, deeper(depth)));
}

export const treeWalkers = {
  ...jets(`${TWO}/in`, {
    all: quantifier(SET, itself, true),
    any: quantifier(SET, itself, false),
    rep: reducer(SET),
    run: walker({
      tree: SET,
      gate: MAPPER,
      start: () => 0,
      sample: itself,
      gather: (set, item) => sets.put(set, item),
    }),
  }),
  ...jets(`${TWO}/by`, {
    all: quantifier(MAP, valueIn, true),
    any: quantifier(MAP, valueIn, false),
    rep: reducer(MAP),
    run: revaluer(valueIn, MAPPER),
    urn: revaluer(itself, REDUCER),
    jab: calling(
      [at(30, MAP), NOUN, MAPPER],
      (root, key, gate) => callGate(gate, valueIn(maps.find(root, key) ?? handBack()), new Cell(root, key)),
      (state, value) => withValue((state as Cell).head, (state as Cell).tail, value),
    ),
  }),
};
