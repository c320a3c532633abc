import { InputError } from "../../core/errors.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, isCell, list, listItems } from "../../core/noun/noun.js";
import { parseNoun, parseNouns } from "../../core/noun/parse.js";
import { readEither } from "./noun-file.js";

/** A value is a noun, or Hoon that is yet to be evaluated. */
export type ScryAnswer = { key: Noun } & ({ value: Noun } | { hoon: string; line: number });

const NOT_AN_ANSWER = "each answer must be a cell, [path value]";
const OPENERS = "[({";
const CLOSERS = "])}";
/** Comments and strings, whose brackets count for nothing. */
const QUOTED = /::.*|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/y;

/** The place just past the bracket that closes the one at `start`. */
function closing(text: string, start: number): number | undefined {
  for (let at = start, depth = 0; at < text.length; at++) {
    QUOTED.lastIndex = at;
    if (QUOTED.test(text)) at = QUOTED.lastIndex - 1;
    else if (OPENERS.includes(text[at]!)) depth++;
    else if (CLOSERS.includes(text[at]!) && --depth === 0) return at + 1;
  }
  return undefined;
}

function parseAnswers(text: string): ScryAnswer[] {
  const answers: ScryAnswer[] = [];
  const gap = /(?:\s|::.*)*/y;
  let line = 1;
  for (let at = gap.exec(text)![0].length, counted = 0; at < text.length; ) {
    line += text.slice(counted, at).split("\n").length - 1;
    counted = at;
    const end = text[at] === "[" ? closing(text, at) : undefined;
    const entry = text.slice(at, end);
    try {
      // Blanks keep an error's line and column.
      const [noun] = parseNouns(
        "\n".repeat(line - 1) + " ".repeat(at - text.lastIndexOf("\n", at) - 1) + entry,
        (each) => (isCell(each) ? undefined : NOT_AN_ANSWER),
      ) as Cell[];
      answers.push({ key: noun!.head, value: noun!.tail });
    } catch (error) {
      const [, path, hoon] = (end !== undefined && /^\[\s*(\/\S*)\s+(.*)\]$/s.exec(entry)) || [];
      if (!(error instanceof InputError) || hoon === undefined) throw error;
      answers.push({ key: parseNoun(path!), hoon, line });
    }
    gap.lastIndex = end ?? text.length;
    gap.test(text);
    at = gap.lastIndex;
  }
  return answers;
}

/** Reads the answers to scries: in text, one `[path value]` after another; in a jam, a list of them. */
export function readScries(bytes: Uint8Array): ScryAnswer[] {
  let written: ScryAnswer[] | undefined;
  const jammed = readEither(bytes, (text) => {
    written = parseAnswers(text);
    return 0;
  });
  const items = listItems(jammed);
  if (!items?.every(isCell)) throw new InputError(NOT_AN_ANSWER);
  return written ?? items.map(({ head: key, tail: value }) => ({ key, value }));
}

/** The answers as a runtime takes them, less those still in Hoon. */
export const scriesNoun = (answers: ScryAnswer[]): Noun =>
  list(answers.flatMap((answer) => ("value" in answer ? new Cell(answer.key, answer.value) : [])));
