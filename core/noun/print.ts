import { grouped, plural } from "../format.js";
import { bitLength, byteLength, cordText } from "./atom.js";
import { type Atom, type Cell, isCell, type Noun } from "./noun.js";
import { NounMap } from "./noun-map.js";

/** `auto` shows an atom as a term or cord when it reads as one, and a list as a tape. Other atoms are dotted decimals. */
export type AtomStyle = "plain" | "auto" | "decimal" | "hex" | "text";

export const CUT = "…";

function quoted(text: string): string {
  const hex = (character: string) =>
    [...new TextEncoder().encode(character)].map((byte) => `\\${byte.toString(16).padStart(2, "0")}`).join("");
  return `'${text.replace(/['\\]/g, "\\$&").replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, hex)}'`;
}

export const cordLiteral = (a: Atom): string => quoted(cordText(a));

/** An atom too long for `limit` shows its size and its top digits, which cost no division. */
export function printAtom(a: Atom, style: AtomStyle, limit = 80): string {
  if (typeof a === "bigint" && bitLength(a) * 0.3 > Math.max(limit, 80)) {
    const top = a >> BigInt(Math.ceil(bitLength(a) / 4) * 4 - 48);
    const start = style === "text" || style === "auto" ? cordText(BigInt.asUintN(320, a)) : "";
    const shown = /^[ -~\n]{40}$/.test(start) ? quoted(start) : `0x${top.toString(16)}`;
    return `${shown}${CUT}(${plural(byteLength(a), "byte")})`;
  }
  if (style === "plain") return String(a);
  if (style === "hex") return `0x${a.toString(16)}`;
  if (style === "text") return cordLiteral(a);
  if (style === "auto" && a > 0xffffff) {
    const text = cordText(a);
    if (/^[a-z][a-z0-9-]*$/.test(text)) return `%${text}`;
    if (/^[ -~]{5,}$/.test(text) && /[a-z]{3}/i.test(text)) return quoted(text);
  }
  return grouped(a, ".");
}

const SHORTEST_TAPE = 3;
const LONGEST_TAPE = 10_000;

/** A list of printable bytes with a letter among them, as a tape that reads back the same. */
function tapeLiteral(list: Cell): string | undefined {
  let text = "";
  let rest: Noun = list;
  for (; isCell(rest); rest = rest.tail) {
    const { head } = rest;
    if (typeof head !== "number" || head < 32 || head > 126 || text.length > LONGEST_TAPE) return undefined;
    text += String.fromCharCode(head);
  }
  const readsAsText = rest === 0 && text.length >= SHORTEST_TAPE && /[a-z]{2}|\d \d/i.test(text);
  return readsAsText ? `"${text.replace(/["\\{]/g, "\\$&")}"` : undefined;
}

/** Noun text of about `limit` characters at most. Text that was cut holds `…`. */
export function printNoun(root: Noun, limit = 1_000_000, style: AtomStyle = "plain"): string {
  const lines: string[] = [];
  let pieces: string[] = [];
  let length = 0;
  const tails: (Noun | undefined)[] = [];
  const tapeOf = (noun: Noun) => {
    const tape = style === "auto" && isCell(noun) ? tapeLiteral(noun) : undefined;
    return tape !== undefined && length + tape.length > limit + 2
      ? `${tape.slice(0, Math.max(1, limit - length))}${CUT}"`
      : tape;
  };
  for (let noun: Noun | undefined = root; noun !== undefined; ) {
    if (length >= limit) {
      pieces.push(CUT);
      break;
    }
    let piece = "[";
    const tape = tapeOf(noun);
    if (isCell(noun) && tape === undefined) {
      tails.push(noun.tail);
      noun = noun.head;
    } else {
      piece = tape ?? printAtom(noun as Atom, style, limit - length);
      const follows = tape !== undefined || (noun as Atom) > 255 || tails[tails.length - 1] === undefined;
      while (tails.length > 0 && tails[tails.length - 1] === undefined) {
        tails.pop();
        piece += "]";
      }
      noun = tails.pop();
      if (noun !== undefined) {
        piece += " ";
        // A tape starts a list, or follows a tag. The end of a list of numbers is no tape.
        const goesOn: boolean = isCell(noun) && !(follows && tapeOf(noun) !== undefined);
        tails.push(goesOn ? (noun as Cell).tail : undefined);
        if (goesOn) noun = (noun as Cell).head;
      }
    }
    length += piece.length;
    if (pieces.push(piece) < 4096) continue;
    lines.push(pieces.join(""));
    pieces = [];
  }
  return lines.join("") + pieces.join("");
}

/** A noun small enough to sit in a sentence. */
export const brief = (noun: Noun, limit = 40): string => printNoun(noun, limit, "auto");

/** About how long a noun's text would be, up to `most`. A shared cell is walked once, however often it is printed. */
export function printedLength(root: Noun, most: number): number {
  const lengths = new NounMap<number>();
  const known = (noun: Noun) => (isCell(noun) ? lengths.get(noun) : Math.ceil(bitLength(noun) * 0.31) + 2);
  for (const waiting = [root]; known(root) === undefined; ) {
    const cell = waiting.at(-1) as Cell;
    const [head, tail] = [known(cell.head), known(cell.tail)];
    if (head === undefined || tail === undefined) waiting.push(head === undefined ? cell.head : cell.tail);
    else if (head + tail >= most) return most;
    else lengths.add(waiting.pop()!, head + tail);
  }
  return known(root)!;
}
