import { blake3 } from "@noble/hashes/blake3.js";
import { refuse } from "../../core/errors.js";
import { atom, fromBytes } from "../../core/noun/atom.js";
import type { Noun } from "../../core/noun/noun.js";
import { type PagedFile, withPagedFile } from "../../disk/paged-file.js";
import type { Heap } from "../heap.js";
import { heapReader, requireRoom, weigh } from "../heap.js";

const OFFSET_BITS = 60;
const HASHED_AT_ONCE = 1 << 24;

/** NockVM's persistent arena. A word with its top bit clear is an atom; 10 points to a large one, and 110 to a cell. */
function arenaOf(file: PagedFile): Heap<bigint> {
  const word = (index: number) => BigInt(file.word(index * 8)) | (BigInt(file.word(index * 8 + 4)) << 32n);
  const index = (reference: bigint) =>
    (reference >> 60n) & 1n ? Number(BigInt.asUintN(OFFSET_BITS, reference)) : file.damaged("it points outside itself");
  return {
    file,
    address: (reference) => (reference >> 63n ? index(reference) : undefined),
    halves: (reference) =>
      reference >> 61n === 6n ? [word(index(reference) + 1), word(index(reference) + 2)] : undefined,
    atom: (reference) =>
      reference >> 63n
        ? fromBytes(file.read((index(reference) + 2) * 8, Number(word(index(reference) + 1)) * 8))
        : atom(reference),
  };
}

export interface ArenaSnapshot {
  path: string;
  root: bigint;
  usedWords: number;
  /** BLAKE3 of the words in use. */
  hash: Uint8Array | undefined;
}

export const readArena = ({ path, root, usedWords, hash }: ArenaSnapshot, maxMemory: number): Noun =>
  withPagedFile(path, (file) => {
    if (file.read(Math.max(0, file.size - 32), 8).toString("latin1") !== "NOCKPMA1")
      refuse(`${path} is cut short, or is not a PMA file`);
    const arena = arenaOf(file);
    requireRoom(path, weigh(arena, root), maxMemory);
    const hasher = blake3.create();
    for (let at = 0; hash && at < usedWords * 8; at += HASHED_AT_ONCE)
      hasher.update(file.read(at, Math.min(HASHED_AT_ONCE, usedWords * 8 - at)));
    if (hash && !Buffer.from(hasher.digest()).equals(hash))
      file.damaged("its hash is not the one that the log has for it");
    return heapReader(arena)(root);
  });
