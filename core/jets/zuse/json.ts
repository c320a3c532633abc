import { cord, toBytes } from "../../noun/atom.js";
import { ByteWriter } from "../../noun/byte-writer.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, list, loobean } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { allInHoon, asAtom, asCell, asList, asLoobean, direct, handBack } from "../jet.js";
import { lazily, lazyAtoms } from "../shapes.js";
import { maps, prependAll } from "../treap.js";

const [ARRAY, BOOLEAN, NUMBER, OBJECT, STRING] = ["a", "b", "n", "o", "s"].map(cord) as [
  number,
  number,
  number,
  number,
  number,
];
const ESCAPED: Record<number, string> = { 10: "\\n", 34: '\\"', 92: "\\\\" };
const TOKEN = /[ \t\n\r]*([[\]{}:,"]|null|true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|$)/y;
const STRING_PART = /["\\]/g;

/** A cord need not be UTF-8, so it is written a byte at a time. */
function encode(root: Noun): Atom {
  const out = new ByteWriter();
  const quote = (text: Noun) => {
    out.ascii('"');
    for (const byte of toBytes(asAtom(text))) {
      if (byte === 0) handBack();
      if (byte > 31 && byte !== 127 && !(byte in ESCAPED)) out.byte(byte);
      else out.ascii(ESCAPED[byte] ?? `\\u${byte.toString(16).padStart(4, "0")}`);
    }
    out.ascii('"');
  };
  const waiting: (Noun | string | [key: Noun])[] = [root];
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    charge(1);
    if (typeof next === "string" || next === 0) out.ascii(next || "null");
    else if (Array.isArray(next)) quote(next[0]);
    else {
      const { head: tag, tail: value } = asCell(next);
      if (tag === BOOLEAN) out.ascii(String(asLoobean(value)));
      else if (tag === NUMBER) out.atom(asAtom(value));
      else if (tag === STRING) quote(value);
      else if (tag !== ARRAY && tag !== OBJECT) handBack();
      else {
        out.ascii(tag === ARRAY ? "[" : "{");
        waiting.push(tag === ARRAY ? "]" : "}");
        for (const [index, item] of asList(tag === ARRAY ? value : prependAll(value, 0))
          .reverse()
          .entries()) {
          if (index > 0) waiting.push(",");
          if (tag === ARRAY) waiting.push(item);
          else waiting.push(asCell(item).tail, ":", [asCell(item).head]);
        }
      }
    }
  }
  return out.finish();
}

class Reader {
  private at = 0;

  constructor(private readonly text: string) {}

  /** Empty at the end. */
  token(): string | undefined {
    TOKEN.lastIndex = this.at;
    const token = TOKEN.exec(this.text)?.[1];
    this.at = TOKEN.lastIndex;
    return token;
  }

  /** Just after an opening quote. */
  string(): Atom | undefined {
    const start = this.at - 1;
    for (STRING_PART.lastIndex = this.at; STRING_PART.exec(this.text)?.[0] === "\\"; ) STRING_PART.lastIndex++;
    this.at = STRING_PART.lastIndex;
    let value: string;
    try {
      value = JSON.parse(this.text.slice(start, this.at));
    } catch {
      return undefined;
    }
    // A cord has no place for a zero.
    return value.includes("\0") ? handBack() : /\p{Cs}/u.test(value) ? undefined : cord(value);
  }

  /** Reads a key and its colon, given the key's first token. */
  key(token: string | undefined): Atom | undefined {
    const key = token === '"' ? this.string() : undefined;
    return key !== undefined && this.token() === ":" ? key : undefined;
  }

  leaf(token: string | undefined): Noun | undefined {
    if (token === '"') return ((text) => (text === undefined ? undefined : new Cell(STRING, text)))(this.string());
    if (token === "true" || token === "false") return new Cell(BOOLEAN, loobean(token === "true"));
    return token === "null" ? 0 : /\d/.test(token ?? "") ? new Cell(NUMBER, cord(token!)) : undefined;
  }
}

function decode(text: string): Noun | undefined {
  const reader = new Reader(text);
  const open: { close: string; items: Noun[]; key?: Atom }[] = [];
  for (let token = reader.token(); ; token = reader.token()) {
    charge(1);
    let inside = open.at(-1);
    const isEmpty = inside?.items.length === 0 && token === inside.close;
    if (inside?.close === "}" && !isEmpty) {
      inside.key = reader.key(token);
      if (inside.key === undefined) return undefined;
      token = reader.token();
    }
    if (token === "[" || token === "{") {
      open.push({ close: token === "[" ? "]" : "}", items: [] });
      continue;
    }
    const closed = () =>
      open.pop()!.close === "]"
        ? new Cell(ARRAY, list(inside!.items))
        : new Cell(OBJECT, maps.putAll(0, inside!.items));
    for (let value = isEmpty ? closed() : reader.leaf(token); ; value = closed()) {
      if (value === undefined) return undefined;
      [inside, token] = [open.at(-1), reader.token()];
      if (inside === undefined) return token === "" ? value : undefined;
      inside.items.push(inside.close === "]" ? value : new Cell(inside.key!, value));
      if (token === ",") break;
      if (token !== inside.close) return undefined;
    }
  }
}

const strictly = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function textOf(a: Atom): string {
  try {
    return strictly.decode(toBytes(a));
  } catch {
    return handBack();
  }
}

const TEXTS = [
  '{"a":[1,-2.5e+3,null],"b\\n":{},"a":true}',
  ' [ "é\\u00e9\\ud83d\\ude00\\/", [] ] ',
  "[1,]",
  '"\\ud800"',
  "01",
  '{"a"}',
  '"a\tb"',
  "[1 2]",
  '"\\x"',
];

export const json = allInHoon(139, 0, {
  "json/en": direct([lazily(() => TEXTS.flatMap((text) => decode(text) ?? []))], encode),
  "json/de": direct([lazyAtoms(() => TEXTS.map(cord))], (text) => {
    const value = decode(textOf(text));
    return value === undefined ? 0 : new Cell(0, value);
  }),
});
