import { InputError } from "../errors.js";
import { charge, reserveBits } from "../watchdog.js";
import { fromBytes } from "./atom.js";
import { type Atom, Cell, type Noun } from "./noun.js";

class BitReader {
  offset = 0;
  readonly end: number;

  constructor(private readonly bytes: Uint8Array) {
    const last = bytes.findLastIndex((byte) => byte !== 0);
    this.end = last < 0 ? 0 : last * 8 + 32 - Math.clz32(bytes[last]!);
  }

  /** Reads at most 24 bits. */
  bits(count: number): number {
    if (this.offset + count > this.end) throw new InputError(`bit ${this.end}: the jam is cut short`);
    const value = this.ahead() & ((1 << count) - 1);
    this.offset += count;
    return value;
  }

  /** At least the next 24 bits, with zeros past the end. */
  private ahead(): number {
    const { bytes, offset } = this;
    const at = offset < 2 ** 31 ? offset >> 3 : Math.floor(offset / 8);
    return (bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24)) >> (offset & 7);
  }

  private atom(count: number): Atom {
    if (count <= 24) return this.bits(count);
    if (count <= 53) return this.bits(24) + (this.atom(count - 24) as number) * 2 ** 24;
    reserveBits(count);
    const bytes = new Uint8Array(Math.ceil(count / 8));
    for (let index = 0; index < bytes.length; index++) bytes[index] = this.bits(Math.min(8, count - index * 8));
    return fromBytes(bytes);
  }

  number(): Atom {
    const start = this.offset;
    const ahead = this.ahead() & 0xffffff;
    let lengthBits = ahead === 0 ? 0 : 31 - Math.clz32(ahead & -ahead);
    this.offset += lengthBits;
    while (this.bits(1) === 0) {
      if (++lengthBits > 52) throw new InputError(`bit ${start}: the jam is corrupt: no atom is this long`);
    }
    if (lengthBits === 0) return 0;
    const length =
      (lengthBits < 31 ? 1 << (lengthBits - 1) : 2 ** (lengthBits - 1)) + (this.atom(lengthBits - 1) as number);
    const left = this.end - this.offset;
    if (length > left) {
      throw new InputError(
        `bit ${start}: the jam is cut or corrupt: an atom claims ${length} bits, and ${left} are left`,
      );
    }
    return this.atom(length);
  }
}

function indexOfSorted(sorted: number[], wanted: Atom): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === wanted ? low : -1;
}

/** Reads a jam. Unlike Hoon's `+cue`, it refuses one that has bits left over. */
export function cue(bytes: Uint8Array): Noun {
  const reader = new BitReader(bytes);
  const offsets: number[] = [];
  const nouns: (Noun | undefined)[] = [];
  const openCells: number[] = [];
  const heads: (Noun | undefined)[] = [];
  for (;;) {
    charge(1);
    const start = reader.offset;
    let noun: Noun | undefined;
    const isAtom = reader.bits(1) === 0;
    if (isAtom) {
      noun = reader.number();
      offsets.push(start);
      nouns.push(noun);
    } else if (reader.bits(1) === 0) {
      offsets.push(start);
      openCells.push(nouns.push(undefined) - 1);
      heads.push(undefined);
      continue;
    } else {
      noun = nouns[indexOfSorted(offsets, reader.number())];
      if (noun === undefined) throw new InputError(`bit ${start}: the jam is corrupt: a reference points to no noun`);
    }
    while (heads.length > 0 && heads[heads.length - 1] !== undefined) {
      noun = new Cell(heads.pop()!, noun);
      nouns[openCells.pop()!] = noun;
    }
    if (heads.length > 0) heads[heads.length - 1] = noun;
    else if (reader.offset === reader.end) return noun;
    else throw new InputError(`bit ${reader.offset}: the jam is corrupt: the noun ends here, and more bits follow`);
  }
}
