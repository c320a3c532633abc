import type { Answer } from "../../machine/detour.js";
import { fromBytes, toBytes } from "../../noun/atom.js";
import { slot } from "../../noun/axis.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, tuple, untuple } from "../../noun/noun.js";
import { charge, chargeAhead } from "../../watchdog.js";
import { add } from "../arithmetic.js";
import { bigEndian, fitting, fromBigEndian, paddedBytes } from "../bytes.js";
import type { Family, Jet } from "../jet.js";
import { asAtom, at, callGate, calling, direct, handBack, inHoon, sinceHoon } from "../jet.js";
import { noble } from "../libraries.js";
import { ATOM, atoms, COUNT, nouns } from "../shapes.js";
import { lowBits, shiftLeft } from "../shifts.js";
import { argon2 } from "./argon2.js";

/** The most that the Hoon allows itself. */
const SCRYPT_BYTES = 2 ** 30;
const LONGEST_KEY = 2 ** 20;
const MOST_ROUNDS = 2 ** 28;

function scrypt(password: Uint8Array, salt: Uint8Array, ...numbers: Atom[]): Atom {
  const [N = 0, r = 0, p = 0, dkLen = 0] = numbers.map(Number);
  const bytes = 128 * r * (N + p - 1);
  if (N < 2 || !Number.isInteger(Math.log2(N)) || r * p * dkLen === 0 || bytes > SCRYPT_BYTES || dkLen > LONGEST_KEY)
    handBack();
  charge(N * r * p * 64);
  const options = { N, r, p, dkLen, maxmem: SCRYPT_BYTES * 2, onProgress: () => charge(N * r) };
  return fromBytes(noble.scrypt().scrypt(password, salt, options));
}

function pbkdf2(password: Uint8Array, salt: Uint8Array, rounds: Atom, length: Atom): Atom {
  if (rounds === 0 || length === 0 || rounds > MOST_ROUNDS || length > LONGEST_KEY) handBack();
  const [c, dkLen] = [Number(rounds), Number(length)];
  chargeAhead(c * Math.ceil(dkLen / 32) * 64);
  return fromBytes(noble.pbkdf2().pbkdf2(noble.sha2().sha256, password, salt, { c, dkLen }));
}

const keccak = (name: "keccak_224" | "keccak_256" | "keccak_384" | "keccak_512"): Jet =>
  direct([COUNT, ATOM], (length, a) => fromBigEndian(noble.sha3()[name](paddedBytes(length, fitting(length, a)))));

/** The key, and then the message, each take a call of the hash. The state is `[phase hash block width message]`. */
const [HASHING_KEY, INNER, OUTER] = [0, 1, 2];

function afterPad(phase: number, pad: number, key: Atom, message: Cell, hasher: Noun): Answer {
  const [hash, block] = untuple(hasher, 3) as [Noun, number];
  const bytes = paddedBytes(block, key);
  for (let index = 0; index < block; index++) bytes[index]! ^= pad;
  const padded = fromBytes(bytes);
  const text = add(shiftLeft(padded, Number(message.head) * 8), message.tail as Atom);
  return callGate(hash, new Cell(add(message.head as Atom, block), text), tuple(phase, hasher, key, message));
}

function withKey(length: Atom, key: Atom, message: Cell, hasher: Noun): Answer {
  const block = slot(6, hasher) as number;
  if (length > block) return undefined;
  return afterPad(INNER, 0x36, shiftLeft(fitting(length, key), (block - Number(length)) * 8), message, hasher);
}

const hmac = calling(
  [at(12, nouns(tuple(tuple(tuple(1, 0x1234), 0, 0), 4, 2))), at(52, COUNT), at(53, ATOM), at(54, COUNT), at(55, ATOM)],
  (hasher, keyLength, key, length, text) => {
    const [hash, block, width] = untuple(hasher, 3) ?? handBack();
    if (typeof block !== "number" || typeof width !== "number" || width > block) return undefined;
    const message = new Cell(length, lowBits(text, Number(length) * 8));
    const kept = lowBits(key, Number(keyLength) * 8);
    return keyLength > block
      ? callGate(hash!, new Cell(keyLength, kept), tuple(HASHING_KEY, hasher, 0, message))
      : withKey(keyLength, kept, message, hasher);
  },
  (state, product) => {
    const [phase, hasher, key, message] = untuple(state, 4) as [number, Noun, Atom, Cell];
    const width = slot(7, hasher) as number;
    if (phase === HASHING_KEY) return withKey(width, asAtom(product), message, hasher);
    return phase === INNER ? afterPad(OUTER, 0x5c, key, new Cell(width, asAtom(product)), hasher) : product;
  },
);

const crc32 = direct([COUNT, ATOM], (length, a) => {
  let crc = -1;
  for (const byte of paddedBytes(length, fitting(length, a))) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
});

const adler32 = direct([COUNT, ATOM], (length, a) => {
  let [low, high] = [1, 0];
  for (const byte of paddedBytes(length, a)) {
    low = (low + byte) % 65_521;
    high = (high + low) % 65_521;
  }
  return high * 65_536 + low;
});

const COSTS = [atoms(2, 4), atoms(1), atoms(1, 2), ATOM] as const;

export const digests: Family = {
  "scr/hsh": direct([ATOM, ATOM, ...COSTS], (password, salt, ...costs) =>
    scrypt(toBytes(password), toBytes(salt), ...costs),
  ),
  "scr/hsl": direct([ATOM, COUNT, ATOM, COUNT, ...COSTS], (password, length, salt, saltLength, ...costs) =>
    scrypt(paddedBytes(length, password), paddedBytes(saltLength, salt), ...costs),
  ),
  "scr/pbk": direct([ATOM, ATOM, COUNT, ATOM], (password, salt, rounds, length) =>
    pbkdf2(toBytes(password), toBytes(salt), rounds, length),
  ),
  "scr/pbl": direct([ATOM, COUNT, ATOM, COUNT, COUNT, ATOM], (password, length, salt, saltLength, ...rest) =>
    pbkdf2(paddedBytes(length, password), paddedBytes(saltLength, salt), ...rest),
  ),
  "ripemd/ripemd160": direct([COUNT, ATOM], (length, a) =>
    fromBigEndian(noble.legacy().ripemd160(bigEndian(length, fitting(length, a)))),
  ),
  "argon/argon2": argon2,
  "kecc/k224": keccak("keccak_224"),
  "kecc/k256": keccak("keccak_256"),
  "kecc/k384": keccak("keccak_384"),
  "kecc/k512": keccak("keccak_512"),
  "hmac/hmac": hmac,
  "crc/crc32": inHoon(137, 137, crc32),
  "checksum/crc/crc32": sinceHoon(136, crc32),
  "checksum/adler/adler32": sinceHoon(136, adler32),
};
