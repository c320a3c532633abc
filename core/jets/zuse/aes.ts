import { atom, byteLength } from "../../noun/atom.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, tuple } from "../../noun/noun.js";
import { bigEndian, fitting, fromBigEndian } from "../bytes.js";
import type { Jet } from "../jet.js";
import { asAtom, asList, at, direct, jets } from "../jet.js";
import { noble } from "../libraries.js";
import { ATOM, COUNT, LIST } from "../shapes.js";

const BLOCK = 16;
const LOW_BLOCK = (1n << 128n) - 1n;
/** SIV clears the top bit of the counter's last two words. */
const COUNTER_MASK = 0xffffffffffffffff7fffffff7fffffffn;
const WHOLE_BLOCKS = { disablePadding: true };

const exactly = (length: number, a: Atom): Uint8Array => bigEndian(length, fitting(length, a));

function chained(way: "encrypt" | "decrypt", key: Uint8Array, vector: Atom, text: Atom): Atom {
  const length = Math.max(1, Math.ceil(byteLength(text) / BLOCK)) * BLOCK;
  return fromBigEndian(noble.aes().cbc(key, exactly(BLOCK, vector), WHOLE_BLOCKS)[way](bigEndian(length, text)));
}

const doubled = (block: bigint): bigint => ((block << 1n) & LOW_BLOCK) ^ (block >> 127n ? 0x87n : 0n);
const padded = (length: number, text: bigint): bigint =>
  ((text << 8n) | 0x80n) << BigInt((BLOCK - 1 - (length % BLOCK)) * 8);

/** CMAC on an atom. Unlike the standard's, it does not see blocks of zeros at the front. */
function mac(key: Uint8Array, length: number, text: bigint): bigint {
  const subkey = doubled(BigInt(chained("encrypt", key, 0, 0)));
  const isWhole = length > 0 && length % BLOCK === 0;
  const masked = isWhole ? text ^ subkey : padded(length, text) ^ doubled(subkey);
  return BigInt(chained("encrypt", key, 0, atom(masked))) & LOW_BLOCK;
}

function syntheticVector(key: Uint8Array, associated: Noun, text: Atom): Atom {
  let sum = mac(key, BLOCK, 0n);
  for (const item of asList(associated).map(asAtom)) sum = doubled(sum) ^ mac(key, byteLength(item), BigInt(item));
  const length = byteLength(text);
  return atom(
    length >= BLOCK
      ? mac(key, length, BigInt(text) ^ sum)
      : mac(key, BLOCK, doubled(sum) ^ padded(length, BigInt(text))),
  );
}

const counted = (key: Uint8Array, vector: Atom, length: Atom, text: Atom): Atom =>
  fromBigEndian(
    noble
      .aes()
      .ctr(key, exactly(BLOCK, atom(BigInt(vector) & COUNTER_MASK)))
      .encrypt(bigEndian(length, fitting(length, text))),
  );

function ofSize(letter: string, keyLength: number): Record<string, Jet> {
  const halves = (key: Atom) =>
    ((both) => [both.subarray(0, keyLength), both.subarray(keyLength)] as const)(exactly(keyLength * 2, key));
  const single = (way: "encrypt" | "decrypt") =>
    direct([at(30, ATOM), ATOM], (key, block) => chained(way, exactly(keyLength, key), 0, fitting(BLOCK, block)));
  const chain = (way: "encrypt" | "decrypt") =>
    direct([at(60, ATOM), at(61, ATOM), ATOM], (key, vector, text) =>
      chained(way, exactly(keyLength, key), vector, text),
    );
  return {
    [`ecb${letter}/en`]: single("encrypt"),
    [`ecb${letter}/de`]: single("decrypt"),
    [`cbc${letter}/en`]: chain("encrypt"),
    [`cbc${letter}/de`]: chain("decrypt"),
    [`siv${letter}/en`]: direct([at(60, ATOM), at(61, LIST), ATOM], (key, associated, text) => {
      const [forVector, forText] = halves(key);
      const vector = syntheticVector(forVector, associated, text);
      return tuple(vector, byteLength(text), counted(forText, vector, byteLength(text), text));
    }),
    [`siv${letter}/de`]: direct(
      [at(60, ATOM), at(61, LIST), ATOM, COUNT, ATOM],
      (key, associated, vector, length, text) => {
        const [forVector, forText] = halves(key);
        const plain = counted(forText, vector, length, text);
        return syntheticVector(forVector, associated, plain) === vector ? new Cell(0, plain) : 0;
      },
    ),
  };
}

export const aes = jets("aes", { ...ofSize("a", 16), ...ofSize("b", 24), ...ofSize("c", 32) });
