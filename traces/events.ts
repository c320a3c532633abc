import type { Hooks } from "../core/machine/hooks.js";
import { cordText } from "../core/noun/atom.js";
import { mug } from "../core/noun/mug.js";
import type { Atom, Noun } from "../core/noun/noun.js";

/** All that a log says of a noun, in 32 bits: its mug, and under that whether it is a cell. */
export type Fingerprint = number;

export const fingerprint = (noun: Noun): Fingerprint => (mug(noun) << 1) | (typeof noun === "object" ? 1 : 0);
export const mugOf = (print: Fingerprint): number => print >>> 1;

export const HINT_OPCODE = 11;
export const CELL_OPCODE = -1;
export const NO_OPCODE = -2;

export function opcodeOf(formula: Noun): number {
  if (typeof formula !== "object") return NO_OPCODE;
  const { head } = formula;
  return typeof head === "number" ? head : typeof head === "object" ? CELL_OPCODE : NO_OPCODE;
}

export const opcodeName = (opcode: number): string =>
  opcode === CELL_OPCODE ? "CELL" : opcode < 0 ? "?" : String(opcode);

export const NOTE_KINDS = ["JET", "MISS", "MEMO", "HINT", "CRASH"] as const;
export type NoteKind = (typeof NOTE_KINDS)[number];

/** Takes a run's events, whether they come from a machine, a trace or another runtime's log. */
export interface EventSink {
  enter(call: number, depth: number, opcode: number, subject: Fingerprint): void;
  tail(call: number, depth: number, opcode: number, subject: Fingerprint): void;
  exit(call: number, depth: number, product: Fingerprint): void;
  note(call: number, depth: number, kind: NoteKind, text: string): void;
}

export function hooksFor(sink: EventSink): Hooks {
  const tags = new Map<Atom, string>();
  const tagText = (tag: Atom): string => {
    if (tags.size > 1000) tags.clear();
    const text = tag < 2 ** 256 ? cordText(tag) : "(long tag)";
    return tags.set(tag, /^[a-z(][ -~]*$/.test(text) ? `%${text}` : String(tag)).get(tag)!;
  };
  return {
    enter: (call, depth, subject, formula) => sink.enter(call, depth, opcodeOf(formula), fingerprint(subject)),
    tail: (call, depth, subject, formula) => sink.tail(call, depth, opcodeOf(formula), fingerprint(subject)),
    exit: (call, depth, product) => sink.exit(call, depth, fingerprint(product)),
    hint: (call, depth, tag) => sink.note(call, depth, "HINT", tags.get(tag) ?? tagText(tag)),
    jet: ({ call, depth, label, miss }) =>
      sink.note(call, depth, miss ? "MISS" : "JET", miss ? `${label}: ${miss}` : label),
    memo: (call, depth) => sink.note(call, depth, "MEMO", "hit"),
    crash: ({ call, depth, reason }, caught) => sink.note(call, depth, "CRASH", caught ? `${reason} (caught)` : reason),
  };
}
