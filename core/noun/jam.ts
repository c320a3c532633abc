import { charge } from "../watchdog.js";
import { bitLength, toBytes } from "./atom.js";
import { type Atom, isCell, type Noun } from "./noun.js";
import { NounMap } from "./noun-map.js";

class BitWriter {
  private at = 0;
  private bit = 0;
  private bytes = new Uint8Array(256);

  get offset(): number {
    return this.at * 8 + this.bit;
  }

  /** Writes the low `count` bits of `value`, at most 24, whose other bits are zero. */
  bits(value: number, count: number): void {
    const { at, bit } = this;
    if (at + 4 > this.bytes.length) {
      const larger = new Uint8Array((at + 4) * 2);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const shifted = value << bit;
    this.bytes[at]! |= shifted;
    this.bytes[at + 1] = shifted >>> 8;
    this.bytes[at + 2] = shifted >>> 16;
    this.bytes[at + 3] = shifted >>> 24;
    this.at = at + ((bit + count) >> 3);
    this.bit = (bit + count) & 7;
  }

  private atom(value: Atom, count: number): void {
    if (typeof value === "bigint") {
      const end = this.offset + count;
      for (const byte of toBytes(value)) this.bits(byte, Math.min(8, end - this.offset));
      return;
    }
    for (let rest = value, left = count; left > 0; left -= 24, rest = Math.floor(rest / 2 ** 24)) {
      this.bits(rest & 0xffffff, Math.min(24, left));
    }
  }

  number(value: Atom): void {
    const length = bitLength(value);
    if (length === 0) return this.bits(1, 1);
    const lengthBits = 32 - Math.clz32(length);
    const lengthRest = length ^ (1 << (lengthBits - 1));
    if (lengthBits <= 12) this.bits((1 | (lengthRest << 1)) << lengthBits, lengthBits * 2);
    else {
      this.atom(2 ** lengthBits, lengthBits + 1);
      this.atom(lengthRest, lengthBits - 1);
    }
    if (length <= 24) this.bits(value as number, length);
    else this.atom(value, length);
  }

  finish(): Uint8Array {
    return this.bytes.slice(0, Math.ceil(this.offset / 8));
  }
}

/** The canonical serialisation: the same bytes as Hoon's `+jam`. */
export function jam(root: Noun): Uint8Array {
  const writer = new BitWriter();
  const [cells, atoms] = [new NounMap<number>(), new NounMap<number>()];
  const waiting = [root];
  for (let noun = waiting.pop(); noun !== undefined; noun = waiting.pop()) {
    charge(1);
    const { offset } = writer;
    // An atom is referred to only if it is longer than its offset, which soon leaves out most.
    const isShort = !isCell(noun) && bitLength(noun) <= bitLength(offset);
    const earlier = isCell(noun) ? cells.add(noun, offset) : isShort ? atoms.get(noun) : atoms.add(noun, offset);
    if (earlier !== undefined) {
      writer.bits(0b11, 2);
      writer.number(earlier);
    } else if (isCell(noun)) {
      writer.bits(0b01, 2);
      waiting.push(noun.tail, noun.head);
    } else {
      writer.bits(0, 1);
      writer.number(noun);
    }
  }
  return writer.finish();
}
