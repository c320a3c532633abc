import { cord } from "../../noun/atom.js";
import type { Noun } from "../../noun/noun.js";
import { tuple, untuple } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { bigEndian, fitting, fromBigEndian, joinBytes, paddedBytes } from "../bytes.js";
import { asAtom, asCell, at, direct, handBack } from "../jet.js";
import { noble } from "../libraries.js";
import { CONTEXT, nouns } from "../shapes.js";
import { requireFullBlocks } from "./blake.js";

// RFC 9106. It is written out because no library has Urbit's own type, which every ship's keys come from.

/** Each type's number, and the last slice of the first pass in which it picks blocks without regard to the data. */
const TYPES = new Map<Noun, [code: number, lastBlindSlice: number]>([
  [cord("d"), [0, -1]],
  [cord("i"), [1, Number.POSITIVE_INFINITY]],
  [cord("id"), [2, 1]],
  [cord("u"), [10, 2]],
]);
/** In a block of 1 KB. */
const WORDS = 256;
const MOST_BLOCKS = 2 ** 21;
const LONGEST_OUTPUT = 2 ** 20;

const state = new Uint32Array(WORDS);
const highOf = (x: number, y: number): number => Math.round((x * y - (Math.imul(x, y) >>> 0)) / 2 ** 32);

/** On 64-bit words: `sum += addend + 2 * low(sum) * low(addend)`, and then `mixed = (mixed ^ sum) rotated right`. */
function stir(sum: number, addend: number, mixed: number, turn: number): void {
  const x = state[sum]!;
  const y = state[addend]!;
  const low = x + y + 2 * (Math.imul(x, y) >>> 0);
  state[sum] = low;
  state[sum + 1]! += state[addend + 1]! + 2 * highOf(x, y) + Math.floor(low / 2 ** 32);
  const a = state[mixed + (turn >> 5)]! ^ state[sum + (turn >> 5)]!;
  const b = state[mixed + 1 - (turn >> 5)]! ^ state[sum + 1 - (turn >> 5)]!;
  state[mixed] = turn === 32 ? a : (a >>> turn) | (b << -turn);
  state[mixed + 1] = turn === 32 ? b : (b >>> turn) | (a << -turn);
}

/** The four words of each quarter round: for eight rows and then eight columns, four straight and four slanting. */
const quarters = (): Uint8Array =>
  Uint8Array.from({ length: 512 }, (_, index) => {
    const [line, lane, row] = [index >> 5, (index >> 2) & 7, index & 3];
    const word = row * 4 + ((lane + (lane < 4 ? 0 : row)) & 3);
    return 2 * (line < 8 ? line * 16 + word : (line - 8) * 2 + (word >> 1) * 16 + (word & 1));
  });

/** Mixes two blocks of `memory` into a third, on top of what is there if it `keeps` that. */
function compress(order: Uint8Array, memory: Uint32Array, x: number, y: number, out: number, keeps: boolean): void {
  for (let index = 0; index < WORDS; index++) {
    state[index] = memory[x * WORDS + index]! ^ memory[y * WORDS + index]!;
    memory[out * WORDS + index] = keeps ? memory[out * WORDS + index]! ^ state[index]! : state[index]!;
  }
  for (let at = 0; at < order.length; at += 4) {
    stir(order[at]!, order[at + 1]!, order[at + 3]!, 32);
    stir(order[at + 2]!, order[at + 3]!, order[at + 1]!, 24);
    stir(order[at]!, order[at + 1]!, order[at + 3]!, 16);
    stir(order[at + 2]!, order[at + 3]!, order[at + 1]!, 63);
  }
  for (let index = 0; index < WORDS; index++) memory[out * WORDS + index]! ^= state[index]!;
  charge(256);
}

const word = (value: number): Uint8Array => paddedBytes(4, value);
const hash = (bytes: Uint8Array, dkLen = 64): Uint8Array => noble.blake2().blake2b(requireFullBlocks(bytes), { dkLen });

function stretched(length: number, input: Uint8Array): Uint8Array {
  const out = new Uint8Array(length);
  let [link, at] = [hash(joinBytes(word(length), input), Math.min(64, length)), 0];
  while (length - at > 64) {
    out.set(link.subarray(0, 32), at);
    at += 32;
    link = hash(link, Math.min(64, length - at));
  }
  out.set(link, at);
  return out;
}

