import { cord } from "../noun/atom.js";
import { equal } from "../noun/equal.js";
import type { Noun } from "../noun/noun.js";
import { type Cell, isCell, listItems } from "../noun/noun.js";
import { NounMap } from "../noun/noun-map.js";

/** No segment of a real path is `*`. */
const ANY_SEGMENT = cord("*");

function fits(pattern: Noun, path: Noun): boolean {
  let [wanted, rest] = [pattern, path];
  for (; isCell(wanted) && isCell(rest); [wanted, rest] = [wanted.tail, rest.tail]) {
    if (wanted.head !== ANY_SEGMENT && !equal(wanted.head, rest.head)) return false;
  }
  return equal(wanted, rest);
}

/** Answers to opcode 12 outside virtualisation. */
export class Scries {
  private readonly exact = new NounMap<Noun>();
  private readonly patterns: Cell[] = [];
  /** The last question that had no answer. */
  unanswered: Cell | undefined;

  /** `answers` is a list of `[key value]`, where a key is a path or `[reference path]`. */
  constructor(answers: Noun = 0, hasPatterns = true) {
    for (const answer of (listItems(answers) ?? []) as Cell[]) {
      this.exact.add(answer.head, answer.tail);
      if (hasPatterns && listItems(answer.head)?.includes(ANY_SEGMENT)) this.patterns.push(answer);
    }
  }

  /** An exact key comes first, and then the first with `*` in it that fits. */
  answer(question: Cell): Noun | undefined {
    const exact = this.exact.get(question) ?? this.exact.get(question.tail);
    const answer =
      exact ??
      this.patterns.find(
        ({ head }) => fits(head, question.tail) || (isCell(head) && isCell(head.head) && fits(head, question)),
      )?.tail;
    if (answer === undefined) this.unanswered = question;
    return answer;
  }
}
