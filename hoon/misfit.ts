import type { Spot } from "../core/hints/spot.js";
import { readSpot, spotText } from "../core/hints/spot.js";
import type { Frame } from "../core/machine/frame.js";
import { Wait } from "../core/machine/frame.js";
import { cord } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Noun } from "../core/noun/noun.js";
import { Cell, isCell, treeItems } from "../core/noun/noun.js";
import type { Runtime } from "../core/runtime.js";
import type { Plan } from "./plan.js";
import { CELL_TYPE, FORK_TYPE, NOUN_TYPE, type Types, tagOf } from "./types.js";

/** The two types of a `nest-fail`. */
export interface Misfit {
  need: Noun;
  have: Noun;
}

const tagIs = (hoon: Noun, ...tags: string[]): boolean => tags.some((tag) => slot(2, hoon) === cord(tag));
const MOST_OPTIONS = 500;
const MOST_NODES_SEARCHED = 5_000_000;

/** What a crash of the compiler was asking `+nest`, read from the keys of the cache. */
export function misfitOf(top: Frame | undefined, { dashboard }: Runtime): Misfit | undefined {
  let outermost: Noun | undefined;
  for (let frame = top; frame; frame = frame.parent) {
    if (frame.wait !== Wait.Cache) continue;
    if (dashboard.at(slot(2, frame.held) as number).name !== "nest-dext") break;
    outermost = slot(6, frame.held);
  }
  return isCell(outermost) ? { have: outermost.head, need: outermost.tail } : undefined;
}

function expressionAt(root: Noun, spot: Spot): Noun | undefined {
  const wanted = spotText(spot);
  const waiting = [root];
  for (let looked = 0; waiting.length > 0 && looked < MOST_NODES_SEARCHED; looked++) {
    const node = waiting.pop()!;
    if (!isCell(node)) continue;
    const here = node.head === DBUG ? readSpot(slot(6, node)) : undefined;
    if (here?.line === spot.line && spotText(here) === wanted) return node;
    waiting.push(node.head, node.tail);
  }
  return undefined;
}

const DBUG = cord("dbug");
const tupleOf = (items: Noun): Noun => new Cell(cord("cltr"), items);

/** An expression without its spots, faces and notes, and the innermost of those spots. */
function bare(wrapped: Noun): { hoon: Noun; spot: Spot | undefined } {
  let [hoon, spot]: [Noun, Spot | undefined] = [wrapped, undefined];
  for (;;) {
    if (tagIs(hoon, "dbug")) spot = readSpot(slot(6, hoon));
    if (tagIs(hoon, "dbug", "ktts", "note")) hoon = slot(7, hoon)!;
    else if (tagIs(hoon, "cltr", "tssg") && slot(7, hoon) === 0) hoon = slot(6, hoon)!;
    else return { hoon, spot };
  }
}

/** The expressions for the head and the tail, where one is written as a cell, a tuple or a list. */
function sidesOf(hoon: Noun): [Noun, Noun] | undefined {
  if (!isCell(hoon) || !isCell(hoon.tail)) return undefined;
  const { head: first, tail: rest } = hoon.tail;
  if (isCell(hoon.head)) return [hoon.head, hoon.tail];
  if (tagIs(hoon, "cltr", "clsg")) return [first, new Cell(hoon.head, rest)];
  if (tagIs(hoon, "clhp")) return [first, rest];
  if (tagIs(hoon, "clcb")) return [rest, first];
  if (tagIs(hoon, "clls")) return [first, new Cell(cord("clhp"), rest)];
  return tagIs(hoon, "clkt") ? [first, new Cell(cord("clls"), rest)] : undefined;
}

/** The arguments of a call, as a tuple. */
function argumentsOf(hoon: Noun): Noun | undefined {
  if (tagIs(hoon, "cncl")) return tupleOf(slot(7, hoon)!);
  if (tagIs(hoon, "cnhp")) return slot(7, hoon);
  if (tagIs(hoon, "cndt")) return slot(6, hoon);
  if (tagIs(hoon, "cnls")) return new Cell(cord("clhp"), slot(7, hoon)!);
  return tagIs(hoon, "cnkt") ? new Cell(cord("clls"), slot(7, hoon)!) : undefined;
}

/** The cells that a type allows, as pairs of types. */
function cellOptions(types: Types, root: Noun): [Noun, Noun][] {
  const options: [Noun, Noun][] = [];
  const waiting = [root];
  for (let looked = 0; waiting.length > 0 && looked < MOST_OPTIONS; looked++) {
    const { type } = types.resolve(waiting.pop()!);
    if (tagOf(type) === FORK_TYPE) waiting.push(...treeItems(slot(3, type)!));
    else if (tagOf(type) === CELL_TYPE || type === NOUN_TYPE) options.push(types.sides(type));
  }
  return options;
}

/**
 * The compiler checks a list, a tuple or a gate's arguments as a whole. This follows the two types down the text,
 * to the item that does not fit. `isCast` says that the expression's own product failed, and not a sample in it.
 */
export function* wrongItem(
  types: Types,
  nests: (misfit: Misfit) => Plan<boolean>,
  { file, spot, isCast }: { file: Noun; spot: Spot; isCast: boolean },
  whole: Misfit,
): Plan<(Misfit & { spot: Spot }) | undefined> {
  const failing = bare(expressionAt(file, spot) ?? 0).hoon;
  let hoon = isCast ? failing : argumentsOf(failing);
  let { need, have } = whole;
  if (!isCast) {
    // A gate is checked by its payload, which is its sample and its context.
    const [[wanted], [given]] = [cellOptions(types, need), cellOptions(types, have)];
    if (!wanted || !given || (yield* nests({ need: wanted[0], have: given[0] }))) return undefined;
    [need, have] = [wanted[0], given[0]];
  }
  let found: (Misfit & { spot: Spot }) | undefined;
  while (hoon !== undefined) {
    const inner = bare(hoon);
    if (inner.spot) found = { need, have, spot: inner.spot };
    const sides = sidesOf(inner.hoon);
    const [given, another] = cellOptions(types, have);
    if (!sides || !given || another) break;
    const options = cellOptions(types, need);
    const fitting: [Noun, Noun][] = [];
    for (const option of options) if (yield* nests({ need: option[0], have: given[0] })) fitting.push(option);
    if (fitting.length > 1) break;
    if (fitting.length === 1) [hoon, need, have] = [sides[1], fitting[0]![1], given[1]];
    else if (options.length === 1) [hoon, need, have] = [sides[0], options[0]![0], given[0]];
    else {
      // No tag fits, or there is no room for one more item.
      const { spot: first } = bare(sides[0]);
      return first && (options.length > 0 || !inner.spot) ? { need, have, spot: first } : found;
    }
  }
  return found;
}
