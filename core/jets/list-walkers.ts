import type { Answer } from "../machine/detour.js";
import { slot } from "../noun/axis.js";
import { Cell, isCell, isNull, loobean, type Noun } from "../noun/noun.js";
import { asCell, asLoobean, callGate, calling, handBack, type Jet, jets, type Shape, TWO } from "./jet.js";
import { flop } from "./lists.js";
import { COMPARER, LIST, MAPPER, MAYBE, PREDICATE, REDUCER } from "./shapes.js";

interface Walk {
  gate: Shape;
  backwards?: boolean;
  start?(gate: Noun): Noun;
  sample?(item: Noun, gathered: Noun): Noun;
  /** What has been gathered once the gate has given its product for one more item. */
  gather(gathered: Noun, item: Noun, product: Noun): Noun;
  stops?(gathered: Noun): boolean;
  finish(gathered: Noun): Noun;
}

/** A jet that calls its gate once for each item. Its state is `[gathered items gate]`. */
function walker({ gate: shape, backwards, start, sample, gather, stops, finish }: Walk): Jet {
  const advance = (gathered: Noun, items: Noun, gate: Noun): Answer => {
    if (isNull(items) || stops?.(gathered)) return finish(gathered);
    const item = asCell(items).head;
    return callGate(gate, sample ? sample(item, gathered) : item, new Cell(gathered, new Cell(items, gate)));
  };
  return calling(
    [LIST, shape],
    (items, gate) => advance(start ? start(gate) : 0, backwards ? flop(items) : items, gate),
    (state, product) => {
      const { head: items, tail: gate } = (state as Cell).tail as Cell;
      return advance(gather((state as Cell).head, (items as Cell).head, product), (items as Cell).tail, gate);
    },
    (state, caller, used) => {
      const { head: first, tail: gate } = (state as Cell).tail as Cell;
      const { head: battery, tail: payload } = gate as Cell;
      const context = (payload as Cell).tail;
      let gathered = (state as Cell).head;
      for (let items = first; !isNull(items) && !stops?.(gathered); items = (items as Cell).tail) {
        const item = asCell(items).head;
        const given = new Cell(sample ? sample(item, gathered) : item, context);
        const product = caller.slam(new Cell(battery, given), used);
        if (product === undefined) return advance(gathered, items, gate);
        gathered = gather(gathered, item, product);
      }
      return finish(gathered);
    },
  );
}

const same = (gathered: Noun): Noun => gathered;

const filter = (kept: boolean): Jet =>
  walker({
    gate: PREDICATE,
    gather: (out, item, test) => (asLoobean(test) === kept ? new Cell(item, out) : out),
    finish: flop,
  });

const reducer = (backwards: boolean): Jet =>
  walker({
    gate: REDUCER,
    backwards,
    start: (gate) => slot(13, gate) ?? handBack(),
    sample: (item, total) => new Cell(item, total),
    gather: (_total, _item, product) => product,
    finish: same,
  });

const quantifier = (ifEmpty: boolean): Jet =>
  walker({
    gate: PREDICATE,
    start: () => loobean(ifEmpty),
    gather: (_answer, _item, test) => loobean(asLoobean(test)),
    stops: (answer) => answer !== loobean(ifEmpty),
    finish: same,
  });

/*
 * Hoon's sort is a quicksort on the first item, and which of two equals comes first depends on that, so
 * this is the same one. The state is [[unread before after] pivot gate done later]: `done` is the sorted
 * front, reversed, and `later` is a stack of [pivot after] still to be placed.
 */
function sortNext(unsorted: Noun, gate: Noun, sorted: Noun, pending: Noun): Answer {
  let [items, done, later] = [unsorted, sorted, pending];
  while (isNull(items) || isNull(asCell(items).tail)) {
    if (isCell(items)) done = new Cell(items.head, done);
    if (!isCell(later)) return flop(done);
    done = new Cell((later.head as Cell).head, done);
    [items, later] = [(later.head as Cell).tail, later.tail];
  }
  const { head: pivot, tail: rest } = items as Cell;
  return compare(flop(rest) as Cell, 0, 0, new Cell(pivot, new Cell(gate, new Cell(done, later))));
}

function compare(unread: Cell, before: Noun, after: Noun, round: Cell): Answer {
  const state = new Cell(new Cell(unread, new Cell(before, after)), round);
  return callGate((round.tail as Cell).head, new Cell(unread.head, round.head), state);
}

function place(state: Noun, test: Noun): Answer {
  const { head: partition, tail: round } = state as Cell & { head: Cell; tail: Cell };
  const { head: item, tail: unread } = partition.head as Cell;
  let { head: before, tail: after } = partition.tail as Cell;
  if (asLoobean(test)) before = new Cell(item, before);
  else after = new Cell(item, after);
  if (isCell(unread)) return compare(unread, before, after, round);
  const { head: gate, tail: rest } = round.tail as Cell & { tail: Cell };
  return sortNext(before, gate, rest.head, new Cell(new Cell(round.head, after), rest.tail));
}

export const listWalkers = jets(TWO, {
  turn: walker({ gate: MAPPER, gather: (out, _item, product) => new Cell(product, out), finish: flop }),
  murn: walker({
    gate: MAYBE,
    gather: (out, _item, unit) => (isNull(unit) ? out : new Cell(asCell(unit).tail, out)),
    finish: flop,
  }),
  skim: filter(true),
  skip: filter(false),
  skid: walker({
    gate: PREDICATE,
    backwards: true,
    start: () => new Cell(0, 0),
    gather(both, item, test) {
      const { head: kept, tail: dropped } = both as Cell;
      return asLoobean(test) ? new Cell(new Cell(item, kept), dropped) : new Cell(kept, new Cell(item, dropped));
    },
    finish: same,
  }),
  roll: reducer(false),
  reel: reducer(true),
  levy: quantifier(true),
  lien: quantifier(false),
  sort: calling([LIST, COMPARER], (items, gate) => sortNext(items, gate, 0, 0), place),
});
