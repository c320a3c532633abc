import { slaw } from "@urbit/aura";
import { refuse, within } from "../core/errors.js";
import { inert } from "../core/format.js";
import { atom, cord } from "../core/noun/atom.js";
import type { Atom, Noun } from "../core/noun/noun.js";
import { list } from "../core/noun/noun.js";
import { parseNoun } from "../core/noun/parse.js";
import type { SourceFile } from "../core/program.js";
import { snippet } from "../hoon/build/workshop.js";

const VERBS = ["poke", "peek", "watch", "leave", "fact", "sign", "wait", "load", "start", "src", "to", "scry"] as const;

/** A line of a script, or a flag. */
export interface Order {
  verb: (typeof VERBS)[number];
  text: string;
  /** The script's name, or the flag. */
  origin: string;
  /** In the script. */
  line?: number;
}

/** These only set the scene for the events after them. */
const SETTINGS: Order["verb"][] = ["src", "to", "scry", "start"];

export const isEvent = ({ verb }: Order): boolean => !SETTINGS.includes(verb);

export const placeOfOrder = ({ origin, line }: Order): string => (line === undefined ? origin : `${origin}:${line}`);

export const refuseOrder = (order: Order, why: string): never => refuse(`${placeOfOrder(order)}: ${why}`);

/** An indented line goes on from the one before. */
export function readScript(text: string, origin: string): Order[] {
  const orders: Order[] = [];
  const lines = text.split("\n");
  for (const [index, line] of lines.entries()) {
    const last = orders.at(-1);
    const [word = "", rest] = firstWord(line);
    const verb = VERBS.find((each) => each === word);
    const isTitle = last === undefined && /^\p{Lu}/u.test(word) && !VERBS.some((each) => each === word.toLowerCase());
    if (word === "" || /^(::|#)/.test(word) || isTitle) continue;
    if (last && /^\s/.test(line) && !verb) last.text += `\n${line}`;
    else if (verb) orders.push({ verb, text: rest, origin, line: index + 1 });
    else refuse(`${origin}:${index + 1}: ${inert(word.slice(0, 40))} is not an order; they are ${VERBS.join(", ")}`);
  }
  return orders;
}

export function firstWord(text: string): [word: string, rest: string] {
  const [, word, rest] = /^\s*(\S*)\s*(.*?)\s*$/s.exec(text)!;
  return [word!, rest!];
}

/** A comment may follow it. */
export function pathOf(order: Order, text = order.text): Noun {
  const [word, rest] = firstWord(text);
  if (!word.startsWith("/") || !/^(::|$)/.test(rest))
    refuseOrder(order, `${order.verb} needs a path, such as /x/state`);
  return list(
    word
      .split("/")
      .slice(1, word === "/" ? 1 : undefined)
      .map((knot) => (knot === "$" ? 0 : cord(knot))),
  );
}

/** An order's Hoon as a file, in which its errors have the script's line. */
export const hoonOf = ({ origin, line = 1 }: Order, text: string): SourceFile =>
  snippet(origin, "::\n".repeat(line - 1) + text);

/** The value of a flag such as `--now`. */
export function atomOf(text: string, aura: "p" | "da" | "dr" | "uv", place: string): Atom {
  const [word] = firstWord(text);
  const value = aura === "uv" ? within(place, () => parseNoun(word)) : slaw(aura, word);
  const example = {
    p: "a ship, such as ~bus",
    da: "a date, such as ~2026.1.1",
    dr: "a time, such as ~m5",
    uv: "an atom",
  }[aura];
  if (value === null || typeof value === "object") return refuse(`${place}: ${inert(word)} is not ${example}`);
  return atom(BigInt(value));
}

/** Who and when a host is. */
export interface Scene {
  our: Atom;
  src: Atom;
  now: Atom;
  eny: Atom;
}

export const later = (time: Atom, by: Atom): Atom => atom(BigInt(time) + BigInt(by));
/** Vere gives each event at least this much more time than the last. */
export const TICK = 2 ** 48;
