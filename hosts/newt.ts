import { LimitError, refuse } from "../core/errors.js";
import { grouped } from "../core/format.js";
import { cue } from "../core/noun/cue.js";
import { jam } from "../core/noun/jam.js";
import type { Noun } from "../core/noun/noun.js";

const HEAD_BYTES = 5;

/** Vere's framing: a zero byte, a length of four bytes, and a jam. */
export function newtFrame(noun: Noun): Buffer {
  const body = jam(noun);
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt32LE(body.length, 1);
  return Buffer.concat([head, body]);
}

/** Takes a socket's bytes as they come, and gives the nouns that are whole. Throws InputError or LimitError. */
export class NewtReader {
  private parts: Buffer[] = [];
  private length = 0;
  private needed = HEAD_BYTES;

  constructor(private readonly maxInput: number) {}

  *push(bytes: Buffer): Generator<Noun> {
    this.parts.push(bytes);
    this.length += bytes.length;
    while (this.length >= this.needed) {
      const whole = this.parts.length === 1 ? this.parts[0]! : Buffer.concat(this.parts);
      if (whole[0] !== 0) refuse("a message does not start with a zero byte, as a newt frame does");
      const end = HEAD_BYTES + whole.readUInt32LE(1);
      if (end > this.maxInput)
        throw new LimitError("size", `a message is larger than ${grouped(this.maxInput)} bytes; raise --max-input`);
      const isWhole = whole.length >= end;
      this.parts = [isWhole ? whole.subarray(end) : whole];
      [this.length, this.needed] = isWhole ? [whole.length - end, HEAD_BYTES] : [whole.length, end];
      if (isWhole) yield cue(whole.subarray(HEAD_BYTES, end));
    }
  }
}
