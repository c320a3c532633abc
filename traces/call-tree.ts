import { LimitError } from "../core/errors.js";
import { grouped } from "../core/format.js";
import { type EventSink, type Fingerprint, NO_OPCODE, type NoteKind } from "./events.js";

export enum Ending {
  /** The log stops before the call does. */
  Open,
  Exited,
  Crashed,
}

export const MOST_CALLS = 200_000_000;
const ENDING = 3;
const JETTED = 4;

function grown<Column extends Int8Array | Uint8Array | Int32Array | Uint32Array>(
  column: Column,
  length: number,
): Column {
  const longer = new (column.constructor as new (length: number) => Column)(length);
  longer.set(column);
  return longer;
}

/** A run's calls in the order they enter, as columns: 18 bytes a call. Call `i` holds those up to `ends[i]`. */
export class CallTree implements EventSink {
  size = 0;
  opcodes = new Int8Array(0);
  subjects = new Int32Array(0);
  products = new Int32Array(0);
  ends = new Uint32Array(0);
  private flags = new Uint8Array(0);
  /** Each call's own number, less its index and the first call's number. */
  private drifts = new Int32Array(0);
  firstNumber = 0;
  firstDepth = 0;
  /** The log stops in mid-line, or its run at a limit, so calls left open did not crash. */
  isCut = false;
  warnings: string[] = [];
  private readonly open: number[] = [];
  private readonly openDepths: number[] = [];
  private misnumbered = 0;
  private strays = 0;
  private crashedLast = false;

  constructor(readonly name: string) {}

  private grow(): void {
    if (this.size === MOST_CALLS) {
      throw new LimitError(
        "size",
        `${this.name} has more than ${grouped(MOST_CALLS)} calls; compare a part of it, with --max-steps`,
      );
    }
    const capacity = Math.min(this.size * 2 + 1024, MOST_CALLS);
    this.opcodes = grown(this.opcodes, capacity);
    this.subjects = grown(this.subjects, capacity);
    this.products = grown(this.products, capacity);
    this.ends = grown(this.ends, capacity);
    this.flags = grown(this.flags, capacity);
    this.drifts = grown(this.drifts, capacity);
  }

  private close(ending: Ending): number {
    const index = this.open.pop()!;
    this.openDepths.pop();
    this.ends[index] = this.size;
    this.flags[index]! |= ending;
    return index;
  }

  /** Calls at this depth or deeper that are still open have crashed, and something has caught it. */
  private unwind(depth: number): void {
    while (this.open.length > 0 && this.openDepths[this.open.length - 1]! >= depth) this.close(Ending.Crashed);
    this.crashedLast = false;
  }

  enter(call: number, depth: number, opcode: number, subject: Fingerprint): void {
    this.unwind(depth);
    if (this.size === this.ends.length) this.grow();
    const index = this.size++;
    if (index === 0) [this.firstNumber, this.firstDepth] = [call, depth];
    this.opcodes[index] = opcode > 127 ? NO_OPCODE : opcode;
    this.subjects[index] = subject;
    this.drifts[index] = call - this.firstNumber - index;
    this.open.push(index);
    this.openDepths.push(depth);
  }

  tail(): void {}

  /** An EXIT is paired by depth, since its number may be wrong. */
  exit(call: number, depth: number, product: Fingerprint): void {
    this.unwind(depth + 1);
    const top = this.open.length - 1;
    const isNumbered = top >= 0 && this.number(this.open[top]!) === call;
    if (top < 0 || (this.openDepths[top] !== depth && !isNumbered)) {
      this.strays++;
      return;
    }
    if (!isNumbered) this.misnumbered++;
    this.products[this.close(Ending.Exited)] = product;
  }

  note(_call: number, _depth: number, kind: NoteKind): void {
    if (kind === "CRASH") this.crashedLast = true;
    else if ((kind === "JET" || kind === "MEMO") && this.open.length > 0) this.flags[this.open.at(-1)!]! |= JETTED;
  }

  finish(isCut: boolean): this {
    this.isCut = isCut;
    while (this.open.length > 0) this.close(this.crashedLast && !isCut ? Ending.Crashed : Ending.Open);
    if (this.misnumbered > 0) {
      const cause = "the logger probably reads its global counter on the way out; they were paired by depth";
      this.warnings.push(`${this.name}: ${grouped(this.misnumbered)} EXIT lines have the wrong call number: ${cause}`);
    }
    if (this.strays > 0)
      this.warnings.push(`${this.name}: ${grouped(this.strays)} EXIT lines have no ENTER, and were left out`);
    return this;
  }

  number(index: number): number {
    return this.firstNumber + index + this.drifts[index]!;
  }

  ending(index: number): Ending {
    return this.flags[index]! & ENDING;
  }

  /** Known only for our own runs. */
  isJetted(index: number): boolean {
    return (this.flags[index]! & JETTED) !== 0;
  }

  /** The calls directly under one, or for -1 the top-level runs. */
  *children(index: number): Generator<number> {
    const end = index < 0 ? this.size : this.ends[index]!;
    for (let child = index + 1; child < end; child = this.ends[child]!) yield child;
  }

  /** A call and those above it, outermost first. */
  path(index: number): number[] {
    const path: number[] = [];
    for (let at = 0; at <= index; at = this.ends[at]! > index ? at + 1 : this.ends[at]!)
      if (this.ends[at]! > index) path.push(at);
    return path;
  }

  depth(index: number): number {
    return this.firstDepth + this.path(index).length - 1;
  }

  indexOf(call: number): number | undefined {
    for (let index = 0; index < this.size; index++) if (this.number(index) === call) return index;
    return undefined;
  }

  /** Plays the calls from `from` up to `to` as events, with the EXITs that fall between them. */
  play(sink: EventSink, from = 0, to = this.size): void {
    const open = this.path(from).slice(0, -1);
    for (let index = from; index <= to; index++) {
      while (open.length > 0 && this.ends[open.at(-1)!]! <= index) {
        const ended = open.pop()!;
        if (this.ending(ended) === Ending.Exited)
          sink.exit(this.number(ended), this.firstDepth + open.length, this.products[ended]!);
      }
      if (index < to)
        sink.enter(
          this.number(index),
          this.firstDepth + open.push(index) - 1,
          this.opcodes[index]!,
          this.subjects[index]!,
        );
    }
  }
}
