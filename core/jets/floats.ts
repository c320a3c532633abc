import { atom, bitLength, cord } from "../noun/atom.js";
import type { Atom, Noun } from "../noun/noun.js";
import { loobean } from "../noun/noun.js";
import { squareRoot } from "./arithmetic.js";
import type { Family } from "./jet.js";
import { at, direct, handBack, labelled, TRI } from "./jet.js";
import { lazyAtoms, nouns } from "./shapes.js";

const [NEAREST, UP, DOWN, TO_ZERO] = ["n", "u", "d", "z"].map(cord) as [Atom, Atom, Atom, Atom];
const MODE = at(30, nouns(NEAREST, UP, DOWN, TO_ZERO));

/** `digits` times two to the `exponent`. An infinity has no digits. */
interface Real {
  isNegative: boolean;
  digits: bigint | undefined;
  exponent: number;
}

const lengthOf = (digits: bigint): number => bitLength(atom(digits));
const signed = ({ isNegative, digits }: Real, shift: number): bigint =>
  (isNegative ? -digits! : digits!) << BigInt(shift);

/** An IEEE 754 format. Sums and products are worked out exactly, and then rounded once. Undefined is NaN. */
class Format {
  private readonly lowest: number;
  private readonly hidden: bigint;
  private readonly infinity: bigint;
  private readonly sign: bigint;

  constructor(
    exponentBits: number,
    private readonly precision: number,
  ) {
    this.lowest = 2 - 2 ** (exponentBits - 1) - precision;
    this.hidden = 1n << BigInt(precision);
    this.sign = this.hidden << BigInt(exponentBits);
    this.infinity = this.sign - this.hidden;
  }

  read(a: Atom): Real | undefined {
    const size = BigInt(a) & (this.sign - 1n);
    if (size > this.infinity) return undefined;
    const field = Number(size >> BigInt(this.precision));
    const digits = size === this.infinity ? undefined : field === 0 ? size : (size & (this.hidden - 1n)) | this.hidden;
    return { isNegative: (BigInt(a) & this.sign) !== 0n, digits, exponent: this.lowest + Math.max(0, field - 1) };
  }

  /** Unlike the standard, the Hoon overflows to infinity in every mode. */
  write(real: Real | undefined, mode: Noun): Atom {
    if (mode !== NEAREST && mode !== UP && mode !== DOWN && mode !== TO_ZERO) handBack();
    if (real === undefined) return atom(this.infinity | (this.hidden >> 1n));
    const { isNegative, digits, exponent } = real;
    const sign = isNegative ? this.sign : 0n;
    if (!digits) return atom(digits === undefined ? sign | this.infinity : sign);
    const last = Math.max(this.lowest, exponent + lengthOf(digits) - this.precision - 1);
    const dropped = BigInt(last - exponent);
    let kept = digits >> dropped;
    const twiceRest = dropped > 0n ? (digits - (kept << dropped)) * 2n : 0n;
    const isPastHalf = () => twiceRest + (kept & 1n) > 1n << dropped;
    if (twiceRest > 0n && (mode === NEAREST ? isPastHalf() : mode === (isNegative ? DOWN : UP))) kept++;
    const size = (BigInt(last - this.lowest) << BigInt(this.precision)) + kept;
    return atom(sign | (size < this.infinity ? size : this.infinity));
  }

  /** A sum that comes to nothing has the sign that the mode gives it, even by underflow. */
  sum(a: Real | undefined, b: Real | undefined, mode: Noun): Atom {
    if (!a || !b) return this.write(undefined, mode);
    if (a.digits === undefined || b.digits === undefined)
      return this.write(
        a.digits === b.digits && a.isNegative !== b.isNegative ? undefined : a.digits === undefined ? a : b,
        mode,
      );
    if (a.digits === 0n || b.digits === 0n) {
      const isNegative = mode === DOWN ? a.isNegative || b.isNegative : a.isNegative && b.isNegative;
      return this.write(a.digits === b.digits ? { ...a, isNegative } : a.digits === 0n ? b : a, mode);
    }
    const exponent = Math.min(a.exponent, b.exponent);
    const total = signed(a, a.exponent - exponent) + signed(b, b.exponent - exponent);
    const rounded = this.write({ isNegative: total < 0n, digits: total < 0n ? -total : total, exponent }, mode);
    return BigInt(rounded) % this.sign !== 0n ? rounded : mode === DOWN ? atom(this.sign) : 0;
  }

