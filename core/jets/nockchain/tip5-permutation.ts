import { cord, fromBytes, toBytes } from "../../noun/atom.js";
import type { Noun } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { joinBytes } from "../bytes.js";
import { handBack } from "../jet.js";
import { noble } from "../libraries.js";
import { BeltWords } from "./belt-words.js";
import { montify, PRIME } from "./field.js";
import { SEVEN_ROUNDS } from "./tip5-constants.js";

export const STATE = 16;
const LOOKED_UP = 4;
/** Each word of the state has one for its powers, this far on. */
const SPARE = STATE;

interface Constants {
  lookUp: Uint8Array;
  /** The first column of the circulant matrix, twice, so that no index wraps. */
  matrix: Float64Array;
  /** By the number of rounds, in Montgomery's form, as halves. */
  added: Map<Noun, Uint32Array>;
}

const halvesOf = (belts: bigint[]): Uint32Array => new Uint32Array(BigUint64Array.from(belts).buffer);

let made: Constants | undefined;

/** All but those of seven rounds are derived as the Tip5 paper says. */
function constants(): Constants {
  if (made) return made;
  const name = toBytes(cord("Tip5"));
  const column = [...new Uint16Array(noble.sha2().sha256(name).buffer)];
  const derived = (_: unknown, index: number) =>
    BigInt(
      fromBytes(
        noble
          .blake3()
          .blake3(joinBytes(name, [index]))
          .subarray(0, 16),
      ),
    ) % PRIME;
  const listed = SEVEN_ROUNDS.trim()
    .split(/\s/)
    .map((hex) => montify(BigInt(`0x${hex}`)));
  made = {
    lookUp: Uint8Array.from({ length: 256 }, (_, byte) => ((byte + 1) ** 3 + 256) % 257),
    matrix: Float64Array.of(...column, ...column),
    added: new Map([
      [5, halvesOf(Array.from({ length: 5 * STATE }, derived))],
      [7, halvesOf(listed)],
    ]),
  };
  return made;
}

const state = new BeltWords(STATE + SPARE);
const beforeMixing = new Float64Array(STATE * 2);

function substitute(lookUp: Uint8Array): void {
  const { bytes } = state;
  for (let index = 0; index < LOOKED_UP * 8; index++) bytes[index] = lookUp[bytes[index]!]!;
  // The square, the cube, the sixth power and the seventh. In this order no product waits for the one before.
  for (let index = LOOKED_UP; index < STATE; index++) state.multiply(SPARE + index, index, index);
  for (let index = LOOKED_UP; index < STATE; index++) state.multiply(SPARE + index, SPARE + index, index);
  for (let index = LOOKED_UP; index < STATE; index++) state.multiply(SPARE + index, SPARE + index, SPARE + index);
  for (let index = LOOKED_UP; index < STATE; index++) state.multiply(index, SPARE + index, index);
}

function mix(matrix: Float64Array, additions: Uint32Array, start: number): void {
  for (let index = 0; index < STATE * 2; index++) beforeMixing[index] = state.halves[index]!;
  for (let row = 0; row < STATE; row++) {
    // Sixteen products of 16 bits by 32 fit in a double.
    let low = additions[start + row * 2]!;
    let high = additions[start + row * 2 + 1]!;
    for (let column = 0; column < STATE; column++) {
      const factor = matrix[STATE + row - column]!;
      low += factor * beforeMixing[column * 2]!;
      high += factor * beforeMixing[column * 2 + 1]!;
    }
    state.store(row, low, high);
  }
}

export function permuted(rounds: Noun, given: bigint[]): bigint[] {
  const { lookUp, matrix, added } = constants();
  const additions = added.get(rounds) ?? handBack();
  if (given.length !== STATE) handBack();
  for (let index = 0; index < STATE; index++) state.words[index] = given[index]!;
  charge(1000);
  for (let start = 0; start < additions.length; start += STATE * 2) {
    substitute(lookUp);
    mix(matrix, additions, start);
  }
  return given.map((_, index) => state.words[index]!);
}
