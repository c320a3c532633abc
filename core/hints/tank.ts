import { inert } from "../format.js";
import { cord, cordText, tapeText } from "../noun/atom.js";
import { isCell, listItems, type Noun, untuple } from "../noun/noun.js";
import { brief } from "../noun/print.js";

export const LEAF = cord("leaf");
const ROSE = cord("rose");
const PALM = cord("palm");

interface Branch {
  palm: boolean;
  separator: string;
  /** What starts the tall form. A palm's wide form has more. */
  cap: string;
  open: string;
  close: string;
  items: Tank[];
}
type Tank = string | Branch;

/** A tank is a noun, and may be of any size. These bound what is read of one. */
const MOST_NESTING = 200;
const MOST_PARTS = 200_000;

function readTank(noun: Noun, nesting: number, budget: { parts: number }): Tank {
  if (nesting > MOST_NESTING || budget.parts-- <= 0) return "…";
  if (!isCell(noun)) return inert(cordText(noun));
  const leaf = noun.head === LEAF ? tapeText(noun.tail) : undefined;
  if (leaf !== undefined) return inert(leaf);
  const palm = noun.head === PALM;
  const [style, children] = palm || noun.head === ROSE ? (untuple(noun.tail, 2) ?? []) : [];
  const texts = untuple(style, palm ? 4 : 3)?.map(tapeText);
  const nouns = listItems(children);
  if (texts === undefined || nouns === undefined || texts.includes(undefined)) return brief(noun, 200);
  const [separator, cap, ...rest] = (texts as string[]).map(inert) as [string, string, ...string[]];
  const items: Tank[] = [];
  for (const item of nouns) {
    items.push(readTank(item, nesting + 1, budget));
    if (budget.parts < 0) break;
  }
  return { palm, separator, cap, open: palm ? cap + rest[0] : cap, close: rest.at(-1)!, items };
}

const wide = (tank: Tank): string =>
  typeof tank === "string" ? tank : tank.open + tank.items.map(wide).join(tank.separator) + tank.close;

/** Puts `opener` in the indentation of the first line if there is room, and otherwise on a line above. */
function withOpener(opener: string, indent: number, lines: string[]): string[] {
  const start = " ".repeat(indent) + opener;
  const [first, ...rest] = lines;
  if (first?.startsWith(" ".repeat(start.length + 1))) return [start + first.slice(start.length), ...rest];
  return [start, ...lines];
}

function layOut(tank: Tank, indent: number, width: number): string[] {
  const margin = " ".repeat(indent);
  const flat = wide(tank);
  if (typeof tank === "string" || flat.length <= width - indent) return [margin + flat];
  const { items, cap, close } = tank;
  if (tank.palm) {
    if (items.length < 2) return [margin + cap, ...items.flatMap((item) => layOut(item, indent + 2, width))];
    // Each child of a palm steps back towards the margin, as those of a rune do.
    const stepped = items.flatMap((item, index) => layOut(item, indent + 2 * (items.length - 1 - index), width));
    return withOpener(cap, indent, stepped);
  }
  const inner = (indent + 2) % (2 * Math.floor(width / 3));
  const lines = [...items.flatMap((item) => layOut(item, inner, width)), ...(close ? [margin + close] : [])];
  return cap ? withOpener(cap, indent, lines) : lines;
}

/** A tank on one line. Control characters are spelled out. */
export const tankText = (noun: Noun): string => wide(readTank(noun, 0, { parts: MOST_PARTS }));

/** A tank wide if it fits and tall if not, as Hoon's `+re` lays it out. */
export const tankLines = (noun: Noun, width = 80): string[] =>
  layOut(readTank(noun, 0, { parts: MOST_PARTS }), 0, width);
