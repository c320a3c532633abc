import { cord, fromBytes } from "../../noun/atom.js";
import type { Atom } from "../../noun/noun.js";
import { Cell } from "../../noun/noun.js";
import { joinBytes, paddedBytes } from "../bytes.js";
import { allInHoon, direct, jets } from "../jet.js";
import { noble } from "../libraries.js";
import { ATOM, atoms, COUNT } from "../shapes.js";
import { shiftRight } from "../shifts.js";

const CIPHERS = { 8: "chacha8", 12: "chacha12", 20: "chacha20" } as const;
const ROUNDS = atoms(20, 8, 12);
const words = (length: number, a: Atom): Uint32Array => new Uint32Array(paddedBytes(length * 4, a).buffer);

export const chacha = jets(
  "chacha",
  allInHoon(138, 0, {
    crypt: direct([ROUNDS, ATOM, ATOM, ATOM, COUNT, ATOM], (rounds, key, nonce, counter, length, text) => {
      const name = CIPHERS[rounds as keyof typeof CIPHERS];
      // The library's counter has one word, so the other is given as the start of its nonce.
      const [low, high] = words(2, counter);
      if (name === undefined || low! + Number(length) / 64 >= 2 ** 32 - 2) return undefined;
      const start = joinBytes(paddedBytes(4, high!), paddedBytes(8, nonce));
      return new Cell(
        length,
        fromBytes(noble.chacha()[name](paddedBytes(32, key), start, paddedBytes(length, text), undefined, low)),
      );
    }),
    xchacha: direct([ROUNDS, ATOM, ATOM], (rounds, key, nonce) => {
      if (rounds !== 20) return undefined;
      const subkey = new Uint32Array(8);
      noble.chacha().hchacha(words(4, cord("expand 32-byte k")), words(8, key), words(4, nonce), subkey);
      // The Hoon joins the halves by their length, which differs where the first is 0.
      if (subkey.subarray(0, 4).every((word) => word === 0)) return undefined;
      return new Cell(fromBytes(new Uint8Array(subkey.buffer)), shiftRight(nonce, 128));
    }),
  }),
);
