import { byteLength, cordText, pathText, tapeText } from "../core/noun/atom.js";
import type { Noun } from "../core/noun/noun.js";
import { isAtom, isCell } from "../core/noun/noun.js";
import { CUT, printNoun } from "../core/noun/print.js";

const MOST_NESTING = 30;
const TERM = /^[a-z][a-z0-9-]*$/;

const termIn = (noun: Noun | undefined, shortest: number): string | undefined => {
  const text = isAtom(noun) && byteLength(noun) <= 64 ? cordText(noun) : "";
  return text.length >= shortest && TERM.test(text) ? text : undefined;
};

/** A list of small numbers could be read as a path too, and is not. */
function wireIn(noun: Noun | undefined): string | undefined {
  const text = pathText(noun);
  return text !== undefined && /^(\/[\w.~-]*)+$/.test(text) && /\/[a-z]{2}/.test(text) ? text : undefined;
}

const isText = (noun: Noun): boolean => /^[ -~]{3,}$/.test(tapeText(noun) ?? "");

/** An effect that has no type. Its tags are taken for terms, however short, and a list in front of it for a wire. */
export function effectText(effect: Noun, limit: number): string {
  let room = limit;
  function spend(text: string): string {
    room -= text.length + 1;
    return text;
  }
  function print(noun: Noun, nesting: number, isTag: boolean): string {
    const term = termIn(noun, isTag ? 2 : 3);
    const wire = nesting === 1 && isTag && isCell(noun) ? wireIn(noun) : undefined;
    if (term ?? wire) return spend(wire ?? `%${term}`);
    if (!isCell(noun) || nesting > MOST_NESTING || isText(noun)) return spend(printNoun(noun, room, "auto"));
    const items: string[] = [];
    let rest: Noun = noun;
    for (; isCell(rest) && room > 0 && (items.length !== 1 || !isText(rest)); rest = rest.tail)
      items.push(print(rest.head, nesting + 1, items.length === 0));
    return `[${items.join(" ")} ${isCell(rest) && room <= 0 ? CUT : print(rest, nesting + 1, false)}]`;
  }
  return print(effect, 0, true);
}

/** `%belt` for a card or a cause, or nothing if it has no tag. */
export function tagText(card: Noun | undefined): string {
  const term = termIn(isCell(card) ? card.head : card, 1);
  return term ? `%${term}` : "";
}
