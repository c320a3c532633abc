import { reserveBits } from "../watchdog.js";
import { byteLength, fromBytes, writeBytes } from "./atom.js";
import type { Atom } from "./noun.js";

/** Gathers bytes, least significant first, to make one atom of them. */
export class ByteWriter {
  private bytes = new Uint8Array(64);
  private length = 0;

  private makeRoom(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    reserveBits((this.length + more) * 8);
    const larger = new Uint8Array((this.length + more) * 2);
    larger.set(this.bytes);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.makeRoom(1);
    this.bytes[this.length++] = value;
  }

  ascii(text: string): void {
    for (let index = 0; index < text.length; index++) this.byte(text.charCodeAt(index));
  }

  /** Without a `count`, as many bytes as the atom has. With one, the atom must fit in it. */
  atom(value: Atom, count = byteLength(value)): void {
    this.makeRoom(count);
    writeBytes(value, this.bytes, this.length);
    this.length += count;
  }

  finish(): Atom {
    return fromBytes(this.bytes.subarray(0, this.length));
  }
}
