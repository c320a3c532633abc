import fc from "fast-check";
import { expect, it } from "vitest";
import { BeltWords } from "./belt-words.js";

const PRIME = 2n ** 64n - 2n ** 32n + 1n;
const EDGES = [0n, 1n, 2n ** 32n - 1n, 2n ** 32n, 2n ** 48n, 2n ** 63n, PRIME - 1n, PRIME, PRIME + 1n, 2n ** 64n - 1n];
const words = fc.oneof(fc.constantFrom(...EDGES), fc.bigInt(0n, 2n ** 64n - 1n));
const LARGEST = 2 ** 52 + 2 ** 32;
const parts = fc.oneof(
  fc.constantFrom(0, 1, -1, 2 ** 32 - 1, 2 ** 32, -(2 ** 32), LARGEST),
  fc.integer({ min: -LARGEST, max: LARGEST }),
);

it("multiplies as the field does", () =>
  fc.assert(
    fc.property(words, words, (a, b) => {
      const belts = new BeltWords(2);
      belts.words.set([a, b]);
      belts.multiply(0, 0, 1);
      expect([...belts.words]).toEqual([(a * b) % PRIME, b]);
    }),
    { examples: EDGES.flatMap((a) => EDGES.map((b) => [a, b])) },
  ));

it("stores any sum of halves as its least residue", () =>
  fc.assert(
    fc.property(parts, parts, (low, high) => {
      const belts = new BeltWords(1);
      belts.store(0, low, high);
      expect(belts.words[0]).toBe((((BigInt(low) + (BigInt(high) << 32n)) % PRIME) + PRIME) % PRIME);
    }),
  ));
