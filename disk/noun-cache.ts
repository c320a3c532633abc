import { join } from "node:path";
import { crc32 } from "node:zlib";
import type { Noun } from "../core/noun/noun.js";
import type { CompileCache, Stored } from "../hoon/cache.js";
import { CACHE_FORMAT, cacheFolder, digest, readChecked, saveChecked, trim } from "./cache-files.js";
import { EntryIndex, NounTableWriter, placesByMug, readBlock, Tables } from "./noun-table.js";

/** A block that has been read or written. */
export interface Layer extends Stored {
  entries: readonly Noun[];
  /** Tells it from another block for the same noun. */
  checksum: string;
}

const MOST_BYTES = 2 ** 31;
const WRITTEN_BETWEEN_TRIMS = 2 ** 26;
/** Trimming reads the whole folder, so a process that writes little leaves it to chance. */
const CHANCE_OF_A_TRIM = 0.02;

export const checksumOf = (block: Buffer): string => `${crc32(block)} ${block.length}`;

export function readLayer(block: Buffer, under: readonly Layer[] = []): Layer {
  const nouns: Noun[] = [];
  const noun = readBlock(block, nouns, new Tables(under.map(({ entries }) => entries)));
  return { noun, entries: nouns, checksum: checksumOf(block) };
}

/** A kernel's index takes longer to make than a small file takes to save, so it is cached too. */
function cachedPlaces(folder: string, { entries, checksum }: Layer): Uint32Array {
  const path = join(folder, digest("places", checksum));
  const saved = readChecked(path);
  if (saved) return new Uint32Array(saved.buffer.slice(saved.byteOffset, saved.byteOffset + saved.length));
  const places = placesByMug(entries);
  try {
    saveChecked(path, Buffer.from(places.buffer));
  } catch {
    // It is made again next time.
  }
  return places;
}

/** Nouns by key, in a folder of the cache. Each is one more block on `base`, so it holds no copy of what is there. */
export function nounCache(name: string, base: readonly Layer[] = []): CompileCache {
  const folder = join(cacheFolder(), name);
  const layersOf = (under: readonly Stored[]) => [...base, ...(under as Layer[])];
  const pathOf = (key: string, layers: Layer[]) => join(folder, digest(key, ...layers.map(({ checksum }) => checksum)));
  const index = new EntryIndex((block) =>
    block === base[0]?.entries ? cachedPlaces(folder, base[0]) : placesByMug(block),
  );
  let written = Math.random() < CHANCE_OF_A_TRIM ? WRITTEN_BETWEEN_TRIMS : 0;
  return {
    key: (...inputs) => digest(CACHE_FORMAT, ...base.map(({ checksum }) => checksum), ...inputs),
    get(key, under = []) {
      const block = readChecked(pathOf(key, layersOf(under)));
      return block && readLayer(block, layersOf(under));
    },
    put(key, noun, under = []) {
      const layers = layersOf(under);
      const writer = new NounTableWriter(
        true,
        new Tables(
          layers.map(({ entries }) => entries),
          index,
        ),
      );
      const block = writer.block(noun);
      const layer = { noun, entries: writer.entries, checksum: checksumOf(block), isSaved: true };
      try {
        saveChecked(pathOf(key, layers), block);
        written += block.length;
        if (written >= WRITTEN_BETWEEN_TRIMS) trim(folder, MOST_BYTES);
        written %= WRITTEN_BETWEEN_TRIMS;
      } catch {
        // With no room to cache it, it is compiled again next time.
        layer.isSaved = false;
      }
      return layer;
    },
  };
}
