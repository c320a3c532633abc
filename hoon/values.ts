import { inert } from "../core/format.js";
import { tankText } from "../core/hints/tank.js";
import { cord, cordText, pathText, tapeText } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Atom, Noun } from "../core/noun/noun.js";
import { isCell, listItems, treeItems, YES } from "../core/noun/noun.js";
import { CUT, printNoun } from "../core/noun/print.js";
import { typedAtomText } from "./atoms.js";
import type { Part } from "./shape.js";
import { coreText, shapeOf } from "./shape.js";
import type { Types, Vase } from "./types.js";

const MOST_NESTING = 40;
const INDENT = 2;

/** Text that may be set on one line or on several. */
type Layout = string | { open: string; items: Layout[]; close: string; separator?: string };

const oneLine = (layout: Layout): string =>
  typeof layout === "string"
    ? layout
    : layout.open + layout.items.map(oneLine).join(`${layout.separator ?? ""} `) + layout.close;

function laidOut(layout: Layout, width: number): string[] {
  const line = oneLine(layout);
  if (typeof layout === "string" || line.length <= width) return [line];
  const inner = layout.items.flatMap((item) => laidOut(item, width - INDENT)).map((each) => " ".repeat(INDENT) + each);
  const fitsBeside = layout.open.length < INDENT && inner.length > 0;
  return [
    ...(fitsBeside ? [layout.open + inner.shift()!.slice(layout.open.length)] : [layout.open]),
    ...inner,
    layout.close,
  ];
}

const prefixed = (prefix: string, layout: Layout): Layout =>
  typeof layout === "string" ? prefix + layout : { ...layout, open: prefix + layout.open };

/** Prints values by their types, close to how the dojo does, in bounded time. A vase shows its value, not its type. */
class Printer {
  hasMetTypes = false;

  constructor(
    private readonly types: Types,
    private room: number,
  ) {}

  private spend(text: string): string {
    const kept = text.length > Math.max(this.room, 0) + 40 ? text.slice(0, Math.max(this.room, 0)) + CUT : text;
    this.room -= kept.length;
    return kept;
  }

  private sequence<Item>(
    open: string,
    parts: Iterable<Item>,
    close: string,
    print: (part: Item) => Layout,
    separator?: string,
  ): Layout {
    const items: Layout[] = [];
    this.room -= 2;
    for (const part of parts) {
      if (this.room-- <= 0) return { open, items: [...items, CUT], close, separator };
      items.push(print(part));
    }
    return { open, items, close, separator };
  }

  private json(json: Noun, nesting: number): Layout {
    if (!isCell(json)) return this.spend("null");
    const text = (cord: Noun) => (isCell(cord) ? CUT : inert(JSON.stringify(cordText(cord))));
    const { head, tail } = json;
    if (nesting > MOST_NESTING) return CUT;
    if (head === cord("a"))
      return this.sequence("[", listItems(tail) ?? [], "]", (item) => this.json(item, nesting + 1), ",");
    if (head === cord("b")) return this.spend(String(tail === YES));
    if (head !== cord("o")) return this.spend(head === cord("n") ? text(tail).slice(1, -1) : text(tail));
    const member = (pair: Noun) =>
      prefixed(this.spend(`${text(slot(2, pair) ?? 0)}: `), this.json(slot(3, pair) ?? 0, nesting + 1));
    return this.sequence("{", treeItems(tail, this.room + 2), "}", member, ",");
  }

  print(vase: Vase, nesting: number): Layout {
    const { value } = vase;
    const { kind, type, parts } = shapeOf(this.types, vase);
    const part = (each: Part) =>
      prefixed(each.face ? this.spend(`${inert(each.face)}=`) : "", this.print(each, nesting + 1));
    if (nesting > MOST_NESTING) return CUT;
    this.hasMetTypes ||= kind === "vase" || kind === "type";
    switch (kind) {
      case "atom": {
        const text = typedAtomText(type, value as Atom, this.room, this.types);
        this.room -= text.length;
        return text;
      }
      case "noun":
        return this.spend(printNoun(value, this.room, "decimal"));
      case "core":
        return this.spend(coreText(type));
      case "type":
        return this.spend("<type>");
      case "json":
        return this.json(value, nesting);
      case "tank":
        return this.spend(`«${inert(tankText(value))}»`);
      case "vase":
        return this.sequence("!>(", parts(), ")", part);
      case "tuple":
        return this.sequence("[", parts(), "]", part);
      case "tree":
        return this.sequence("{", parts(), "}", part);
      default: {
        const text = kind === "tape" ? tapeText(value) : kind === "path" ? pathText(value) : undefined;
        if (text === undefined) return this.sequence("~[", parts(), "]", part);
        const shown = this.spend(inert(text.slice(0, Math.max(this.room, 0))) + (text.length > this.room ? CUT : ""));
        return kind === "tape" ? `"${shown}"` : shown;
      }
    }
  }
}

/** A value on one line, without its own face. */
export const printValue = (types: Types, type: Noun, value: Noun, limit = 200): string =>
  oneLine(new Printer(types, limit).print({ type, value }, 0));

export interface Printed {
  lines: string[];
  isCut: boolean;
  /** The dojo would spell those out, at great length. */
  hasTypes: boolean;
}

export function printLines(types: Types, vase: Vase, width = 80, limit = 100_000): Printed {
  const printer = new Printer(types, limit);
  const layout = printer.print(vase, 0);
  return { lines: laidOut(layout, width), isCut: oneLine(layout).length >= limit, hasTypes: printer.hasMetTypes };
}
