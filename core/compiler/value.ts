import { follow } from "../noun/axis.js";
import { Cell, isCell, type Noun } from "../noun/noun.js";

/** What the compiler knows of a noun. A pair is allocated only if something needs it whole. */
export type Value = Constant | Pair | Part;

export interface Constant {
  kind: "constant";
  noun: Noun;
}

export interface Pair {
  kind: "pair";
  head: Value;
  tail: Value;
  size: number;
  /** Set when an edit copied this cell from the subject, at this path. */
  copiedFrom?: string;
}

/** A variable of the generated code, or the part of one at `path`, which is known to exist. */
export interface Part {
  kind: "part";
  variable: number;
  path: string;
  /** What it held when the compiler was called: a guess at what it will hold. */
  example?: Noun;
  isLoobean?: boolean;
  /** For the product of opcode 3: what is a cell when this is yes. */
  testsCell?: Value;
}

/** A step or call number: a variable, plus an amount known when compiling. */
export interface Count {
  variable: number;
  offset: number;
}

export const constant = (noun: Noun): Constant => ({ kind: "constant", noun });
export const part = (variable: number, example?: Noun): Part => ({ kind: "part", variable, path: "", example });
export const plus = ({ variable, offset }: Count, more: number): Count => ({ variable, offset: offset + more });
export const partKey = ({ variable, path }: Part): string => `${variable}:${path}`;

const sizeOf = (value: Value): number => (value.kind === "pair" ? value.size : 0);

export function pair(head: Value, tail: Value, copiedFrom?: string): Pair {
  return { kind: "pair", head, tail, size: 1 + sizeOf(head) + sizeOf(tail), copiedFrom };
}

/** The head or tail of a value that is known to be a cell. */
export function side(value: Value, turn: string): Value {
  if (value.kind === "pair") return turn === "0" ? value.head : value.tail;
  if (value.kind === "constant") return constant(follow(turn, value.noun)!);
  return { kind: "part", variable: value.variable, path: value.path + turn, example: follow(turn, value.example) };
}

export function exampleOf(value: Value): Noun | undefined {
  if (value.kind === "pair") return new Cell(exampleOf(value.head) ?? 0, exampleOf(value.tail) ?? 0);
  return value.kind === "constant" ? value.noun : value.example;
}

export const isLoobean = (value: Value): boolean =>
  value.kind === "part"
    ? value.isLoobean === true
    : value.kind === "constant" && !isCell(value.noun) && value.noun <= 1;
