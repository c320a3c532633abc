import { render } from "@urbit/aura";
import { grouped, inert, plural } from "../core/format.js";
import { bitLength, cord, cordText, tapeText } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import { type Atom, type Cell, isCell, type Noun, treeItems } from "../core/noun/noun.js";
import { CUT, cordLiteral, printAtom, printNoun } from "../core/noun/print.js";
import { ATOM_TYPE, armsOf, CELL_TYPE, CORE_TYPE, type Resolved, type Types, tagOf } from "./types.js";

const RENDERED = new Set("p q dr ub ux uv uw sb sd sx sv sw rh rs rd rq".split(" "));
const TAPE_AURA = cord("tD");
const MOST_NESTING = 40;
const LONGEST_RENDERED = 1024;

const auraOf = (type: Noun): string =>
  tagOf(type) === ATOM_TYPE ? cordText(slot(6, type) as Atom).replace(/[A-Z]$/, "") : "";

function atomText({ type }: Resolved, value: Atom, limit: number, types: Types): string {
  const aura = auraOf(type);
  const mark = isCell(slot(7, type)) ? "%" : "";
  if (bitLength(value) > Math.max(LONGEST_RENDERED, limit * 8))
    return printAtom(value, aura[0] === "t" ? "text" : "auto", limit);
  if (aura === "n" && value === 0) return "~";
  if (aura === "f" && value <= 1) return value === 0 ? "%.y" : "%.n";
  if (aura === "tas") return `%${inert(cordText(value)) || "$"}`;
  if (aura === "ta") return `~.${inert(cordText(value))}`;
  if (aura === "t") return cordLiteral(value);
  try {
    if (aura === "da") {
      const width = types.padsDates() ? 2 : 1;
      const sized = (digits: string) => String(Number(digits)).padStart(width, "0");
      return (
        mark +
        render(aura, BigInt(value)).replace(/\.(\d+)\.(\d+)/, (_, month, day) => `.${sized(month)}.${sized(day)}`)
      );
    }
    if (RENDERED.has(aura)) return mark + render(aura as "p", BigInt(value));
  } catch {
    // Not every atom is a date or a float that the library will print.
  }
  return mark + grouped(value, ".");
}

/** Prints values by their types, close to how the dojo does, in bounded time. */
class Printer {
  constructor(
    private readonly types: Types,
    private room: number,
  ) {}

  private spend(text: string): string {
    this.room -= text.length;
    return text;
  }

  private sequence(
    open: string,
    items: Iterable<[Noun, Noun]>,
    close: string,
    nesting: number,
    faces: boolean,
  ): string {
    const parts: string[] = [];
    this.room -= 2;
    for (const [type, value] of items) {
      if (this.room-- <= 0) return `${open}${[...parts, CUT].join(" ")}${close}`;
      parts.push(this.print(type, value, nesting + 1, faces));
    }
    return open + parts.join(" ") + close;
  }

  private *listItems(itemType: Noun, items: Noun): Iterable<[Noun, Noun]> {
    for (let rest = items; isCell(rest); rest = rest.tail) yield [itemType, rest.head];
  }

  private *tupleItems(cellType: Noun, cell: Cell): Iterable<[Noun, Noun]> {
    for (let type = cellType, rest: Noun = cell; isCell(rest); rest = rest.tail) {
      const [head, tail] = this.types.sides(type);
      yield [head, rest.head];
      const next = this.types.resolve(tail, rest.tail);
      if (
        next.face !== undefined ||
        tagOf(next.type) !== CELL_TYPE ||
        !isCell(rest.tail) ||
        this.container(next.type, rest.tail)
      ) {
        yield [tail, rest.tail];
        return;
      }
      type = next.type;
    }
  }

  /** Lists and trees are known by their faces. */
  private container(type: Noun, cell: Cell): "list" | "tree" | undefined {
    const [head, tail] = this.types.sides(type);
    const item = this.types.resolve(head, cell.head).face;
    if (item === "i") return this.types.resolve(tail, cell.tail).face === "t" ? "list" : undefined;
    if (item !== "n" || !isCell(cell.tail)) return undefined;
    const [left] = this.types.sides(this.types.resolve(tail, cell.tail).type);
    return this.types.resolve(left, cell.tail.head).face === "l" ? "tree" : undefined;
  }

  private cell(type: Noun, cell: Cell, nesting: number): string {
    const container = this.container(type, cell);
    const [itemType] = this.types.sides(type);
    if (container === undefined) return this.sequence("[", this.tupleItems(type, cell), "]", nesting, true);
    if (container === "tree") {
      return this.sequence(
        "{",
        treeItems(cell, this.room + 2).map((item) => [itemType, item]),
        "}",
        nesting,
        false,
      );
    }
    const isTape = slot(6, this.types.resolve(itemType, cell.head).type) === TAPE_AURA;
    const text = isTape ? tapeText(cell) : undefined;
    if (text === undefined) return this.sequence("~[", this.listItems(itemType, cell), "]", nesting, false);
    return this.spend(`"${inert(text.slice(0, Math.max(this.room, 0)))}${text.length > this.room ? CUT : ""}"`);
  }

  print(wrapped: Noun, value: Noun, nesting: number, showsFace: boolean): string {
    const resolved = this.types.resolve(wrapped, value);
    const face = showsFace && resolved.face ? this.spend(`${inert(resolved.face)}=`) : "";
    if (!isCell(value)) return face + this.spend(atomText(resolved, value, this.room, this.types));
    if (tagOf(resolved.type) === CELL_TYPE)
      return face + (nesting > MOST_NESTING ? CUT : this.cell(resolved.type, value, nesting));
    if (tagOf(resolved.type) !== CORE_TYPE) return face + this.spend(printNoun(value, this.room, "decimal"));
    const arms = armsOf(resolved.type);
    return (
      face +
      this.spend(arms.length === 1 && arms[0]!.name === "$" ? "<gate>" : `<core of ${plural(arms.length, "arm")}>`)
    );
  }
}

/** A value on one line, without its own face. */
export const printValue = (types: Types, type: Noun, value: Noun, limit = 200): string =>
  new Printer(types, limit).print(type, value, 0, false);
