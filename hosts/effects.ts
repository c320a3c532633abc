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

/** A list of knots, one of them a word. A list of small numbers could be read so too, and is not. */
function pathIn(noun: Noun): string | undefined {
  const text = pathText(noun);
  return text !== undefined && /^(\/[\w.~-]*)+$/.test(text) && /\/[a-z]{3}/.test(text) ? text : undefined;
}

/** An effect that has no type. Its tags are taken for terms, however short, and its wires for paths. */
export function effectText(effect: Noun, limit: number): string {
  let room = limit;
  function print(noun: Noun, nesting: number, isTag: boolean, mayBePath: boolean): string {
    const term = termIn(noun, isTag ? 2 : 3);
    const whole = term ? `%${term}` : mayBePath && isCell(noun) ? pathIn(noun) : undefined;
    const plain =
      whole ?? (!isCell(noun) || nesting > MOST_NESTING || tapeText(noun) ? printNoun(noun, room, "auto") : undefined);
    if (plain !== undefined) {
      room -= plain.length + 1;
      return plain;
    }
    const items: string[] = [];
    let rest: Noun = noun;
    for (; isCell(rest) && room > 0; rest = rest.tail)
      items.push(print(rest.head, nesting + 1, items.length === 0, true));
    return `[${items.join(" ")} ${isCell(rest) ? CUT : print(rest, nesting + 1, false, false)}]`;
  }
  return print(effect, 0, true, false);
}

/** `%belt` for a card or a cause, or nothing if it has no tag. */
export function tagText(card: Noun | undefined): string {
  const term = termIn(isCell(card) ? card.head : card, 1);
  return term ? `%${term}` : "";
}
