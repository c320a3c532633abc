import { atom } from "../../noun/atom.js";
import { slot } from "../../noun/axis.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, list, loobean, tuple, untuple } from "../../noun/noun.js";
import { charge, chargeAhead } from "../../watchdog.js";
import { rip } from "../bits.js";
import { paddedBytes } from "../bytes.js";
import type { Jet } from "../jet.js";
import { asAtom, asCell, asList, at, direct, handBack } from "../jet.js";
import { atoms, COUNT, LIST, lazily } from "../shapes.js";
import { cutBits } from "../slices.js";
import type { Field } from "./field.js";
import {
  asBelt,
  asFelt,
  BELT,
  beltInverse,
  beltList,
  belts,
  EXTENSION,
  FELT,
  felts,
  nockchainJets,
  PRIME,
  packed,
  raised,
  rootOfOrder,
  trimmed,
  wordsOf,
  ZEKE,
} from "./field.js";

const chunked = (words: bigint[], size: number): bigint[][] =>
  Array.from({ length: words.length / size }, (_, index) => words.slice(index * size, (index + 1) * size));

/** The Hoon treats an empty polynomial in many ways, so that is left to it. */
function coefficients(poly: Noun, size = 1): bigint[] {
  const { head: length, tail: data } = asCell(poly);
  return typeof length === "number" && length > 0 ? wordsOf(data, length * size).map(asBelt) : handBack();
}

const feltsOf = (poly: Noun): bigint[][] => chunked(coefficients(poly, 3), 3);
const beltPoly = (items: bigint[]): Noun => new Cell(items.length, packed(items));
const feltPoly = (items: bigint[][]): Noun =>
  items.length > 0 ? new Cell(items.length, packed(items.flat())) : handBack();
const termwise = (run: (a: bigint, b: bigint) => bigint, a: bigint[], b: bigint[]): bigint[] =>
  (a.length > b.length ? a : b).map((_, index) => run(a[index] ?? 0n, b[index] ?? 0n));

function times(a: bigint[], b: bigint[]): bigint[] {
  if ([a, b].some((poly) => poly.length === 1 && poly[0] === 0n)) return [0n];
  const terms = new Array<bigint>(a.length + b.length - 1).fill(0n);
  for (const [i, left] of a.entries()) {
    charge(b.length);
    for (let j = 0; j < b.length; j++) terms[i + j]! += left * b[j]!;
  }
  return terms.map((term) => term % PRIME);
}

/** Long division. The Hoon stops early once the remainder is short, and so a quotient that ends in 0 is left to it. */
function divided(dividend: bigint[], givenDivisor: bigint[]): Noun | undefined {
  const [rest, divisor] = [trimmed(dividend), trimmed(givenDivisor)];
  const scale = beltInverse(divisor.at(-1)!);
  if (divisor.length === 1)
    return new Cell(beltPoly(dividend.map((term) => belts.multiply(term, scale))), beltPoly([0n]));
  const quotient: bigint[] = [];
  while (rest.length >= divisor.length) {
    charge(divisor.length);
    const [factor, start] = [belts.multiply(rest.at(-1)!, scale), rest.length - divisor.length];
    for (const [index, term] of divisor.entries())
      rest[start + index] = belts.subtract(rest[start + index]!, belts.multiply(factor, term));
    rest.pop();
    quotient.push(factor);
  }
  if (quotient.length === 0 || quotient.includes(0n) || rest.at(-1) === 0n) return undefined;
  return new Cell(beltPoly(quotient.reverse()), beltPoly(rest));
}

/** The polynomial's values at each power of a root of unity, whose order must be its length. */
function transformed<Element>(field: Field<Element>, items: Element[], root: Element): Element[] {
  const half = items.length / 2;
  if (items.length === 1) return items;
  if (!Number.isInteger(Math.log2(half)) || !field.equals(raised(field, root, half), field.fromBelt(PRIME - 1n)))
    handBack();
  const split = (terms: Element[], unit: Element): Element[] => {
    if (terms.length === 1) return terms;
    charge(terms.length * 4);
    const [evens, odds] = [0, 1].map((parity) =>
      split(
        terms.filter((_, index) => index % 2 === parity),
        field.multiply(unit, unit),
      ),
    ) as [Element[], Element[]];
    const turned = scaled(field, odds, unit);
    return [field.add, field.subtract].flatMap((join) => evens.map((even, index) => join(even, turned[index]!)));
  };
  return split(items, root);
}

