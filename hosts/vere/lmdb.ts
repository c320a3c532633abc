import { LimitError, refuse } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { PagedFile } from "../../disk/paged-file.js";

const MAGIC = 0xbeefc0de;
const HEAD_BYTES = 16;
const NODE_BYTES = 8;
const BRANCH = 1;
const LEAF = 2;
const OVERFLOWS = 1;
const DEEPEST = 32;
const NO_PAGE = 2n ** 64n - 1n;

export interface LmdbEntry {
  key: Buffer;
  value(): Buffer;
}

/** Reads an LMDB file of data format 1, as a 64-bit little-endian machine writes it. */
export class Lmdb {
  readonly file: PagedFile;
  private readonly pageSize: number;
  private readonly mainRoot: bigint;

  constructor(
    path: string,
    private readonly maxValue: number,
  ) {
    this.file = new PagedFile(path);
    const first = this.meta(0);
    this.pageSize = first.readUInt32LE(40);
    if (!Number.isInteger(Math.log2(this.pageSize)) || this.pageSize < 512 || this.pageSize > 65_536)
      this.file.damaged(`its page size is ${this.pageSize}`);
    const second = this.meta(this.pageSize);
    this.mainRoot = (second.readBigUInt64LE(144) > first.readBigUInt64LE(144) ? second : first).readBigUInt64LE(128);
  }

  private meta(offset: number): Buffer {
    const page = this.file.read(offset, 152);
    if (page.readUInt32LE(16) !== MAGIC) refuse(`${this.file.path} is not an LMDB file, or its head is damaged`);
    if (page.readUInt32LE(20) !== 1)
      refuse(`${this.file.path} has LMDB data format ${page.readUInt32LE(20)}, and Vere writes format 1`);
    return page;
  }

  private nodesOf(number: number): { isLeaf: boolean; nodes: Buffer[] } {
    const page = this.file.read(number * this.pageSize, this.pageSize);
    const [flags, tableEnd] = [page.readUInt16LE(10), page.readUInt16LE(12)];
    const damaged = () => this.file.damaged(`page ${grouped(number)} is not a page of a tree`);
    const kind = flags & (BRANCH | LEAF);
    if (page.readBigUInt64LE(0) !== BigInt(number) || (kind !== BRANCH && kind !== LEAF)) damaged();
    if (tableEnd <= HEAD_BYTES || tableEnd > page.length || tableEnd % 2 !== 0) damaged();
    const nodes = Array.from({ length: (tableEnd - HEAD_BYTES) / 2 }, (_, index) => {
      const node = page.subarray(page.readUInt16LE(HEAD_BYTES + index * 2));
      return node.length >= NODE_BYTES && node.length >= NODE_BYTES + node.readUInt16LE(6) ? node : damaged();
    });
    return { isLeaf: kind === LEAF, nodes };
  }

  private valueIn(node: Buffer): Buffer {
    const [size, data] = [node.readUInt32LE(0), node.subarray(NODE_BYTES + node.readUInt16LE(6))];
    const overflows = (node.readUInt16LE(4) & OVERFLOWS) !== 0;
    if (data.length < (overflows ? 8 : size)) this.file.damaged("a value runs past the end of its page");
    if (!overflows) return data.subarray(0, size);
    if (size > this.maxValue && size < this.file.size)
      throw new LimitError(
        "size",
        `a value in ${this.file.path} is larger than ${grouped(this.maxValue)} bytes; raise --max-input`,
      );
    return this.file.read(Number(data.readBigUInt64LE(0)) * this.pageSize + HEAD_BYTES, size);
  }

  /** In the order of their keys. `isBefore` tells the keys that lie before the first one wanted. */
  private *entries(root: bigint, isBefore: (key: Buffer) => boolean = () => false): Generator<LmdbEntry> {
    const keyOf = (node: Buffer) => node.subarray(NODE_BYTES, NODE_BYTES + node.readUInt16LE(6));
    const waiting = root === NO_PAGE ? [] : [{ page: Number(root), depth: 0 }];
    for (let pages = 0; waiting.length > 0; pages++) {
      const { page, depth } = waiting.pop()!;
      if (depth > DEEPEST || pages * this.pageSize > this.file.size) this.file.damaged("its pages form a circle");
      const { isLeaf, nodes } = this.nodesOf(page);
      if (isLeaf) {
        for (const node of nodes)
          if (!isBefore(keyOf(node))) yield { key: keyOf(node), value: () => this.valueIn(node) };
        continue;
      }
      // A branch's first key is empty.
      const first = Math.max(
        0,
        nodes.findLastIndex((node, index) => index > 0 && isBefore(keyOf(node))),
      );
      for (const node of nodes.slice(first).reverse()) waiting.push({ page: node.readUIntLE(0, 6), depth: depth + 1 });
    }
  }

  /** A named database, which is empty if the file has none of that name. */
  database(name: string): { count: number; entries(isBefore?: (key: Buffer) => boolean): Generator<LmdbEntry> } {
    const head = [...this.entries(this.mainRoot)].find(({ key }) => key.toString() === name)?.value();
    if (head && head.length < 48) this.file.damaged(`its database ${name} has no root`);
    return {
      count: Number(head?.readBigUInt64LE(32) ?? 0),
      entries: (isBefore) => this.entries(head?.readBigUInt64LE(40) ?? NO_PAGE, isBefore),
    };
  }
}