interface Plan {
  type: [code: number, lastBlindSlice: number];
  lanes: number;
  columns: number;
  passes: number;
  keeps: boolean;
}

function fillSegment(memory: Uint32Array, plan: Plan, pass: number, slice: number, lane: number): void {
  const { type, lanes, columns, passes, keeps } = plan;
  const [order, length, blocks] = [quarters(), columns / 4, lanes * columns];
  // Three spare blocks at the end hold zeros, a counter, and the picks made from it.
  const [zeros, counter, picks] = [blocks, blocks + 1, blocks + 2];
  const isBlind = pass * 4 + slice <= type[1];
  for (let index = 0; index < length; index++) {
    if (isBlind && index % 128 === 0) {
      memory.set(
        [pass, lane, slice, blocks, passes, type[0], index / 128 + 1].flatMap((low) => [low, 0]),
        counter * WORDS,
      );
      compress(order, memory, zeros, counter, picks, false);
      compress(order, memory, zeros, picks, picks, false);
    }
    const column = slice * length + index;
    if (pass === 0 && column < 2) continue;
    const previous = lane * columns + ((column + columns - 1) % columns);
    const pick = isBlind ? picks * WORDS + (index % 128) * 2 : previous * WORDS;
    const other = pass === 0 && slice === 0 ? lane : memory[pick + 1]! % lanes;
    const size = (pass === 0 ? slice * length : columns - length) + (other === lane ? index - 1 : index === 0 ? -1 : 0);
    const back = highOf(size, highOf(memory[pick]!, memory[pick]!));
    const place = ((pass === 0 ? 0 : (slice + 1) * length) + size - 1 - back) % columns;
    compress(order, memory, previous, other * columns + place, lane * columns + column, keeps && pass > 0);
  }
}

function derive(plan: Plan, seed: Uint8Array, length: number): Uint8Array {
  const { lanes, columns, passes } = plan;
  const memory = new Uint32Array((lanes * columns + 3) * WORDS);
  for (let lane = 0; lane < lanes; lane++)
    for (const column of [0, 1])
      memory.set(
        new Uint32Array(stretched(WORDS * 4, joinBytes(seed, word(column), word(lane))).buffer),
        (lane * columns + column) * WORDS,
      );
  for (let slice = 0; slice < passes * 4; slice++)
    for (let lane = 0; lane < lanes; lane++) fillSegment(memory, plan, slice >> 2, slice & 3, lane);
  const last = new Uint32Array(WORDS);
  for (let lane = 1; lane <= lanes; lane++)
    for (let index = 0; index < WORDS; index++) last[index]! ^= memory[(lane * columns - 1) * WORDS + index]!;
  return stretched(length, new Uint8Array(last.buffer));
}

function bytesOf(byts: Noun | undefined): Uint8Array {
  const length = asAtom(asCell(byts).head);
  return bigEndian(length, fitting(length, asAtom(asCell(byts).tail)));
}

/** Its settings are the sample of the gate that made it, which has checked them and sized its memory. */
export const argon2 = direct(
  [at(510, CONTEXT), nouns(tuple(3, 7), tuple(0, 0)), nouns(tuple(8, 5), tuple(16, 2 ** 40))],
  (settings, message, salt) => {
    const [out, name, version, threads, cost, time, key, extra] = untuple(settings, 8) ?? handBack();
    const [length = 0, lanes = 0, blocks = 0, passes = 0] = [out, threads, cost, time].map((each) =>
      Number(asAtom(each!)),
    );
    const type = TYPES.get(name!);
    const isUsable =
      length > 0 && length <= LONGEST_OUTPUT && lanes * passes > 0 && blocks >= 8 * lanes && blocks <= MOST_BLOCKS;
    if (!type || !isUsable || (version !== 0x10 && version !== 0x13) || bytesOf(salt).length < 8) return undefined;
    const inputs = [message, salt, key, extra].map(bytesOf).flatMap((bytes) => [word(bytes.length), bytes]);
    const seed = hash(joinBytes(...[lanes, length, blocks, passes, version, type[0]].map(word), ...inputs));
    const plan = { type, lanes, columns: Math.floor(blocks / (4 * lanes)) * 4, passes, keeps: version === 0x13 };
    return fromBigEndian(derive(plan, seed, length));
  },
);
