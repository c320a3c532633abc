import { nuck } from "@urbit/aura";
import { InputError } from "../errors.js";
import { charge, reserveBits } from "../watchdog.js";
import { atom, cord, fromBytes } from "./atom.js";
import { type Atom, list, NO, type Noun, YES } from "./noun.js";

const FACE = /[a-z][a-z0-9-]*=/y;
const WORD = /[^\s[\]:]+/y;
const BASE_64 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-~";
const CONSTANTS = new Map([
  ["~", 0],
  ["%~", 0],
  ["%$", 0],
  ["%.y", YES],
  ["%&", YES],
  ["&", YES],
  ["%.n", NO],
  ["%|", NO],
  ["|", NO],
]);

function packDigits(digits: string, bitsEach: number): Atom {
  const bytes = new Uint8Array(Math.ceil((digits.length * bitsEach) / 8) + 1);
  for (let index = 0; index < digits.length; index++) {
    const bit = index * bitsEach;
    const shifted = BASE_64.indexOf(digits[digits.length - 1 - index]!) << (bit % 8);
    bytes[Math.floor(bit / 8)]! |= shifted;
    bytes[Math.floor(bit / 8) + 1]! |= shifted >> 8;
  }
  return fromBytes(bytes);
}

/** Dots must group a decimal in threes: `1.5` is more likely a mistake than fifteen. */
function isDecimal(word: string): boolean {
  if (!/^\d[\d.]*$/.test(word)) return false;
  const groups = word.split(".");
  return groups.length === 1 || groups.every((group, index) => group.length === 3 || (index === 0 && group.length < 3));
}

function wordValue(word: string): Noun | undefined {
  if (/^\d{1,15}$/.test(word)) return Number(word);
  if (CONSTANTS.has(word)) return CONSTANTS.get(word);
  if (/^%[a-z][a-z0-9-]*$/.test(word)) return cord(word.slice(1));
  if (/^%[\d~]/.test(word)) return wordValue(word.slice(1));
  if (word.startsWith("/"))
    return list(
      word === "/"
        ? []
        : word
            .slice(1)
            .split("/")
            .map((knot) => (knot === "$" ? 0 : cord(knot))),
    );
  const digits = word.replaceAll(".", "");
  if (isDecimal(word) || /^0x[\da-f]+$|^0b[01]+$/i.test(digits)) {
    reserveBits(digits.length * (/^0b/i.test(digits) ? 1 : 3));
    return atom(BigInt(digits));
  }
  if (/^0v[\da-v]+$/.test(digits)) return packDigits(digits.slice(2), 5);
  if (/^0w[\da-zA-Z~-]+$/.test(digits)) return packDigits(digits.slice(2), 6);
  if (!/^[~-]/.test(word) || word.length > 1000) return undefined;
  try {
    const coin = nuck(word);
    return coin?.type === "dime" && coin.atom >= 0n ? atom(coin.atom) : undefined;
  } catch {
    return undefined;
  }
}

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  fail(at: number, message: string): never {
    let line = 1;
    let lineStart = 0;
    for (let end = this.text.indexOf("\n"); end >= 0 && end < at; end = this.text.indexOf("\n", end + 1)) {
      line++;
      lineStart = end + 1;
    }
    throw new InputError(`${line}:${at - lineStart + 1}: ${message}`);
  }

  /** Skips white space and comments. Returns the place of what follows, or -1 at the end. */
  skip(): number {
    const { text } = this;
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at);
      if (code === 32 || code === 10 || ((code < 32 || code > 127) && /\s/.test(text[this.at]!))) this.at++;
      else if (code === 58 && text[this.at + 1] === ":") this.at = text.indexOf("\n", this.at) + 1 || text.length;
      else return this.at;
    }
    return -1;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private quoted(quote: string): Uint8Array {
    const start = this.at++;
    const plain = quote === "'" ? /[^'\\\n]+/y : /[^"\\\n]+/y;
    const parts: Uint8Array[] = [];
    while (this.text[this.at] !== quote) {
      const run = this.match(plain) ?? this.match(/\\['"\\{]/y)?.slice(1);
      const hex = run === undefined ? this.match(/\\[\da-f]{2}/iy) : undefined;
      if (run !== undefined) parts.push(new TextEncoder().encode(run));
      else if (hex !== undefined) parts.push(Uint8Array.of(Number.parseInt(hex.slice(1), 16)));
      else if (this.text[this.at] === "\\") this.fail(this.at, "an escape is \\\\, a quote or two hex digits");
      else this.fail(start, `this ${quote} is never closed`);
    }
    this.at++;
    const bytes = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
    let filled = 0;
    for (const part of parts) {
      bytes.set(part, filled);
      filled += part.length;
    }
    return bytes;
  }

  private leaf(): Noun {
    const start = this.at;
    const first = this.text[start]!;
    if (first === "'") return fromBytes(this.quoted(first));
    if (first === '"') return list([...this.quoted(first)]);
    let piece = this.match(WORD) ?? first;
    let word = piece;
    // The dojo breaks a long number after a dot.
    while (/\d/.test(first) && piece.endsWith(".") && this.skip() >= 0) {
      piece = this.match(WORD) ?? "";
      word += piece;
    }
    return wordValue(word) ?? this.fail(start, `${word.length > 30 ? `${word.slice(0, 30)}…` : word} is not an atom`);
  }

  noun(): Noun {
    const items: Noun[] = [];
    const openPlaces: number[] = [];
    const firstItems: number[] = [];
    do {
      charge(1);
      if (this.skip() < 0) {
        if (openPlaces.length > 0) this.fail(openPlaces.at(-1)!, "this [ is never closed");
        this.fail(this.at, "there is no noun here");
      }
      const first = this.text[this.at]!;
      if (first === "[" || (first === "~" && this.text[this.at + 1] === "[")) {
        openPlaces.push(this.at);
        firstItems.push(items.length);
        this.at += first === "[" ? 1 : 2;
      } else if (first === "]") {
        const open = openPlaces.pop() ?? this.fail(this.at, "this ] closes nothing");
        const from = firstItems.pop()!;
        if (items.length === from) this.fail(open, "these brackets hold nothing");
        const end = this.text[open] === "~" ? 0 : items.pop()!;
        items.push(list(items.splice(from), end));
        this.at++;
      } else if (first < "a" || first > "z" || this.match(FACE) === undefined) {
        items.push(this.leaf());
      }
    } while (openPlaces.length > 0 || items.length === 0);
    return items[0]!;
  }
}

/** Reads noun text. An error starts with its line and column. */
export function parseNoun(text: string): Noun {
  const parser = new Parser(text);
  const noun = parser.noun();
  const next = parser.skip();
  if (next < 0) return noun;
  return parser.fail(next, text[next] === "]" ? "this ] closes nothing" : "the noun has ended, and more text follows");
}

/** Reads any number of nouns. `check` gives what is wrong with one, if anything. */
export function parseNouns(text: string, check: (noun: Noun) => string | undefined): Noun[] {
  const parser = new Parser(text);
  const nouns: Noun[] = [];
  for (let start = parser.skip(); start >= 0; start = parser.skip()) {
    nouns.push(parser.noun());
    const fault = check(nouns.at(-1)!);
    if (fault !== undefined) parser.fail(start, fault);
  }
  return nouns;
}
