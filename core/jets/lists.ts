import { equal } from "../noun/equal.js";
import { type Atom, Cell, isCell, isNull, list, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { asCell, asList, at, direct, handBack, jets, TWO } from "./jet.js";
import { COUNT, LIST, LISTS, NOUN, nouns } from "./shapes.js";

export function flop(items: Noun): Noun {
  let flopped: Noun = 0;
  let rest = items;
  for (; isCell(rest); rest = rest.tail) {
    charge(1);
    flopped = new Cell(rest.head, flopped);
  }
  return isNull(rest) ? flopped : handBack();
}

function length(items: Noun): number {
  let count = 0;
  for (let rest = items; !isNull(rest); rest = asCell(rest).tail) count++;
  charge(count);
  return count;
}

function drop(count: Atom, items: Noun, dropped?: Noun[]): Noun {
  let rest = items;
  for (let left = Number(count); left > 0 && !isNull(rest); left--) {
    const { head, tail } = asCell(rest);
    charge(1);
    dropped?.push(head);
    rest = tail;
  }
  return rest;
}

function take(count: Atom, items: Noun, end: Noun = 0): Noun {
  const taken: Noun[] = [];
  drop(count, items, taken);
  return list(taken, end);
}

function repeat(count: Atom, item: Noun): Noun {
  let items: Noun = 0;
  for (let left = Number(count); left > 0; left--) {
    charge(1);
    items = new Cell(item, items);
  }
  return items;
}

/** The places at which `needle` starts. Hoon gives up at the first match that runs off the end, as none can follow. */
function places(needle: Noun, haystack: Noun, most: number): number[] {
  const [wanted, items] = [asList(needle), asList(haystack)];
  const found: number[] = [];
  for (let start = 0; wanted.length > 0 && start + wanted.length <= items.length && found.length < most; start++) {
    if (wanted.every((item, offset) => equal(item, items[start + offset]!))) found.push(start);
  }
  return found;
}

/** Copies from the front, with no array between. No cell is seen before its tail is set. */
function weld(front: Noun, back: Noun): Noun {
  const before = new Cell(0, back);
  let [last, count] = [before, 0];
  for (let rest = front; !isNull(rest); rest = (rest as Cell).tail, count++) {
    const copy = new Cell(asCell(rest).head, back);
    last.tail = copy;
    last = copy;
  }
  charge(count);
  return before.tail;
}

const next = (count: Atom): number => Number(count) + 1;

export const lists = jets(TWO, {
  flop: direct([LIST], flop),
  lent: direct([LIST], length),
  weld: direct([LIST, LIST], weld),
  welp: direct([LIST, LIST], weld),
  zing: direct([LISTS], (items) => asList(items).reduceRight<Noun>((back, front) => weld(front, back), 0)),
  scag: direct([COUNT, LIST], (count, items) => take(count, items)),
  slag: direct([COUNT, LIST], (count, items) => drop(count, items)),
  snag: direct([COUNT, LIST], (index, items) => asCell(drop(index, items)).head),
  snip: direct([LIST], (items) => list(asList(items).slice(0, -1))),
  rear: direct([LIST], (items) => asList(items).at(-1)),
  reap: direct([COUNT, NOUN], repeat),
  snap: direct([LIST, COUNT, NOUN], (items, index, item) =>
    take(index, items, new Cell(item, drop(next(index), items))),
  ),
  into: direct([LIST, COUNT, NOUN], (items, index, item) => take(index, items, new Cell(item, drop(index, items)))),
  oust: direct([at(24, COUNT), at(25, COUNT), at(13, LIST)], (index, count, items) =>
    take(index, items, drop(Number(index) + Number(count), items)),
  ),
  find: direct([LIST, LIST], (needle, haystack) => {
    const [first] = places(needle, haystack, 1);
    return first === undefined ? 0 : new Cell(0, first);
  }),
  fand: direct([LIST, LIST], (needle, haystack) => list(places(needle, haystack, Number.POSITIVE_INFINITY))),
  need: direct([nouns(new Cell(0, 5), 0, new Cell(0, new Cell(1, 2)))], (unit) => asCell(unit).tail),
});
