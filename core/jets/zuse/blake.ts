import { fromBytes } from "../../noun/atom.js";
import type { Atom } from "../../noun/noun.js";
import { tuple } from "../../noun/noun.js";
import { reserveBits } from "../../watchdog.js";
import { bigEndian, fitting, fromBigEndian, joinBytes, paddedBytes } from "../bytes.js";
import { allInHoon, at, direct, handBack, jets } from "../jet.js";
import { noble } from "../libraries.js";
import { ATOM, atoms, COUNT } from "../shapes.js";
import { lowBits } from "../shifts.js";

const IV = 0x5be0cd191f83d9ab9b05688c510e527fa54ff53a3c6ef372bb67ae856a09e667n;
const [CHUNK_START, CHUNK_END, KEYED] = [1, 2, 16];
const PERMUTATION = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
const TURNS = [16, 12, 8, 7];

/** BLAKE3's compression function, which no library gives by itself. */
function compress(chain: Atom, counter: Atom, block: Atom, length: Atom, flags: Atom): Atom {
  const start = paddedBytes(32, fitting(32, chain));
  const state = new Uint32Array(
    joinBytes(start, paddedBytes(16, IV), paddedBytes(8, counter), paddedBytes(4, length), paddedBytes(4, flags))
      .buffer,
  );
  let message = new Uint32Array(paddedBytes(64, block).buffer);
  const stir = (sum: number, addend: number, mixed: number, word: number, turn: number) => {
    state[sum]! += state[addend]! + word;
    const both = state[mixed]! ^ state[sum]!;
    state[mixed] = (both >>> TURNS[turn]!) | (both << (32 - TURNS[turn]!));
  };
  for (let round = 0; round < 7; round++) {
    // Four columns, and then four diagonals.
    for (let lane = 0; lane < 8; lane++) {
      const [a, b, c, d] = [0, 1, 2, 3].map((row) => row * 4 + ((lane + (lane < 4 ? 0 : row)) % 4)) as [
        number,
        number,
        number,
        number,
      ];
      for (const half of [0, 1]) {
        stir(a, b, d, message[lane * 2 + half]!, half * 2);
        stir(c, d, b, 0, half * 2 + 1);
      }
    }
    message = Uint32Array.from(PERMUTATION, (from) => message[from]!);
  }
  const before = new Uint32Array(start.buffer);
  const out = state.map((word, index) => word ^ (index < 8 ? state[index + 8]! : before[index - 8]!));
  return fromBytes(new Uint8Array(out.buffer));
}

const CHAIN = at(60, atoms(IV, 5));
const FLAGS = at(61, atoms(0, KEYED));

const chunkOutput = direct(
  [CHAIN, FLAGS, COUNT, atoms(0, 3, 64, 65, 200), ATOM],
  (key, flags, counter, length, text) => {
    if (flags > 0xff) return undefined;
    const bytes = paddedBytes(length, fitting(length, text));
    const blockAt = (start: number) =>
      [
        fromBytes(bytes.subarray(start, start + 64)),
        Math.min(64, bytes.length - start),
        Number(flags) | (start ? 0 : CHUNK_START),
      ] as const;
    let [chain, start] = [key, 0];
    for (; start + 64 < bytes.length; start += 64) chain = lowBits(compress(chain, counter, ...blockAt(start)), 256);
    const [block, size, own] = blockAt(start);
    return tuple(chain, counter, block, size, own | CHUNK_END);
  },
);

/** The Hoon of BLAKE2b misplaces the words of a block that starts with a word of zeros. Such input is left to it. */
export function requireFullBlocks(bytes: Uint8Array): Uint8Array {
  for (let start = 0; start < bytes.length; start += 128)
    if (bytes.subarray(start, start + 128).findIndex(Boolean) >= 8) handBack();
  return bytes;
}

export const blake = jets("blake", {
  blake2b: direct(
    [at(24, COUNT), at(25, ATOM), at(52, COUNT), at(53, ATOM), at(27, ATOM)],
    (length, text, keyLength, key, out) => {
      const keyed = keyLength === 0 ? {} : { key: requireFullBlocks(bigEndian(Math.min(Number(keyLength), 64), key)) };
      const dkLen = Math.max(1, Math.min(Number(out), 64));
      return fromBigEndian(noble.blake2().blake2b(requireFullBlocks(bigEndian(length, text)), { dkLen, ...keyed }));
    },
  ),
  ...jets(
    "blake3-impl",
    allInHoon(138, 0, {
      compress: direct([ATOM, ATOM, ATOM, ATOM, ATOM], compress),
      "blake3/chunk-output": chunkOutput,
      "blake3/hash": direct([CHAIN, FLAGS, ATOM, COUNT, ATOM], (key, flags, out, length, text) => {
        if (out === 0 || (flags !== KEYED && (flags !== 0 || key !== IV))) return undefined;
        reserveBits(Number(out) * 8);
        const options = { dkLen: Number(out), ...(flags === KEYED && { key: paddedBytes(32, fitting(32, key)) }) };
        return fromBytes(noble.blake3().blake3(paddedBytes(length, fitting(length, text)), options));
      }),
    }),
  ),
});
