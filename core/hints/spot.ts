import { wholeNumber } from "../format.js";
import { pathText } from "../noun/atom.js";
import { isCell, type Noun, untuple } from "../noun/noun.js";

/** A stretch of source. Lines and columns count from 1, columns in bytes, and the end is just past it. */
export interface Spot {
  path: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

const spots = new WeakMap<object, Spot | undefined>();

function parse(clue: Noun): Spot | undefined {
  const [pathNoun, start, end] = untuple(clue, 3) ?? [];
  const path = pathText(pathNoun);
  if (path === undefined || !isCell(start) || !isCell(end)) return undefined;
  const numbers = [start.head, start.tail, end.head, end.tail];
  if (!numbers.every((part) => typeof part === "number")) return undefined;
  const [line, column, endLine, endColumn] = numbers as [number, number, number, number];
  return { path, line, column, endLine, endColumn };
}

/** Reads the clue of a `%spot` hint. */
export function readSpot(clue: Noun | undefined): Spot | undefined {
  if (!isCell(clue)) return undefined;
  if (!spots.has(clue)) spots.set(clue, parse(clue));
  return spots.get(clue);
}

export const spotText = ({ path, line, column, endLine, endColumn }: Spot): string =>
  `${path}:<[${line} ${column}].[${endLine} ${endColumn}]>`;

/** The compiler prints a spot with `::[` where `+mook` has `:<[`, and may group its digits. */
const PRINTED_SPOT = /^(\/.*):[<:]\[([\d.,]+) ([\d.,]+)\]\.\[([\d.,]+) ([\d.,]+)\]>$/;

/** Reads a spot back from a line of a stack trace. */
export function spotOnLine(text: string): Spot | undefined {
  const [, path, ...numbers] = PRINTED_SPOT.exec(text) ?? [];
  const [line = 0, column = 0, endLine = 0, endColumn = 0] = numbers.map(wholeNumber);
  return path === undefined ? undefined : { path, line, column, endLine, endColumn };
}
