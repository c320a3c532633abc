import { plural } from "../core/format.js";
import { cord } from "../core/noun/atom.js";
import { follow, slot } from "../core/noun/axis.js";
import type { Noun } from "../core/noun/noun.js";
import { type Cell, isCell } from "../core/noun/noun.js";
import type { Resolved, Vase } from "./types.js";
import { ATOM_TYPE, armsOf, CELL_TYPE, CORE_TYPE, NOUN_TYPE, type Types, tagOf } from "./types.js";

/** A part of a value, as the one who wrote its type thinks of it. */
export interface Part extends Vase {
  /** Its face, if it has one that says something. */
  face?: string;
  /** The way to it from the whole, as a 0 for each head and a 1 for each tail. */
  path(): string;
}

export type ShapeKind =
  "atom" | "noun" | "core" | "tuple" | "list" | "tape" | "path" | "tree" | "vase" | "type" | "tank" | "json";

export interface Shape {
  kind: ShapeKind;
  /** Resolved. */
  type: Noun;
  face: string | undefined;
  /** The items of a tuple, list or tree, or what is in a vase. */
  parts(): Iterable<Part>;
}

const BY_TAGS: Record<string, ShapeKind | undefined> = {
  "leaf palm rose": "tank",
  "a b n o s": "json",
  "atom cell core face fork hint hold noun void": "type",
};
const BY_ITEM_AURA = new Map<Noun | undefined, ShapeKind>([
  [cord("tD"), "tape"],
  [cord("ta"), "path"],
]);

function* listParts(type: Noun, items: Noun): Iterable<Part> {
  for (let rest = items, index = 0; isCell(rest); rest = rest.tail) {
    const tails = index++;
    yield { type, value: rest.head, path: () => `${"1".repeat(tails)}0` };
  }
}

/** In the order of `+tap`, or for an ordered map, of its keys. */
function* treeParts(type: Noun, tree: Noun, isOrdered: boolean): Iterable<Part> {
  const [near, far] = isOrdered ? ["10", "11"] : ["11", "10"];
  const waiting: { node: Cell; at: string }[] = [];
  for (let node: Noun | undefined = tree, at = ""; ; ) {
    for (; isCell(node); node = follow(near, node), at += near) waiting.push({ node, at });
    const next = waiting.pop();
    if (next === undefined) return;
    yield { type, value: next.node.head, path: () => `${next.at}0` };
    [node, at] = [follow(far, next.node), next.at + far];
  }
}

function* tupleParts(types: Types, cellType: Noun, cell: Cell): Iterable<Part> {
  for (let type = cellType, rest = cell, index = 0; ; rest = rest.tail as Cell) {
    const [head, tail] = types.sides(type);
    const tails = index++;
    yield {
      type: head,
      value: rest.head,
      face: types.resolve(head, rest.head).face,
      path: () => `${"1".repeat(tails)}0`,
    };
    const next = shapeOf(types, { type: tail, value: rest.tail });
    if (next.face !== undefined || next.kind !== "tuple") {
      const isUnit = tails === 0 && rest.head === 0 && next.face === "u";
      yield { type: tail, value: rest.tail, face: isUnit ? undefined : next.face, path: () => "1".repeat(tails + 1) };
      return;
    }
    type = next.type;
  }
}

export const kindOfTags = (tags: string): ShapeKind | undefined => BY_TAGS[tags];

export function coreText(type: Noun): string {
  const arms = armsOf(type);
  return arms.length === 1 && arms[0]!.name === "$" ? "<gate>" : `<core of ${plural(arms.length, "arm")}>`;
}

const kindByTags = (types: Types, { fork }: Resolved): ShapeKind | undefined => fork && BY_TAGS[types.tagsOf(fork)];

/** The faces of the two halves of a pair, as in `p q`. */
export function pairFaces(types: Types, { type, value }: Vase): string {
  const sides = types.sides(types.resolve(type, value).type);
  return isCell(value) ? `${types.resolve(sides[0], value.head).face} ${types.resolve(sides[1], value.tail).face}` : "";
}

/** Lists and trees are known by their faces, and tanks, types and JSON by the tags of their forks. */
export function shapeOf(types: Types, { type: wrapped, value }: Vase): Shape {
  const resolved = types.resolve(wrapped, value);
  const { type, face } = resolved;
  const shape = (kind: ShapeKind, parts: () => Iterable<Part> = () => []): Shape => ({ kind, type, face, parts });
  const tagged = kindByTags(types, resolved);
  if (!isCell(value)) return shape(tagged === "json" && value === 0 ? "json" : "atom");
  if (tagOf(type) !== CELL_TYPE) return shape(tagOf(type) === CORE_TYPE ? "core" : "noun");
  if (tagged) return shape(tagged, () => tupleParts(types, type, value));
  const [headType, tailType] = types.sides(type);
  const head = types.resolve(headType, value.head);
  const item = { type: headType, value: value.head };
  if (head.face === "i" && types.resolve(tailType, value.tail).face === "t") {
    const aura =
      tagOf(head.type) === ATOM_TYPE && !head.fork && slot(7, head.type) === 0 ? slot(6, head.type) : undefined;
    // A list whose first item was narrowed, or that was put together by hand, has other types further on.
    const next = isCell(value.tail) ? types.sides(types.resolve(tailType, value.tail).type)[0] : headType;
    return shape(BY_ITEM_AURA.get(aura) ?? "list", function* () {
      let itemType = headType;
      for (const part of listParts(next, value)) {
        yield { ...part, type: itemType };
        itemType = next;
      }
    });
  }
  if (head.face === "n" && pairFaces(types, { type: tailType, value: value.tail }) === "l r")
    return shape("tree", () => treeParts(headType, value, pairFaces(types, item) === "key val"));
  if (head.face === "p" && kindByTags(types, head) === "type" && types.resolve(tailType).type === NOUN_TYPE)
    return shape("vase", () => [{ type: value.head, value: value.tail, path: () => "1" }]);
  return shape("tuple", () => tupleParts(types, type, value));
}

/** The key and the value of an item of a tree, if the tree is a map. */
export function entryOf(types: Types, item: Part): [key: Vase, value: Part] | undefined {
  if (!["p q", "key val"].includes(pairFaces(types, item))) return undefined;
  const [keyType, valueType] = types.sides(types.resolve(item.type, item.value).type);
  const { head, tail } = item.value as Cell;
  return [
    { type: keyType, value: head },
    { type: valueType, value: tail, path: () => `${item.path()}1` },
  ];
}
