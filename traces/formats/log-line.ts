import { CELL_OPCODE, type EventSink } from "../events.js";

const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);
const [ENTER, EXIT, DEPTH, OPCODE, CELL, BUS, RETURNS, CELL_MUG, ATOM_MUG] = [
  ">>> ENTER call #",
  "<<< EXIT call #",
  " depth=",
  " opcode=",
  "CELL",
  " bus=",
  " returns=",
  "cell[mug=0x",
  "atom[mug=0x",
].map(bytesOf) as [
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
  Uint8Array,
];

const [SPACE, NEWLINE, RETURN, BRACKET] = [32, 10, 13, 93];
const DIGITS = Int8Array.from({ length: 256 }, (_, code) =>
  "0123456789abcdef".indexOf(String.fromCharCode(code).toLowerCase()),
);

/** Reads lines that are exactly as we write them, several times faster than a pattern can. */
export class PlainLines {
  private at = 0;
  private isSound = true;

  /** It ends in a newline, which stops every loop here. One read past the end would slow them all for good. */
  private readonly bytes: Uint8Array;

  constructor(piece: Uint8Array) {
    this.bytes = new Uint8Array(piece.buffer, piece.byteOffset, piece.lastIndexOf(NEWLINE) + 1);
  }

  private take(word: Uint8Array): boolean {
    const { bytes, at } = this;
    for (let index = 0; index < word.length; index++) if (bytes[at + index] !== word[index]) return false;
    this.at += word.length;
    return true;
  }

  private number(radix: number): number {
    const { bytes, at: start } = this;
    let [value, at] = [0, start];
    for (let digit = DIGITS[bytes[at]!]!; digit >= 0 && digit < radix; digit = DIGITS[bytes[++at]!]!)
      value = value * radix + digit;
    this.isSound &&= at > start && at - start <= (radix === 16 ? 8 : 15);
    this.at = at;
    return value;
  }

  private expect(word: Uint8Array): void {
    this.isSound &&= this.take(word);
  }

  /** Plays lines from `start`, and gives the place of the first that is of any other kind. */
  play(start: number, sink: EventSink): number {
    const { bytes } = this;
    for (let lineStart = start; ; lineStart = this.at + 1) {
      if (lineStart >= bytes.length) return lineStart;
      let at = lineStart;
      while (bytes[at] === SPACE) at++;
      this.at = at;
      const enters = this.take(ENTER);
      this.isSound = enters || this.take(EXIT);
      if (!this.isSound) return lineStart;
      const call = this.number(10);
      this.expect(DEPTH);
      const depth = this.number(10);
      this.expect(enters ? OPCODE : RETURNS);
      const opcode = !enters ? 0 : this.take(CELL) ? CELL_OPCODE : this.number(10);
      if (enters) this.expect(BUS);
      const isCell = this.take(CELL_MUG);
      if (!isCell) this.expect(ATOM_MUG);
      const print = (this.number(16) << 1) | (isCell ? 1 : 0);
      if (!this.isSound || bytes[this.at++] !== BRACKET) return lineStart;
      if (bytes[this.at] === RETURN) this.at++;
      if (bytes[this.at] !== NEWLINE) return lineStart;
      if (enters) sink.enter(call, depth, opcode, print);
      else sink.exit(call, depth, print);
    }
  }
}
