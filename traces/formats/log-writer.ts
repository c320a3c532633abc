import { inert, mugText } from "../../core/format.js";
import { type EventSink, type Fingerprint, mugOf, type NoteKind, opcodeName } from "../events.js";

const MOST_LEVELS = 40;
const INDENTS = Array.from({ length: MOST_LEVELS + 1 }, (_, depth) => "  ".repeat(depth));

export const indentFor = (depth: number): string => INDENTS[Math.min(depth, MOST_LEVELS)]!;
export const printText = (print: Fingerprint): string => `${print & 1 ? "cell" : "atom"}[mug=${mugText(mugOf(print))}]`;

/** Words events as the text log. Lines come without their indentation. */
export class LogWriter implements EventSink {
  constructor(
    private readonly write: (line: string, depth: number) => void,
    private readonly shown: { tails?: boolean; hints?: boolean } = {},
  ) {}

  enter(call: number, depth: number, opcode: number, subject: Fingerprint): void {
    this.write(`>>> ENTER call #${call} depth=${depth} opcode=${opcodeName(opcode)} bus=${printText(subject)}`, depth);
  }

  tail(call: number, depth: number, opcode: number, subject: Fingerprint): void {
    if (!this.shown.tails) return;
    this.write(`--- TAIL call #${call} depth=${depth} opcode=${opcodeName(opcode)} bus=${printText(subject)}`, depth);
  }

  exit(call: number, depth: number, product: Fingerprint): void {
    this.write(`<<< EXIT call #${call} depth=${depth} returns=${printText(product)}`, depth);
  }

  note(call: number, depth: number, kind: NoteKind, text: string): void {
    if ((kind === "HINT" || kind === "MISS") && !this.shown.hints) return;
    this.write(`${kind === "CRASH" ? "!!!" : "---"} ${kind} call #${call} depth=${depth} ${inert(text)}`, depth);
  }
}
