import { equal } from "./equal.js";
import { mug } from "./mug.js";
import type { Noun } from "./noun.js";

/** A map keyed by a noun's value. It probes its own table, since a Map holds at most 2^24 entries. */
export class NounMap<Value> {
  readonly keys: Noun[] = [];
  readonly values: Value[] = [];
  /** Pairs of a mug and an index into `keys`. A mug is never 0. */
  private table = new Int32Array(64);

  private find(key: Noun, hash: number): number {
    const { table } = this;
    const mask = table.length - 2;
    let at = (hash << 1) & mask;
    while (table[at] !== 0 && !(table[at] === hash && equal(this.keys[table[at + 1]!]!, key))) at = (at + 2) & mask;
    return at;
  }

  get(key: Noun): Value | undefined {
    const at = this.find(key, mug(key));
    return this.table[at] === 0 ? undefined : this.values[this.table[at + 1]!];
  }

  /** Keeps the first value given for a key. Returns that value if there already was one. */
  add(key: Noun, value: Value): Value | undefined {
    const hash = mug(key);
    const at = this.find(key, hash);
    if (this.table[at] !== 0) return this.values[this.table[at + 1]!];
    this.table[at] = hash;
    this.table[at + 1] = this.keys.push(key) - 1;
    this.values.push(value);
    if (this.keys.length * 4 > this.table.length) this.grow(this.table.length * 2);
    return undefined;
  }

  /** Makes room for so many more keys at once. */
  reserve(more: number): void {
    const length = 2 ** Math.ceil(Math.log2((this.keys.length + more + 1) * 4));
    if (length > this.table.length) this.grow(length);
  }

  private grow(length: number): void {
    const old = this.table;
    const table = new Int32Array(length);
    const mask = table.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let at = (old[from]! << 1) & mask;
      while (table[at] !== 0) at = (at + 2) & mask;
      table[at] = old[from]!;
      table[at + 1] = old[from + 1]!;
    }
    this.table = table;
  }
}
