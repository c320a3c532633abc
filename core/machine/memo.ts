import { equal } from "../noun/equal.js";
import { mug } from "../noun/mug.js";
import { Cell, isCell, listItems, type Noun, tuple } from "../noun/noun.js";

interface Entry {
  subject: Noun;
  formula: Noun;
  product: Noun;
  index: number;
  sameHash: Entry | undefined;
}

const hashOf = (subject: Noun, formula: Noun): number => (mug(subject) ^ Math.imul(mug(formula), 31)) & 0x3fffffff;

/** Entries are only ever added, so the cache as it once was is a prefix. */
class Generation {
  readonly entries: Entry[] = [];
  private readonly byHash = new Map<number, Entry>();
  /** `lists[n]` is the first n entries as a noun, so that checkpoints share what they have in common. */
  private readonly lists: Noun[] = [0];

  find(subject: Noun, formula: Noun, hash: number, visible: number): Noun | undefined {
    for (let entry = this.byHash.get(hash); entry !== undefined; entry = entry.sameHash) {
      if (entry.index < visible && equal(entry.formula, formula) && equal(entry.subject, subject)) return entry.product;
    }
    return undefined;
  }

  add(subject: Noun, formula: Noun, product: Noun): void {
    const hash = hashOf(subject, formula);
    const entry = { subject, formula, product, index: this.entries.length, sameHash: this.byHash.get(hash) };
    this.entries.push(entry);
    this.byHash.set(hash, entry);
  }

  toNoun(count: number): Noun {
    for (const { subject, formula, product } of this.entries.slice(this.lists.length - 1, count)) {
      this.lists.push(new Cell(tuple(subject, formula, product), this.lists.at(-1)!));
    }
    return this.lists[count]!;
  }

  static fromNoun(noun: Noun): Generation {
    const generation = new Generation();
    for (const entry of (listItems(noun) ?? []).reverse()) {
      if (isCell(entry) && isCell(entry.tail)) generation.add(entry.head, entry.tail.head, entry.tail.tail);
    }
    return generation;
  }
}

export interface MemoMark {
  readonly young: Generation;
  readonly old: Generation;
  readonly count: number;
}

/** Changing this changes step counts, and so needs a new revision of the rules. */
export const GENERATION_SIZE = 1 << 17;

/** A bounded cache: when the young generation is full it becomes the old one, and the old one is dropped. */
export class Memo {
  private young = new Generation();
  private old = new Generation();
  private count = 0;
  private lastMark: MemoMark | undefined;

  constructor(private readonly generationSize = GENERATION_SIZE) {}

  get(subject: Noun, formula: Noun): Noun | undefined {
    const hash = hashOf(subject, formula);
    const recent = this.young.find(subject, formula, hash, this.count);
    if (recent !== undefined) return recent;
    const older = this.old.find(subject, formula, hash, this.generationSize);
    if (older !== undefined) this.put(subject, formula, older);
    return older;
  }

  put(subject: Noun, formula: Noun, product: Noun): void {
    if (this.count === this.generationSize) this.rewind({ young: new Generation(), old: this.young, count: 0 });
    // A replay finds the entry already there.
    if (this.count === this.young.entries.length) this.young.add(subject, formula, product);
    this.count++;
    this.lastMark = undefined;
  }

  mark(): MemoMark {
    this.lastMark ??= { young: this.young, old: this.old, count: this.count };
    return this.lastMark;
  }

  rewind(mark: MemoMark): void {
    ({ young: this.young, old: this.old, count: this.count } = mark);
    this.lastMark = mark;
  }
}

export const memoToNoun = ({ young, old, count }: MemoMark): Noun =>
  new Cell(young.toNoun(count), old.toNoun(old.entries.length));

export function memoFromNoun({ head, tail }: Cell): MemoMark {
  const young = Generation.fromNoun(head);
  return { young, old: Generation.fromNoun(tail), count: young.entries.length };
}
