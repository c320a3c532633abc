import { join } from "node:path";
import type { SourceFile } from "../core/program.js";
import { CACHE_FORMAT, cacheFolder, digest, readChecked, saveChecked, trim } from "./cache-files.js";
import type { DiskDesk } from "./desk.js";

/** How a file's last build ended, and the fingerprint of all that it read. */
interface Stamp {
  error?: string;
  reads: Record<string, string>;
}

const MOST_BYTES = 2 ** 27;

/** Remembers the outcome of building each file, so that an unchanged one needs neither the kernel nor its types. */
export class Stamps {
  private readonly folder = join(cacheFolder(), "stamps");

  /** `setting` stands for the kernel, the rules and the flags. */
  constructor(
    private readonly desk: DiskDesk,
    private readonly setting: string,
  ) {}

  private pathOf({ path, name, text }: SourceFile): string {
    return join(this.folder, digest(CACHE_FORMAT, this.setting, ...this.desk.folders, path, name, text));
  }

  /** Undefined if anything behind the file has changed. */
  recall(file: SourceFile): Pick<Stamp, "error"> | undefined {
    const bytes = readChecked(this.pathOf(file));
    const stamp = bytes && (JSON.parse(bytes.toString()) as Stamp);
    return stamp && Object.entries(stamp.reads).every(([read, print]) => this.desk.fingerprint(read) === print)
      ? stamp
      : undefined;
  }

  remember(file: SourceFile, reads: Iterable<string>, error?: string): void {
    const stamp: Stamp = {
      error,
      reads: Object.fromEntries([...reads].map((read) => [read, this.desk.fingerprint(read)])),
    };
    try {
      saveChecked(this.pathOf(file), Buffer.from(JSON.stringify(stamp)));
      if (Math.random() < 0.002) trim(this.folder, MOST_BYTES);
    } catch {
      // It is built again next time.
    }
  }
}
