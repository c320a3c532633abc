import { InputError } from "../core/errors.js";
import { fromBytes, toBytes } from "../core/noun/atom.js";
import { equal } from "../core/noun/equal.js";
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

const LARGE_BLOCK = 50_000;

/** For each mug, one more than a place in the block, or 0. No noun is in a block twice, so making it compares none. */
export function placesByMug(block: readonly Noun[]): Uint32Array {
  const table = new Uint32Array(2 ** Math.ceil(Math.log2(block.length * 2)));
  for (let place = 0; place < block.length; place++) {
    let at = mug(block[place]!) & (table.length - 1);
    while (table[at] !== 0) at = (at + 1) & (table.length - 1);
    table[at] = place + 1;
  }
  return table;
}

/** Finds a noun in one block. */
class BlockIndex {
  constructor(
    readonly block: readonly Noun[],
    private readonly table: Uint32Array,
  ) {}

  placeOf(noun: Noun): number | undefined {
    const { table, block } = this;
    for (let at = mug(noun) & (table.length - 1); table[at] !== 0; at = (at + 1) & (table.length - 1))
      if (equal(block[table[at]! - 1]!, noun)) return table[at]! - 1;
    return undefined;
  }
}

/** Finds a noun among the entries of many blocks. Each block is taken in when it is first built upon. */
export class EntryIndex {
  private readonly known = new Set<readonly Noun[]>();
  private base: BlockIndex | undefined;
  private readonly first = new NounMap<number>();
  /** For each entry taken in: its block, its place there, and the next entry for the same noun. */
  private readonly blocks: (readonly Noun[])[] = [];
  private readonly places: number[] = [];
  private readonly next: number[] = [];

  constructor(private readonly placesIn = placesByMug) {}

  include(block: readonly Noun[]): void {
    if (this.known.size === this.known.add(block).size) return;
    // The first is the kernel's, which is most of the work when one small file is saved.
    if (this.known.size === 1 && block.length > LARGE_BLOCK) {
      this.base = new BlockIndex(block, this.placesIn(block));
      return;
    }
    this.first.reserve(block.length);
    for (let place = 0; place < block.length; place++) {
      const entry = this.blocks.push(block) - 1;
      const earlier = this.first.add(block[place]!, entry);
      this.places.push(place);
      this.next.push(earlier === undefined ? -1 : this.next[earlier]!);
      if (earlier !== undefined) this.next[earlier] = entry;
    }
  }

  /** The lowest number that a noun has, among blocks that start at these numbers. */
  find(noun: Noun, starts: Map<readonly Noun[], number>): number | undefined {
    const [from, place] = this.base ? [starts.get(this.base.block), this.base.placeOf(noun)] : [];
    let lowest = from === undefined || place === undefined ? undefined : from + place;
    for (let entry = this.first.get(noun) ?? -1; entry >= 0; entry = this.next[entry]!) {
      const start = starts.get(this.blocks[entry]!);
      if (start !== undefined && (lowest === undefined || start < lowest)) lowest = start + this.places[entry]!;
    }
    return lowest;
  }
}

/** Entries that a reader will already have, as the blocks that they came in. */
export class Tables {
  readonly size: number = 0;
  private readonly starts: number[] = [];
  private readonly startOf = new Map<readonly Noun[], number>();

  /** Only a writer needs an index. */
  constructor(
    private readonly blocks: readonly (readonly Noun[])[] = [],
    private readonly index?: EntryIndex,
  ) {
    for (const block of blocks) {
      index?.include(block);
      this.starts.push(this.size);
      this.startOf.set(block, this.size);
      this.size += block.length;
    }
  }

  at(entry: number): Noun | undefined {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle]! <= entry) low = middle;
      else high = middle - 1;
    }
    return this.blocks[low]?.[entry - this.starts[low]!];
  }

  indexOf(noun: Noun): number | undefined {
    return this.index?.find(noun, this.startOf);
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

  get entries(): readonly Noun[] {
    return this.added.keys;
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

const damaged = (): InputError => new InputError("a table of nouns is damaged");

/** So few that V8 optimises the reader as a whole, and once. It does a long loop anew after each rare turn. */
const WORDS_AT_ONCE = 600;

class BlockReader {
  constructor(
    private readonly words: Uint32Array,
    private readonly width: number,
    private readonly table: Noun[],
    private readonly base: Tables,
  ) {}

  resolve(reference: number): Noun {
    const index = reference >>> 1;
    if ((reference & 1) === 0) return index;
    const { base } = this;
    const noun = index < base.size ? base.at(index) : this.table[index - base.size];
    if (noun === undefined) throw damaged();
    return noun;
  }

  /** Stops at an atom, or sooner, and says where. */
  readCells(start: number): number {
    const { words, width, table } = this;
    const end = Math.min(words.length, start + WORDS_AT_ONCE);
    let at = start;
    for (; at < end && words[at] !== LARGE_ATOM; at += width) {
      const cell = new Cell(this.resolve(words[at]!), this.resolve(words[at + 1]!));
      if (width > 2) cell.mug = words[at + 2]! | 0;
      table.push(cell);
    }
    return at;
  }
}

/** Adds a block's entries to `table`, and gives the noun that it was written for. */
export function readBlock(block: Buffer, table: Noun[], base = NO_TABLES): Noun {
  const header = (word: number) => block.readUInt32LE(word * 4);
  const [first, count, root, width] = [header(0), header(1), header(2), header(3)];
  const end = (HEADER_WORDS + count * width) * 4;
  if (first !== base.size + table.length || end > block.length || width < 2) throw damaged();
  const words = new Uint32Array(block.buffer.slice(block.byteOffset, block.byteOffset + end));
  const reader = new BlockReader(words, width, table, base);
  for (let at = HEADER_WORDS, atomAt = end; at < words.length; ) {
    if (words[at] === LARGE_ATOM) {
      table.push(fromBytes(block.subarray(atomAt, atomAt + words[at + 1]!)));
      atomAt += words[at + 1]!;
      at += width;
    } else at = reader.readCells(at);
  }
  return reader.resolve(root);
}
