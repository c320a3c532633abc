import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { wholeNumber } from "../../core/format.js";
import { Cell } from "../../core/noun/noun.js";
import { CACHE_FORMAT, cacheFolder, digest, readChecked, saveChecked, trim } from "../../disk/cache-files.js";
import { onFile } from "../../disk/files.js";
import { readLayer } from "../../disk/noun-cache.js";
import { NounTableWriter } from "../../disk/noun-table.js";
import type { ShipState } from "./snapshot.js";

const MOST_BYTES = 2 ** 32;

/** States of our own, in the cache. They hold a ship's keys, so only their owner can read them. */
export class Checkpoints {
  private readonly folder = join(cacheFolder(), "ships");
  private readonly prefix: string;

  /** `ship` tells this ship's states from any other's. */
  constructor(...ship: (string | Uint8Array)[]) {
    this.prefix = `${digest(CACHE_FORMAT, ...ship)}-`;
  }

  pathOf(event: number): string {
    return join(this.folder, this.prefix + event);
  }

  get events(): number[] {
    const names = existsSync(this.folder) ? onFile("read", this.folder, () => readdirSync(this.folder)) : [];
    return names.flatMap((name) =>
      name.startsWith(this.prefix) ? (wholeNumber(name.slice(this.prefix.length)) ?? []) : [],
    );
  }

  /** Undefined if it is lost or damaged. */
  load(event: number): ShipState | undefined {
    const block = readChecked(this.pathOf(event));
    const state = block && (readLayer(block).noun as Cell);
    return state && { core: state.head, registrations: state.tail };
  }

  save(event: number, { core, registrations }: ShipState): void {
    try {
      saveChecked(this.pathOf(event), new NounTableWriter(true).block(new Cell(core, registrations)), true);
      trim(this.folder, MOST_BYTES);
    } catch (error) {
      // With no room for it, the events are replayed again next time.
      if (!(error instanceof InputError)) throw error;
    }
  }
}
