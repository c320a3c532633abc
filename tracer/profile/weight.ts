import { grouped, inert } from "../../core/format.js";
import { atom, byteLength } from "../../core/noun/atom.js";
import { pathAxis, peg } from "../../core/noun/axis.js";
import { type Atom, type Cell, isCell, listItems, type Noun } from "../../core/noun/noun.js";
import { NounMap } from "../../core/noun/noun-map.js";
import { printAtom } from "../../core/noun/print.js";
import { charge } from "../../core/watchdog.js";
import { entryOf, shapeOf } from "../../hoon/shape.js";
import { CORE_TYPE, NOUN_TYPE, type Types, type Vase } from "../../hoon/types.js";
import { printValue } from "../../hoon/values.js";
import { type Allocated, CELL_BYTES } from "./line-report.js";

/** A part of a noun, with the memory that was first met in it. */
export interface Weighed extends Allocated {
  /** A face, a key, an index or an axis. */
  name: string;
  /** For a list, a set or a map. */
  items?: number;
  /** Those that matter, the heaviest first. */
  parts: Weighed[];
}

const LEAST_SHARE = 0.02;
const MOST_PARTS = 6;
const DEEPEST = 8;
const SHORTEST_LIST = 6;
const KEY_ROOM = 30;

/** Numbers a noun's distinct parts in the order that they are met, so that what a part brings is a range. */
class Scale {
  private readonly numbers = new NounMap<number>();
  readonly ends: number[] = [];
  /** Sums over all that came before each number. */
  private readonly cells = [0];
  private readonly bytes = [0];

  add(root: Noun): void {
    const waiting: (Noun | [end: number])[] = [root];
    for (let noun = waiting.pop(); noun !== undefined; noun = waiting.pop()) {
      const { ends, cells, bytes } = this;
      charge(1);
      if (Array.isArray(noun)) ends[noun[0]] = ends.length;
      else if (typeof noun !== "number" && this.numbers.add(noun, ends.length) === undefined) {
        cells.push(cells.at(-1)! + (isCell(noun) ? 1 : 0));
        bytes.push(bytes.at(-1)! + (isCell(noun) ? CELL_BYTES : byteLength(noun)));
        if (isCell(noun)) waiting.push([ends.length], noun.tail, noun.head);
        ends.push(ends.length + 1);
      }
    }
  }

  numberOf(noun: Noun): number {
    return this.numbers.get(noun) ?? -1;
  }

  weightOf(number: number): Allocated {
    const [cells, bytes] = [this.cells, this.bytes].map((sums) =>
      number < 0 ? 0 : sums[this.ends[number]!]! - sums[number]!,
    );
    return { cells: cells!, bytes: bytes! };
  }
}

type Named = Vase & { name(): string };

function untypedParts(value: Cell, axis: Atom): { parts: Named[]; isCollection: boolean } {
  const parts: Named[] = [];
  const at = (path: string) => () => `+${printAtom(peg(axis, pathAxis(path)), "plain", KEY_ROOM)}`;
  const items = listItems(value);
  if (items && items.length >= SHORTEST_LIST)
    return {
      parts: items.map((item, index) => ({ type: NOUN_TYPE, value: item, name: () => `item ${grouped(index)}` })),
      isCollection: true,
    };
  let rest: Noun = value;
  for (
    ;
    isCell(rest) &&
    parts.length < SHORTEST_LIST &&
    (parts.length === 0 || (listItems(rest)?.length ?? 0) < SHORTEST_LIST);
    rest = rest.tail
  )
    parts.push({ type: NOUN_TYPE, value: rest.head, name: at(`${"1".repeat(parts.length)}0`) });
  return {
    parts: [...parts, { type: NOUN_TYPE, value: rest, name: at("1".repeat(parts.length)) }],
    isCollection: false,
  };
}

function partsOf(types: Types, vase: Vase, axis: Atom): { parts: Named[]; isCollection: boolean } {
  const { kind, parts } = shapeOf(types, vase);
  if (kind === "noun" || kind === "core") return untypedParts(vase.value as Cell, axis);
  const named = [...parts()].map((part, index): Named => {
    const [key, entry = part] = (kind === "tree" && entryOf(types, part)) || [];
    const name = () =>
      key
        ? `at ${printValue(types, key.type, key.value, KEY_ROOM)}`
        : kind === "vase"
          ? "its value"
          : inert(part.face ?? `item ${grouped(index)}`);
    return { type: entry.type, value: entry.value, name };
  });
  if (kind === "vase") named.push({ type: CORE_TYPE, value: (vase.value as Cell).head, name: () => "its type" });
  return { parts: kind === "type" ? [] : named, isCollection: ["list", "tape", "path", "tree"].includes(kind) };
}

/** Where a value's memory is. A part that stands in several places counts where it is first met. What is in `apart` does not count. */
export function weigh(types: Types, vase: Vase, apart: Noun = 0): Weighed {
  const scale = new Scale();
  scale.add(apart);
  const first = scale.ends.length;
  scale.add(vase.value);
  const top = scale.numberOf(vase.value) < first ? -1 : scale.numberOf(vase.value);
  const least = Math.max(1, scale.weightOf(top).bytes * LEAST_SHARE);

  function describe(part: Named, number: number, depth: number): Weighed {
    const name = part.name();
    const axis = /^\+\d+$/.test(name) ? atom(BigInt(name.slice(1))) : 1;
    const opens = isCell(part.value) && part.type !== CORE_TYPE && depth < DEEPEST;
    const { parts = [], isCollection = false } = opens ? partsOf(types, part, axis) : {};
    let claimed = number + 1;
    const own = parts
      .map((each) => ({ each, number: scale.numberOf(each.value) }))
      .sort((a, b) => a.number - b.number)
      .filter((inner) => {
        const isOwn = inner.number >= claimed && inner.number < scale.ends[number]!;
        if (isOwn) claimed = scale.ends[inner.number]!;
        return isOwn && scale.weightOf(inner.number).bytes >= least;
      })
      .sort((a, b) => scale.weightOf(b.number).bytes - scale.weightOf(a.number).bytes);
    return {
      name,
      ...scale.weightOf(number),
      items: isCollection ? parts.length : undefined,
      parts: own.slice(0, MOST_PARTS).map((inner) => describe(inner.each, inner.number, depth + 1)),
    };
  }
  return describe({ ...vase, name: () => "all" }, top, 0);
}