/** The polynomial of `factor` times x. */
function scaled<Element>({ one, multiply }: Field<Element>, items: Element[], factor: Element): Element[] {
  let power = one;
  return items.map((item) => {
    const term = multiply(item, power);
    power = multiply(power, factor);
    return term;
  });
}

function onCoset<Element>(field: Field<Element>, items: Element[], offset: Element, order: Atom): Element[] {
  if (order < items.length || order > 2 ** 26) handBack();
  const root = field.fromBelt(rootOfOrder(order));
  chargeAhead(Number(order) * 16);
  return transformed(
    field,
    scaled(field, items, offset).concat(new Array(Number(order) - items.length).fill(field.zero)),
    root,
  );
}

const valueAt = (items: bigint[][], x: Noun): Atom => {
  const point = asFelt(x);
  return packed(items.reduceRight((sum, term) => felts.add(felts.multiply(sum, point), term), felts.zero));
};

const ROWS = [[1n], [0n], [3n, PRIME - 1n], [1n, 2n, 3n, 4n], [5n, 0n, 7n], [0n, 9n, 0n, 0n]];
const POLY = lazily(() => ROWS.map(beltPoly));
const FELT_POLY = lazily(() => ROWS.map((row) => feltPoly(row.map((belt) => [belt, 2n, belt]))));
const ROOT = atoms(PRIME - 1n, 2 ** 48, 1);
const ORDER = atoms(4, 8, 2, 1);
const onPolys = (run: (a: bigint[], b: bigint[]) => bigint[]): Jet =>
  direct([POLY, POLY], (a, b) => beltPoly(run(coefficients(a), coefficients(b))));

/** A `$mary` is `[step length data]`: rows of `step` words. */
export function rowsOf(mary: Noun): bigint[][] {
  const [step, length, data] = untuple(mary, 3) ?? handBack();
  return typeof step === "number" && typeof length === "number" && step * length > 0
    ? chunked(wordsOf(data, step * length), step)
    : handBack();
}

const maryOf = (rows: bigint[][]): Noun =>
  rows.length > 0 ? tuple(rows[0]!.length, rows.length, packed(rows.flat())) : handBack();
const elementOf = (row: bigint[]): Atom => (row.length === 1 ? atom(row[0]!) : packed(row));

/** One row, without reading the rest. */
export function rowAt(mary: Noun, index: Atom): bigint[] {
  const [step, length, data] = (untuple(mary, 3) ?? handBack()).map(asAtom) as [Atom, Atom, Atom];
  if (index >= length || step === 0 || step > 2 ** 20 || length > 2 ** 32) handBack();
  const bits = Number(step) * 64;
  return [...new BigUint64Array(paddedBytes(bits / 8, cutBits(data, Number(index) * bits, bits)).buffer)];
}

function transposed(mary: Noun, width: Atom): Noun {
  const rows = rowsOf(mary);
  if (typeof width !== "number" || rows[0]!.length % width !== 0) handBack();
  const cells = rows.map((row) => chunked(row, width as number));
  return maryOf(cells[0]!.map((_, column) => cells.flatMap((row) => row[column]!)));
}

export const MARY = lazily(() =>
  [
    [[1n], [2n], [3n]],
    [
      [1n, 2n],
      [3n, 4n],
    ],
    [
      [1n, 2n, 3n, 4n, 5n],
      [0n, 0n, 0n, 0n, PRIME - 1n],
    ],
  ].map(maryOf),
);
const DOOR = at(30, MARY);

