import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { refuse } from "../core/errors.js";
import { grouped, plural } from "../core/format.js";
import { onFile } from "./files.js";

const PAGE_BYTES = 1 << 16;
const MOST_PAGES_KEPT = 1024;

/** A large file, read in parts and never written. Every read is checked against its end. */
export class PagedFile {
  readonly size: number;
  private readonly descriptor: number;
  private readonly pages = new Map<number, Buffer>();

  constructor(
    readonly path: string,
    private readonly mostPages = MOST_PAGES_KEPT,
  ) {
    this.descriptor = onFile("read", path, () => openSync(path, "r"));
    this.size = fstatSync(this.descriptor).size;
  }

  damaged(why: string): never {
    return refuse(`${this.path} is damaged: ${why}`);
  }

  private require(offset: number, length: number): void {
    if (!(offset >= 0 && offset + length <= this.size))
      refuse(
        `${this.path} is cut short or damaged: it has ${plural(this.size, "byte")}, and points to byte ${grouped(offset + length)}`,
      );
  }

  read(offset: number, length: number): Buffer {
    this.require(offset, length);
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      const more = onFile("read", this.path, () =>
        readSync(this.descriptor, bytes, done, Math.min(length - done, 2 ** 30), offset + done),
      );
      done += more || this.damaged("it shrank while it was being read");
    }
    return bytes;
  }

  /** 32 bits, little-endian, at a multiple of 4. */
  word(offset: number): number {
    this.require(offset, 4);
    const start = offset - (offset % PAGE_BYTES);
    let page = this.pages.get(start);
    if (page === undefined) {
      if (this.pages.size >= this.mostPages) this.pages.delete(this.pages.keys().next().value!);
      page = this.read(start, Math.min(PAGE_BYTES, this.size - start));
      this.pages.set(start, page);
    }
    return page.readUInt32LE(offset - start);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

export function withPagedFile<Result>(path: string, use: (file: PagedFile) => Result): Result {
  const file = new PagedFile(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
