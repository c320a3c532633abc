import { toBytes } from "./atom.js";
import type { Atom, Cell, Noun } from "./noun.js";

const ATOM_SEED = 0xcafebabe | 0;
const CELL_SEED = 0xdeadbeef | 0;
const TRIES = 8;

function scramble(word: number): number {
  const mixed = Math.imul(word, 0xcc9e2d51);
  return Math.imul((mixed << 15) | (mixed >>> 17), 0x1b873593);
}

function absorb(hash: number, word: number): number {
  const mixed = hash ^ scramble(word);
  return (Math.imul((mixed << 13) | (mixed >>> 19), 5) + 0xe6546b64) | 0;
}

function finish(hash: number, length: number): number {
  let mixed = hash ^ length;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

const fold = (hash: number): number => (hash >>> 31) ^ (hash & 0x7fffffff);

/** 32-bit MurmurHash3. It is ours because the mug needs it on two words, with no buffer between. */
export function murmur3(bytes: Uint8Array, seed: number): number {
  let hash = seed | 0;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4)
    hash = absorb(hash, bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24));
  let word = 0;
  for (let shift = 0; at < bytes.length; shift += 8) word |= bytes[at++]! << shift;
  return finish(hash ^ scramble(word), bytes.length) >>> 0;
}

function mugWords(low: number, high: number, seed: number, fallback: number): number {
  const length = high === 0 ? (39 - Math.clz32(low)) >> 3 : (71 - Math.clz32(high)) >> 3;
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const start = (seed + attempt) | 0;
    const hash = length < 4 ? start ^ scramble(low) : absorb(start, low);
    const folded = fold(finish(length === 8 ? absorb(hash, high) : hash ^ scramble(high), length));
    if (folded !== 0) return folded;
  }
  return fallback;
}

/** The first try at the mug of one word, which nearly always stands. */
function mugWord(word: number): number {
  const length = (39 - Math.clz32(word)) >> 3;
  const hash = length < 4 ? ATOM_SEED ^ scramble(word) : absorb(ATOM_SEED, word);
  return fold(finish(hash, length)) || mugWords(word, 0, ATOM_SEED, 0x7fff);
}

const mugAtom = (a: Atom): number => (typeof a === "number" && a <= 0x7fffffff ? mugWord(a) : mugWide(a));

function mugWide(a: Atom): number {
  if (typeof a === "number") return mugWords(a | 0, a < 2 ** 32 ? 0 : (a / 2 ** 32) | 0, ATOM_SEED, 0x7fff);
  const bytes = toBytes(a);
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const folded = fold(murmur3(bytes, ATOM_SEED + attempt));
    if (folded !== 0) return folded;
  }
  return 0x7fff;
}

const waiting: Cell[] = [];

function mugCell(root: Cell): number {
  for (let cell: Cell | undefined = root; cell !== undefined; ) {
    const { head, tail }: Cell = cell;
    if (typeof head === "object" && head.mug === 0) {
      waiting.push(cell);
      cell = head;
    } else if (typeof tail === "object" && tail.mug === 0) {
      waiting.push(cell);
      cell = tail;
    } else {
      const low = typeof head === "object" ? head.mug : mugAtom(head);
      cell.mug = mugWords(low, typeof tail === "object" ? tail.mug : mugAtom(tail), CELL_SEED, 0xfffe);
      cell = waiting.pop();
    }
  }
  return root.mug;
}

/** The 31-bit hash that Vere computes. */
export function mug(noun: Noun): number {
  return typeof noun === "object" ? noun.mug || mugCell(noun) : mugAtom(noun);
}

/** The mug of a mug, which orders the priorities of a set or a map. */
export const remug: (mugged: number) => number = mugWord;
