import { InputError } from "../core/errors.js";
import { fromBytes, toBytes } from "../core/noun/atom.js";
import { mug } from "../core/noun/mug.js";
import { Cell, type Noun } from "../core/noun/noun.js";
import { NounMap } from "../core/noun/noun-map.js";
import { charge } from "../core/watchdog.js";

/*
 * A table of nouns, written in blocks. Each block adds only what the earlier ones lack, so a series of
 * large, similar nouns costs little more than the first. docs/formats.md gives the layout.
 */
const LARGE_ATOM = 0xffffffff;
const HEADER_WORDS = 4;

const isInline = (noun: Noun): noun is number => typeof noun === "number" && noun < 2 ** 31;

/** Entries that a reader will already have, as the blocks that they came in. */
export class Tables {
  readonly size: number;
  private readonly starts: number[] = [];

  constructor(private readonly parts: readonly Entries[] = []) {
    this.size = parts.reduce((start, { nouns }) => this.starts[this.starts.push(start) - 1]! + nouns.length, 0);
  }

  at(index: number): Noun | undefined {
    let part = 0;
    while (part + 1 < this.starts.length && this.starts[part + 1]! <= index) part++;
    return this.parts[part]?.nouns[index - this.starts[part]!];
  }

  indexOf(noun: Noun): number | undefined {
    for (let part = 0; part < this.parts.length; part++) {
      const index = this.parts[part]!.indexOf(noun);
      if (index !== undefined) return this.starts[part]! + index;
    }
    return undefined;
  }
}

/** The entries of one block. */
export class Entries {
  constructor(
    readonly nouns: Noun[],
    private index?: NounMap<number>,
  ) {}

  indexOf(noun: Noun): number | undefined {
    if (this.index === undefined) {
      this.index = new NounMap(this.nouns.length);
      for (let at = 0; at < this.nouns.length; at++) this.index.add(this.nouns[at]!, at);
    }
    return this.index.get(noun);
  }
}

const NO_TABLES = new Tables();

export class NounTableWriter {
  private readonly added = new NounMap<number>();
  size: number;

  constructor(
    private readonly withMugs = false,
    private readonly base = NO_TABLES,
  ) {
    this.size = base.size;
  }

  get entries(): Entries {
    return new Entries(this.added.keys, this.added);
  }

  private reference(noun: Noun): number | undefined {
    if (isInline(noun)) return noun * 2;
    const own = this.added.get(noun);
    const index = own === undefined ? this.base.indexOf(noun) : this.base.size + own;
    return index === undefined ? undefined : index * 2 + 1;
  }

  block(root: Noun): Buffer {
    const words = [this.size, 0, 0, this.withMugs ? 3 : 2];
    const atoms: Uint8Array[] = [];
    for (const waiting = [root]; waiting.length > 0; ) {
      const noun = waiting[waiting.length - 1]!;
      if (this.reference(noun) === undefined) {
        if (typeof noun === "object") {
          const head = this.reference(noun.head);
          const tail = this.reference(noun.tail);
          if (tail === undefined) waiting.push(noun.tail);
          if (head === undefined) waiting.push(noun.head);
          if (head === undefined || tail === undefined) continue;
          words.push(head, tail);
        } else words.push(LARGE_ATOM, atoms[atoms.push(toBytes(noun)) - 1]!.length);
        if (this.withMugs) words.push(mug(noun));
        this.added.add(noun, this.size++ - this.base.size);
        charge(1);
      }
      waiting.pop();
    }
    words[1] = this.size - words[0]!;
    words[2] = this.reference(root)!;
    return Buffer.concat([new Uint8Array(Uint32Array.from(words).buffer), ...atoms]);
  }
}

/** Whether a block needs none before it. */
export const startsTable = (block: Buffer): boolean => block.readUInt32LE(0) === 0;

/** Adds a block's entries to `table`, and gives the noun that it was written for. */
export function readBlock(block: Buffer, table: Noun[], base = NO_TABLES): Noun {
  const [first, count, root, width] = [0, 4, 8, 12].map((at) => block.readUInt32LE(at)) as [
    number,
    number,
    number,
    number,
  ];
  const end = (HEADER_WORDS + count * width) * 4;
  if (first !== base.size + table.length || end > block.length || width < 2)
    throw new InputError("a table of nouns is damaged");
  const words = new Uint32Array(block.buffer.slice(block.byteOffset, block.byteOffset + end));
  const resolve = (reference: number): Noun => {
    const index = reference >>> 1;
    const noun = reference & 1 ? (index < base.size ? base.at(index) : table[index - base.size]) : index;
    if (noun === undefined) throw new InputError("a table of nouns is damaged");
    return noun;
  };
  for (let at = HEADER_WORDS, atomAt = end; at < words.length; at += width) {
    if (words[at] === LARGE_ATOM) {
      table.push(fromBytes(block.subarray(atomAt, atomAt + words[at + 1]!)));
      atomAt += words[at + 1]!;
      continue;
    }
    const cell = new Cell(resolve(words[at]!), resolve(words[at + 1]!));
    if (width > 2) cell.mug = words[at + 2]! | 0;
    table.push(cell);
  }
  return resolve(root);
}
