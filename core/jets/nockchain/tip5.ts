import { atom, cord } from "../../noun/atom.js";
import { edit, slot } from "../../noun/axis.js";
import type { Noun } from "../../noun/noun.js";
import { Cell, isCell, list, tuple } from "../../noun/noun.js";
import { asCell, asList, at, direct, handBack } from "../jet.js";
import { CONTEXT, COUNT, lazily, NOUN, nouns } from "../shapes.js";
import { shapeOf } from "./elements.js";
import {
  asBelt,
  asTuple,
  BELT,
  beltList,
  EXTENSION,
  montify,
  nockchainJets,
  PRIME,
  RADIX,
  unmontify,
} from "./field.js";
import { MARY, rowAt, rowsOf } from "./polynomials.js";
import { permuted, STATE } from "./tip5-permutation.js";

const [RATE, DIGEST] = [10, 5];
const [HASH, LEAF, LISTED, ROWS] = ["hash", "leaf", "list", "mary"].map(cord);

function absorbed(rounds: Noun, start: bigint[], input: bigint[]): bigint[] {
  const padded = [...input, 1n, ...new Array<bigint>(RATE - 1 - (input.length % RATE)).fill(0n)].map(montify);
  let state = start;
  for (let at = 0; at < padded.length; at += RATE)
    state = permuted(rounds, [...padded.slice(at, at + RATE), ...state.slice(RATE)]);
  return state;
}

const digestOf = (state: bigint[]): bigint[] => state.slice(0, DIGEST).map(unmontify);
export const hashAny = (rounds: Noun, input: bigint[]): bigint[] =>
  digestOf(absorbed(rounds, new Array(STATE).fill(0n), input));
const hashTen = (rounds: Noun, input: bigint[]): bigint[] =>
  input.length === RATE
    ? digestOf(permuted(rounds, [...input.map(montify), ...new Array(STATE - RATE).fill(RADIX)]))
    : handBack();
const beltsIn = (items: Noun): bigint[] => asList(items).map(asBelt);
const hashCell = (rounds: Noun, pair: Noun): Noun => asTuple(hashTen(rounds, shapeOf(pair).leaves.map(asBelt)));

function hashNoun(rounds: Noun, noun: Noun): Noun {
  const { leaves, turns } = shapeOf(noun);
  return asTuple(hashAny(rounds, [leaves.length, ...leaves, ...turns].map(asBelt)));
}

/** One that is nested deeper is left to the Nock, which comes back with its parts. */
const DEEPEST = 500;

function hashHashable(rounds: Noun, hashable: Noun, depth = 0): Noun {
  const { head, tail } = depth < DEEPEST ? asCell(hashable) : handBack();
  const inner = (part: Noun) => hashHashable(rounds, part, depth + 1);
  if (isCell(head)) return hashCell(rounds, new Cell(inner(head), inner(tail)));
  if (head === HASH) return tail;
  if (head === LEAF || head === LISTED) return hashNoun(rounds, head === LEAF ? tail : list(asList(tail).map(inner)));
  const data = asTuple(hashAny(rounds, head === ROWS ? rowsOf(tail).flat().map(asBelt) : handBack()));
  return inner(tuple(new Cell(LEAF!, slot(2, tail)!), new Cell(LEAF!, slot(6, tail)!), HASH!, data));
}

function hashPairs(digests: Noun): Noun | undefined {
  const items = asList(digests);
  const pairs = Array.from({ length: Math.ceil(items.length / 2) }, (_, index) =>
    items.slice(index * 2, index * 2 + 2),
  );
  return items.length === 0
    ? undefined
    : list(pairs.map((pair) => (pair.length === 1 ? pair[0]! : beltList(hashTen(7, pair.flatMap(beltsIn))))));
}

const counting = (length: number): Noun =>
  list(Array.from({ length }, (_, index) => (index === 3 ? PRIME - 1n : index * 2 ** 40)));
const FIVE = tuple(1, 2, 3, 4, 5);
const ROUNDS = nouns(7, 5);
const DOOR = at(30, ROUNDS);
const BELTS = lazily(() => [0, 1, 9, 10, 25].map(counting));
const SPONGE = lazily(() => [counting(STATE)]);
const HASHABLE = lazily(() => [
  tuple(LEAF!, 1, 2),
  tuple(tuple(HASH!, FIVE), LISTED!, tuple(LEAF!, 7), 0),
  new Cell(ROWS!, MARY.forChecks!()[1]!),
]);

export const tip5 = nockchainJets(`${EXTENSION}/misc-lib/tip5-lib`, {
  permutation: direct([DOOR, SPONGE], (rounds, state) => beltList(permuted(rounds, beltsIn(state)))),
  "hash-10": direct([DOOR, BELTS], (rounds, input) => beltList(hashTen(rounds, beltsIn(input)))),
  "hash-varlen": direct([DOOR, BELTS], (rounds, input) => beltList(hashAny(rounds, beltsIn(input)))),
  "hash-belts-list": direct([DOOR, BELTS], (rounds, input) => asTuple(hashAny(rounds, beltsIn(input)))),
  "hash-ten-cell": direct([DOOR, lazily(() => [new Cell(FIVE, FIVE)])], hashCell),
  "hash-noun-varlen": direct([DOOR, NOUN], hashNoun),
  "hash-hashable": direct([DOOR, HASHABLE], (rounds, hashable) => hashHashable(rounds, hashable)),
  "hash-pairs": direct(
    [lazily(() => [1, 2, 3].map((length) => list(new Array(length).fill(counting(DIGEST)))))],
    hashPairs,
  ),
  "snag-as-digest": direct([MARY, COUNT], (mary, index) =>
    slot(2, mary) === DIGEST ? asTuple(rowAt(mary, index)) : undefined,
  ),
  "digest-to-atom": direct([BELT, BELT, BELT, BELT, BELT], (...digest) =>
    atom(digest.reduceRight<bigint>((sum, belt) => sum * PRIME + BigInt(belt), 0n)),
  ),
  // These two give their door back, with its state changed.
  "sponge/absorb": direct([at(126, ROUNDS), at(30, SPONGE), at(7, CONTEXT), BELTS], (rounds, state, door, input) =>
    edit(6, beltList(absorbed(rounds, beltsIn(state), beltsIn(input))), door),
  ),
  "sponge/squeeze": direct([at(62, ROUNDS), at(14, SPONGE), at(3, CONTEXT)], (rounds, state, door) => {
    const next = edit(6, beltList(permuted(rounds, beltsIn(state))), door)!;
    return new Cell(beltList(beltsIn(state).slice(0, RATE).map(unmontify)), next);
  }),
});
