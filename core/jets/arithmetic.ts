import { JetCrash } from "../machine/detour.js";
import { atom, bitLength } from "../noun/atom.js";
import { axisPath, pathAxis, peg } from "../noun/axis.js";
import { type Atom, Cell, loobean } from "../noun/noun.js";
import { reserveBits } from "../watchdog.js";
import { direct, jets, ONE, revision, TWO } from "./jet.js";
import { ATOM, COUNT } from "./shapes.js";

const MAX_SMALL = Number.MAX_SAFE_INTEGER;
const BIG_PRODUCT = 1n << 65536n;
/** The Nock of `+sub` counts down to its crash. Above this it would take too long to get there. */
const QUICK_UNDERFLOW = 1000;

export function add(a: Atom, b: Atom): Atom {
  return typeof a === "number" && typeof b === "number" && a + b <= MAX_SMALL ? a + b : atom(BigInt(a) + BigInt(b));
}

export const subtract = (a: Atom, b: Atom): Atom => (typeof a === "number" ? a - (b as number) : atom(a - BigInt(b)));

function multiply(a: Atom, b: Atom): Atom {
  if (typeof a === "number" && typeof b === "number" && a * b <= MAX_SMALL) return a * b;
  if (a > BIG_PRODUCT && b > BIG_PRODUCT) reserveBits(bitLength(a) + bitLength(b));
  return atom(BigInt(a) * BigInt(b));
}

function remainder(a: Atom, b: Atom): Atom {
  if (typeof a !== "number" || typeof b !== "number") return atom(BigInt(a) % BigInt(b));
  const rest = a % b;
  // A small integer, not a boxed double, wherever one will do.
  return rest <= 0x7fffffff ? rest | 0 : rest;
}

function divide(a: Atom, b: Atom): Atom {
  return typeof a === "number" && typeof b === "number" ? (a - (a % b)) / b : atom(BigInt(a) / BigInt(b));
}

function power(base: Atom, exponent: Atom): Atom {
  if (base <= 1) return exponent === 0 ? 1 : base;
  reserveBits((typeof base === "number" ? Math.log2(base) : bitLength(base)) * Number(exponent));
  return atom(BigInt(base) ** BigInt(exponent));
}

export function squareRoot(a: Atom): Cell {
  const square = BigInt(a);
  let root = a === 0 ? 0n : 1n << BigInt(Math.ceil(bitLength(a) / 2));
  while (root * root > square) root = BigInt(atom((root + square / root) >> 1n));
  return new Cell(atom(root), atom(square - root * root));
}

const turnsAfterFirst = (axis: number): number => 30 - Math.clz32(axis);

function withoutFirstTurn(axis: Atom): Atom {
  if (axis > 0x7fffffff) return pathAxis(axisPath(axis).slice(1));
  const top = 1 << turnsAfterFirst(axis as number);
  return top | ((axis as number) & (top - 1));
}

function underflow(minuend: Atom): undefined {
  if (minuend >= QUICK_UNDERFLOW) throw new JetCrash("subtract-underflow", add(minuend, 2));
}

const TWO_ATOMS = [ATOM, ATOM] as const;

export const arithmetic = {
  ...jets(ONE, {
    add: direct(TWO_ATOMS, add),
    dec: direct([ATOM], (a) => (a === 0 ? undefined : subtract(a, 1))),
    sub: revision(
      2,
      direct(TWO_ATOMS, (a, b) => (a >= b ? subtract(a, b) : underflow(a))),
    ),
    mul: direct(TWO_ATOMS, multiply),
    div: direct(TWO_ATOMS, (a, b) => (b === 0 ? undefined : divide(a, b))),
    mod: direct(TWO_ATOMS, (a, b) => (b === 0 ? undefined : remainder(a, b))),
    dvr: direct(TWO_ATOMS, (a, b) => (b === 0 ? undefined : new Cell(divide(a, b), remainder(a, b)))),
    lth: direct(TWO_ATOMS, (a, b) => loobean(a < b)),
    lte: direct(TWO_ATOMS, (a, b) => loobean(a <= b)),
    gth: direct(TWO_ATOMS, (a, b) => loobean(a > b)),
    gte: direct(TWO_ATOMS, (a, b) => loobean(a >= b)),
    max: direct(TWO_ATOMS, (a, b) => (a > b ? a : b)),
    min: direct(TWO_ATOMS, (a, b) => (a < b ? a : b)),
    cap: direct([ATOM], (a) =>
      a < 2 ? undefined : a > 0x7fffffff ? 2 + Number(axisPath(a)[0]) : (a as number) >> turnsAfterFirst(a as number),
    ),
    mas: direct([ATOM], (a) => (a < 2 ? undefined : withoutFirstTurn(a))),
    peg: direct(TWO_ATOMS, (a, b) => (a === 0 || b === 0 ? undefined : peg(a, b))),
  }),
  ...jets(TWO, {
    pow: direct([ATOM, COUNT], power),
    sqt: direct([ATOM], squareRoot),
  }),
};
