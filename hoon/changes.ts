import { inert } from "../core/format.js";
import { equal } from "../core/noun/equal.js";
import { NounMap } from "../core/noun/noun-map.js";
import type { Part, Shape } from "./shape.js";
import { entryOf, shapeOf } from "./shape.js";
import type { Types, Vase } from "./types.js";
import { printValue } from "./values.js";

/** A part that differs between two values. One side is missing where an item came or went. */
export interface Change {
  /** The faces that lead to it, outermost first, with `(key)` or `(index)` for an item. */
  place: string;
  before?: Vase;
  after?: Vase;
}

const KEY_ROOM = 40;

function* differingItems(types: Types, place: string, before: Shape, after: Shape): Iterable<Change> {
  const keyOf = (item: Part) => (entryOf(types, item)?.[0] ?? item).value;
  const change = (item: Part, old?: Part, next?: Part): Change => {
    const key = entryOf(types, item)?.[0];
    const inner = (side?: Part) => side && (entryOf(types, side)?.[1] ?? side);
    const at = key ? `${place}(${printValue(types, key.type, key.value, KEY_ROOM)})` : place;
    return { place: at, before: inner(old), after: inner(next) };
  };
  const [earlier, later] = [[...before.parts()], [...after.parts()]];
  const indexed = (items: Part[]) => {
    const byKey = new NounMap<Part>();
    // A set of pairs reads as a map, until a key comes twice.
    return items.every((item) => byKey.add(keyOf(item), item) === undefined) ? byKey : undefined;
  };
  const [old, next] = [indexed(earlier), indexed(later)];
  if (old && next) {
    for (const item of earlier) if (!next.get(keyOf(item))) yield change(item, item);
    for (const item of later) yield change(item, old.get(keyOf(item)), item);
    return;
  }
  const [had, has] = [new NounMap<true>(), new NounMap<true>()];
  for (const { value } of earlier) had.add(value, true);
  for (const { value } of later) has.add(value, true);
  for (const item of earlier) if (!has.get(item.value)) yield { place, before: item };
  for (const item of later) if (!had.get(item.value)) yield { place, after: item };
}

/** What two lists share at either end is left out, so that one new item is one change. */
function* differingRun(place: string, before: Part[], after: Part[]): Iterable<Change> {
  const same = (a?: Part, b?: Part) => a !== undefined && b !== undefined && equal(a.value, b.value);
  let start = 0;
  while (same(before[start], after[start])) start++;
  while (Math.min(before.length, after.length) > start && same(before.at(-1), after.at(-1))) {
    before.pop();
    after.pop();
  }
  for (let index = start; index < Math.max(before.length, after.length); index++)
    yield { place: `${place}(${index})`, before: before[index], after: after[index] };
}

/** The differences one level down, or undefined where the two are best shown whole. */
function partsOfChange(types: Types, { place, before, after }: Change): Iterable<Change> | undefined {
  if (!before || !after) return undefined;
  const [old, next] = [shapeOf(types, before), shapeOf(types, after)];
  // An empty list or tree is an atom.
  const kind = before.value === 0 ? next.kind : after.value === 0 || old.kind === next.kind ? old.kind : undefined;
  if (kind === "tree") return differingItems(types, place, old, next);
  if (kind !== "list" && kind !== "tuple" && kind !== "vase") return undefined;
  const [earlier, later] = [[...old.parts()], [...next.parts()]];
  if (kind === "list") return differingRun(place, earlier, later);
  if (earlier.length !== later.length || earlier.some(({ face }, index) => face !== later[index]!.face))
    return undefined;
  return earlier.map(({ face }, index) => ({
    place: [place, face].filter(Boolean).join("."),
    before: earlier[index],
    after: later[index],
  }));
}

/** The smallest parts in which two values differ, in the order in which they are printed. */
export function* changesBetween(types: Types, before: Vase, after: Vase): Generator<Change> {
  const waiting: Iterator<Change>[] = [[{ place: "", before, after }].values()];
  while (waiting.length > 0) {
    const { done, value: change } = waiting.at(-1)!.next();
    if (done) waiting.pop();
    else if (!(change.before && change.after && equal(change.before.value, change.after.value))) {
      const parts = partsOfChange(types, change);
      if (parts) waiting.push(parts[Symbol.iterator]());
      else yield change;
    }
  }
}

export function changeText(types: Types, { place, before, after }: Change, limit = 200): string {
  const [old, next] = [before, after].map((side) => side && printValue(types, side.type, side.value, limit));
  const label = place === "" ? "" : `${inert(place)}: `;
  return old === undefined ? `+ ${label}${next}` : next === undefined ? `- ${label}${old}` : `${label}${old} → ${next}`;
}
