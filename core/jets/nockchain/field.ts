import { atom, bitLength, fromBytes, toBytes } from "../../noun/atom.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { isAtom, list } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import type { Family, Jet } from "../jet.js";
import { allInHoon, handBack, jets, PEN } from "../jet.js";
import { atoms, lazyAtoms } from "../shapes.js";

/** The base field's prime, 2^64 - 2^32 + 1. Its elements are belts. */
export const PRIME = 0xffffffff00000001n;
/** 2^64 and its inverse, by which a belt goes to Montgomery's form and back. */
export const RADIX = 0xffffffffn;
const RADIX_INVERSE = 0xfffffffe00000001n;
const ROOT_OF_ORDER_2_32 = 0x185629dcda58878cn;

/** What the polynomials need of a field. */
export interface Field<Element> {
  zero: Element;
  one: Element;
  add(a: Element, b: Element): Element;
  subtract(a: Element, b: Element): Element;
  multiply(a: Element, b: Element): Element;
  equals(a: Element, b: Element): boolean;
  fromBelt(belt: bigint): Element;
}

export const asBelt = (noun: Noun | undefined): bigint => (isAtom(noun) && noun < PRIME ? BigInt(noun) : handBack());
export const asTuple = (words: bigint[]): Noun => list(words.slice(0, -1).map(atom), atom(words.at(-1)!));
export const beltList = (belts: readonly bigint[]): Noun => list(belts.map(atom));

export const belts: Field<bigint> = {
  zero: 0n,
  one: 1n,
  add: (a, b) => (a + b) % PRIME,
  subtract: (a, b) => (a >= b ? a - b : a + PRIME - b),
  multiply: (a, b) => (a * b) % PRIME,
  equals: (a, b) => a === b,
  fromBelt: (belt) => belt,
};

export const montify = (belt: bigint): bigint => belts.multiply(belt, RADIX);
export const unmontify = (melt: bigint): bigint => belts.multiply(melt, RADIX_INVERSE);

export function raised<Element>({ one, multiply }: Field<Element>, base: Element, exponent: Atom): Element {
  let power = one;
  for (const bit of exponent.toString(2)) {
    charge(8);
    power = bit === "1" ? multiply(multiply(power, power), base) : multiply(power, power);
  }
  return power;
}

export const beltInverse = (belt: bigint): bigint => (belt === 0n ? handBack() : raised(belts, belt, PRIME - 2n));

export function rootOfOrder(order: Atom): bigint {
  const bits = bitLength(order) - 1;
  return bits <= 32 && order === 2 ** bits ? raised(belts, ROOT_OF_ORDER_2_32, 2 ** (32 - bits)) : handBack();
}

export const trimmed = (items: bigint[]): bigint[] => items.slice(0, Math.max(0, items.findLastIndex(Boolean)) + 1);

/**
 * The Hoon inverts by Euclid's method, and its division loses a quotient's last terms if they are 0. An element that
 * meets one is left to it. Scaling in place of dividing keeps the zeros where they are.
 */
function requireFullQuotients(first: bigint[], second: bigint[]): void {
  for (let [rest, divisor] = [first, trimmed(second)]; divisor.length > 1; [rest, divisor] = [divisor, trimmed(rest)]) {
    while (rest.length >= divisor.length) {
      const [top, start] = [rest.at(-1)!, rest.length - divisor.length];
      if (start === 0 && top === 0n) handBack();
      const cleared = (term: bigint, index: number) =>
        term * divisor.at(-1)! + (PRIME - top) * (divisor[index - start] ?? 0n);
      rest = rest.slice(0, -1).map((term, index) => cleared(term, index) % PRIME);
    }
  }
}

/** Polynomials of belts, where the next power past their length is the polynomial `wrapped`. */
export function extension(wrapped: bigint[]): Field<bigint[]> & { inverse(a: bigint[]): bigint[] } {
  const degree = wrapped.length;
  const fromBelt = (belt: bigint) => wrapped.map((_, index) => (index === 0 ? belt : 0n));
  function multiply(a: bigint[], b: bigint[]): bigint[] {
    const terms = new Array<bigint>(degree * 2 - 1).fill(0n);
    for (let i = 0; i < degree; i++) for (let j = 0; j < degree; j++) terms[i + j]! += a[i]! * b[j]!;
    while (terms.length > degree) {
      const top = terms.pop()!;
      for (let i = 0; i < degree; i++) if (wrapped[i]) terms[terms.length - degree + i]! += top * wrapped[i]!;
    }
    return terms.map((term) => term % PRIME);
  }
  let powersOfX: bigint[][] | undefined;
  /** The element to the power of the prime, which is linear in its coefficients. */
  function conjugate(a: bigint[]): bigint[] {
    powersOfX ??= wrapped.map((_, index) => raised(field, raised(field, fromBelt(0n).with(1, 1n), PRIME), index));
    return a.map((_, place) => powersOfX!.reduce((sum, power, index) => sum + power[place]! * a[index]!, 0n) % PRIME);
  }
  const field = {
    zero: fromBelt(0n),
    one: fromBelt(1n),
    add: (a: bigint[], b: bigint[]) => a.map((belt, index) => belts.add(belt, b[index]!)),
    subtract: (a: bigint[], b: bigint[]) => a.map((belt, index) => belts.subtract(belt, b[index]!)),
    multiply,
    equals: (a: bigint[], b: bigint[]) => a.every((belt, index) => belt === b[index]),
    fromBelt,
    /** The product of all an element's conjugates is a belt. */
    inverse(a: bigint[]): bigint[] {
      requireFullQuotients([...wrapped.map((term) => belts.subtract(0n, term)), 1n], a);
      let [others, next] = [fromBelt(1n), a];
      for (let count = 1; count < degree; count++) {
        next = conjugate(next);
        others = multiply(others, next);
      }
      return multiply(others, fromBelt(beltInverse(multiply(a, others)[0]!)));
    },
  };
  return field;
}

/** An array's words, under the 1 that marks its end. */
export function wordsOf(data: Noun | undefined, count: Noun | undefined): bigint[] {
  const bytes = toBytes(isAtom(data) ? data : handBack());
  if (typeof count !== "number" || bytes.length !== count * 8 + 1 || bytes.at(-1) !== 1) handBack();
  charge(bytes.length);
  return [...new BigUint64Array(bytes.buffer, 0, count as number)];
}

export const packed = (words: readonly bigint[]): Atom =>
  fromBytes(new Uint8Array(BigUint64Array.from([...words, 1n]).buffer));

/** Elements of the cubic extension, where x^3 is x - 1. */
export const felts = extension([PRIME - 1n, 1n, 0n]);
export const asFelt = (noun: Noun): bigint[] => wordsOf(noun, 3).map(asBelt);

export const BELT = atoms(0, 1, 2, 7, 2 ** 32, 2 ** 48, PRIME - 1n, PRIME);
export const FELT = lazyAtoms(() =>
  [felts.one, felts.zero, felts.fromBelt(PRIME - 1n), [5n, PRIME - 2n, 9n]].map(packed),
);
export const ZEKE = `${PEN}/zeke`;
export const EXTENSION = `${ZEKE}/ext-field`;

/** NockApps run on Hoon 138 alone. */
export const nockchainJets = (path: string, family: Record<string, Jet>): Family =>
  jets(path, allInHoon(138, 138, family));