  quotient(a: Real | undefined, b: Real | undefined): Real | undefined {
    if (!a || !b || (a.digits === b.digits && !a.digits)) return undefined;
    const isNegative = a.isNegative !== b.isNegative;
    if (!a.digits || !b.digits)
      return { isNegative, digits: a.digits === 0n || b.digits === undefined ? 0n : undefined, exponent: 0 };
    const shift = this.precision * 2 + 4;
    const scaled = a.digits << BigInt(shift);
    // One more bit stands for any remainder.
    return {
      isNegative,
      digits: ((scaled / b.digits) << 1n) | (scaled % b.digits ? 1n : 0n),
      exponent: a.exponent - b.exponent - shift - 1,
    };
  }

  root(a: Real | undefined): Real | undefined {
    if (!a?.digits || a.isNegative) return a?.isNegative && a.digits !== 0n ? undefined : a;
    const shift = this.precision * 2 + 4 + (a.exponent & 1);
    const { head: root, tail: rest } = squareRoot(atom(a.digits << BigInt(shift)));
    return {
      isNegative: false,
      digits: (BigInt(root as Atom) << 1n) | (rest ? 1n : 0n),
      exponent: (a.exponent - shift) / 2 - 1,
    };
  }

  /** An integer in the order of the floats. */
  rank(a: Atom): bigint | number {
    const size = BigInt(a) & (this.sign - 1n);
    return size > this.infinity ? Number.NaN : BigInt(a) & this.sign ? -size : size;
  }

  edges(): Atom[] {
    const one = (this.sign >> 1n) - this.hidden;
    const sizes = [
      0n,
      1n,
      3n,
      this.hidden - 1n,
      this.hidden,
      one / 2n,
      one - 1n,
      one,
      one + 1n,
      one + this.hidden * 3n + 5n,
      this.infinity - 1n,
      this.infinity,
      this.infinity + 1n,
    ];
    return [...sizes, one - this.hidden * BigInt(this.precision + 1)].flatMap((size) => [
      atom(size),
      atom(size | this.sign),
    ]);
  }
}

function product(a: Real | undefined, b: Real | undefined): Real | undefined {
  if (!a || !b || (!a.digits && !b.digits && a.digits !== b.digits)) return undefined;
  const digits = a.digits === undefined || b.digits === undefined ? undefined : a.digits * b.digits;
  return { isNegative: a.isNegative !== b.isNegative, digits, exponent: a.exponent + b.exponent };
}

function ofSize(door: string, format: Format): Family {
  const FLOAT = lazyAtoms(() => format.edges());
  const binary = (run: (a: Real | undefined, b: Real | undefined, mode: Noun) => Atom) =>
    direct([MODE, FLOAT, FLOAT], (mode, a, b) => run(format.read(a), format.read(b), mode));
  const test = (holds: (a: bigint | number, b: bigint | number) => boolean) =>
    direct([FLOAT, FLOAT], (a, b) => loobean(holds(format.rank(a), format.rank(b))));
  return labelled(`${TRI}/${door}`, {
    add: binary((a, b, mode) => format.sum(a, b, mode)),
    sub: binary((a, b, mode) => format.sum(a, b && { ...b, isNegative: !b.isNegative }, mode)),
    mul: binary((a, b, mode) => format.write(product(a, b), mode)),
    div: binary((a, b, mode) => format.write(format.quotient(a, b), mode)),
    sqt: direct([MODE, FLOAT], (mode, a) => format.write(format.root(format.read(a)), mode)),
    fma: direct([MODE, FLOAT, FLOAT, FLOAT], (mode, a, b, c) =>
      format.sum(product(format.read(a), format.read(b)), format.read(c), mode),
    ),
    lth: test((a, b) => a < b),
    lte: test((a, b) => a <= b),
    equ: test((a, b) => a === b),
    gte: test((a, b) => a >= b),
    gth: test((a, b) => a > b),
  });
}

export const floats = {
  ...ofSize("rh", new Format(5, 10)),
  ...ofSize("rs", new Format(8, 23)),
  ...ofSize("rd", new Format(11, 52)),
  ...ofSize("rq", new Format(15, 112)),
};