export const polynomials = {
  ...nockchainJets(ZEKE, {
    "bpoly-to-list": direct([POLY], (poly) => beltList(coefficients(poly))),
    "bp-is-zero": direct([POLY], (poly) => loobean(!coefficients(poly).some(Boolean))),
    bpadd: onPolys((a, b) => termwise(belts.add, a, b)),
    bpsub: onPolys((a, b) => termwise(belts.subtract, a, b)),
    bpmul: onPolys(times),
    "bp-hadamard": onPolys((a, b) => (a.length === b.length ? termwise(belts.multiply, a, b) : handBack())),
    bpneg: direct([POLY], (poly) => beltPoly(termwise(belts.subtract, [], coefficients(poly)))),
    bpscal: direct([BELT, POLY], (factor, poly) =>
      beltPoly(coefficients(poly).map((term) => belts.multiply(term, asBelt(factor)))),
    ),
    bpdvr: direct([POLY, POLY], (a, b) => divided(coefficients(a), coefficients(b))),
    "mary-to-list": direct([MARY], (mary) => list(rowsOf(mary).map(elementOf))),
    "transpose-bpolys": direct([MARY], (mary) => transposed(mary, 1)),
    "ave/transpose": direct([DOOR, COUNT], transposed),
    "ave/snag": direct([DOOR, COUNT], (mary, index) => elementOf(rowAt(mary, index))),
    "ave/snag-as-bpoly": direct([DOOR, COUNT], (mary, index) => beltPoly(rowAt(mary, index))),
    "ave/swag": direct([DOOR, COUNT, COUNT], (mary, start, count) =>
      maryOf(rowsOf(mary).slice(Number(start), Number(start) + Number(count))),
    ),
    "ave/weld": direct([DOOR, MARY], (a, b) =>
      slot(2, a) === slot(2, b) ? maryOf([...rowsOf(a), ...rowsOf(b).map((row) => row.map(asBelt))]) : undefined,
    ),
    "ave/change-step": direct([DOOR, COUNT], (mary, step) => {
      const [old, length, data] = (untuple(mary, 3) ?? handBack()) as [Noun, Noun, Noun];
      const rows =
        typeof old === "number" && typeof length === "number" && old * length < 2 ** 40
          ? (old * length) / Number(step)
          : Number.NaN;
      return Number.isInteger(rows) ? tuple(step, rows, data) : undefined;
    }),
    "mary-utils/fet": direct([at(30, COUNT), FELT], (step, a) => {
      const words = a === 0 ? [0] : rip(64, a);
      return loobean(
        (words.length === Number(step) + 1 || (step === 1 && words.length === 1)) &&
          words.every((word) => word < PRIME),
      );
    }),
    "mary-utils/lift-elt": direct([at(30, COUNT), BELT], (step, belt) =>
      step === 0 || step > 2 ** 20
        ? undefined
        : elementOf(new Array<bigint>(Number(step)).fill(0n).with(0, asBelt(belt))),
    ),
  }),
  ...nockchainJets(EXTENSION, {
    "bp-ntt": direct([POLY, ROOT], (poly, root) => beltPoly(transformed(belts, coefficients(poly), asBelt(root)))),
    "bp-fft": direct([POLY], (poly) =>
      ((items) => beltPoly(transformed(belts, items, rootOfOrder(items.length))))(coefficients(poly)),
    ),
    "bp-shift": direct([POLY, BELT], (poly, factor) => beltPoly(scaled(belts, coefficients(poly), asBelt(factor)))),
    "bp-coseword": direct([POLY, BELT, ORDER], (poly, offset, order) =>
      beltPoly(onCoset(belts, coefficients(poly), asBelt(offset), order)),
    ),
    "fp-ntt": direct([FELT_POLY, FELT], (poly, root) => feltPoly(transformed(felts, feltsOf(poly), asFelt(root)))),
    coseword: direct([FELT_POLY, FELT, ORDER], (poly, offset, order) =>
      feltPoly(onCoset(felts, feltsOf(poly), asFelt(offset), order)),
    ),
    fpeval: direct([FELT_POLY, FELT], (poly, x) => valueAt(feltsOf(poly), x)),
    "bpeval-lift": direct([POLY, FELT], (poly, x) => valueAt(coefficients(poly).map(felts.fromBelt), x)),
    "init-fpoly": direct([lazily(() => [list(FELT.forChecks!())])], (items) => feltPoly(asList(items).map(asFelt))),
    "lift-to-fpoly": direct([LIST], (items) => feltPoly(asList(items).map((belt) => felts.fromBelt(asBelt(belt))))),
  }),
};
