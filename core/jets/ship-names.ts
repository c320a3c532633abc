import { render } from "@urbit/aura";
import { bitLength, cord } from "../noun/atom.js";
import { murmur3 } from "../noun/mug.js";
import type { Atom } from "../noun/noun.js";
import { Cell } from "../noun/noun.js";
import { add, subtract } from "./arithmetic.js";
import type { Jet } from "./jet.js";
import { direct, labelled, QUA, TRI } from "./jet.js";
import { ATOM, atoms, lazyAtoms } from "./shapes.js";
import { lowBits } from "./shifts.js";

const SEEDS = [0xb76d5eed, 0xee281300, 0x85bcae01, 0x4b387af7];
const [NARROW, WIDE] = [0xffff, 0x10000];

const roundKey = (round: number, half: number): number => murmur3(Uint8Array.of(half, half >> 8), SEEDS[round]!);
const modulus = (round: number): number => (round % 2 === 0 ? NARROW : WIDE);

/** Four rounds of a Feistel cipher, on the planets. */
function scramble(planet: number): number {
  let [left, right] = [planet % NARROW, Math.floor(planet / NARROW)];
  for (let round = 0; round < 4; round++) [left, right] = [right, (roundKey(round, right) + left) % modulus(round)];
  return right === NARROW ? right * NARROW + left : left * NARROW + right;
}

function unscramble(name: number): number {
  const [low, high] = [name % NARROW, Math.floor(name / NARROW)];
  let [left, right] = high === NARROW ? [low, high] : [high, low];
  for (let round = 3; round >= 0; round--) {
    const size = modulus(round);
    [left, right] = [(right + size - (roundKey(round, left) % size)) % size, left];
  }
  return right * NARROW + left;
}

/** Only the low word of a planet or a moon is changed. */
const onPlanets = (change: (planet: number) => number): Jet =>
  direct([atoms(0x10000, 0x1234567, 0xffffffff, 0x500012345, 7)], (ship) => {
    const low = lowBits(ship, 32) as number;
    return low < WIDE || bitLength(ship) > 64 ? ship : add(subtract(ship, low), WIDE + change(low - WIDE));
  });

function syllables(shift: bigint): [syllable: Jet, index: Jet] {
  let made: Atom[] | undefined;
  // The first prefix shows in no name of two syllables.
  const all = () =>
    (made ??= Array.from({ length: 256 }, (_, index) =>
      cord(shift && !index ? "doz" : render("p", BigInt(index) << shift).slice(1, 4)),
    ));
  return [
    direct([ATOM], (index) => all()[Number(index)]),
    direct([lazyAtoms(all)], (syllable) => (all().includes(syllable) ? new Cell(0, all().indexOf(syllable)) : 0)),
  ];
}

const [[tos, ins], [tod, ind]] = [syllables(8n), syllables(0n)];

export const shipNames = {
  ...labelled(`${TRI}/ob`, { fein: onPlanets(scramble), fynd: onPlanets(unscramble) }),
  ...labelled(`${QUA}/po`, { tos, tod, ins, ind }),
};
