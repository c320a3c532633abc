import { atom, bitLength, cord } from "../noun/atom.js";
import { slot } from "../noun/axis.js";
import type { Atom, Noun } from "../noun/noun.js";
import { Cell, NO, tuple, YES } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { asLoobean, at, direct, handBack, labelled, TRI } from "./jet.js";
import { ATOM, atoms, lazily, nouns } from "./shapes.js";

const [FINITE, INFINITE, FLUSHES, DENORMALS] = ["f", "i", "f", "d"].map(cord) as [Atom, Atom, Atom, Atom];
const UNBOUNDED = INFINITE;
const WAYS = ["fl", "ce", "sm", "lg", "ne", "na", "nt"] as const;
/** Far past the largest format, and short of what would take long to print. */
const LARGEST = 100_000;

/** What `+fl` is set to: its precision, the range of its exponents, and what it does below that range. */
interface Setting {
  precision: number;
  lowest: number;
  highest: number;
  small: Noun;
}

const bounded = (noun: Noun | undefined): number => (typeof noun === "number" && noun < LARGEST ? noun : handBack());
const fromSigned = (noun: Noun | undefined): number =>
  bounded(noun) % 2 === 0 ? bounded(noun) / 2 : -(bounded(noun) + 1) / 2;
const toSigned = (value: number): number => (value >= 0 ? Math.abs(value) * 2 : -value * 2 - 1);
const lengthOf = (digits: bigint): number => bitLength(atom(digits));

function settingIn(door: Noun): Setting {
  const [precision, lowest, small] = [bounded(slot(4, door)), fromSigned(slot(10, door)), slot(7, door)];
  if (precision < 2 || (small !== FLUSHES && small !== DENORMALS && small !== UNBOUNDED)) handBack();
  return { precision, lowest, highest: lowest + bounded(slot(11, door)), small };
}

/** Gives the digits their full precision, as far as the lowest exponent allows. */
function widened({ precision, lowest, small }: Setting, exponent: number, digits: bigint): [number, bigint] {
  const shift = Math.max(
    0,
    Math.min(precision - lengthOf(digits), small === UNBOUNDED ? precision : exponent - lowest),
  );
  return [exponent - shift, digits << BigInt(shift)];
}

/** `+lug`: to the floor, the ceiling, the next smaller or larger, or the nearest with a tie to even, away or to zero. */
function round(door: Noun, wayAtom: Noun, givenExponent: Atom, given: Atom, exactness: Noun): Noun | undefined {
  const setting = settingIn(door);
  const { precision, lowest, highest, small } = setting;
  const [way, isExact] = [WAYS.find((each) => cord(each) === wayAtom), asLoobean(exactness)];
  if (way === undefined || given === 0 || (!isExact && bitLength(given) <= precision)) return undefined;
  const dropped = Math.max(
    0,
    bitLength(given) - precision,
    small === UNBOUNDED ? 0 : lowest - fromSigned(givenExponent),
  );
  const [rest, half] = [BigInt.asUintN(dropped, BigInt(given)), 1n << BigInt(Math.max(0, dropped - 1))];
  let [exponent, digits] = [fromSigned(givenExponent) + dropped, BigInt(given) >> BigInt(dropped)];
  if (digits > 0n) [exponent, digits] = widened(setting, exponent, digits);
  const isWhole = rest === 0n && isExact;
  const isPastHalf =
    rest > half || (rest === half && (!isExact || way === "na" || (way === "ne" && digits % 2n === 1n)));
  if (way === "lg" || (way === "ce" ? !isWhole : way[0] === "n" && isPastHalf)) digits++;
  else if (way === "sm" && isWhole) {
    const hasRoom = (exponent !== lowest || small === UNBOUNDED) && lengthOf(digits * 2n - 1n) <= precision;
    [exponent, digits] = hasRoom ? [exponent - 1, digits * 2n - 1n] : [exponent, digits - 1n];
  }
  if (lengthOf(digits) > precision) [exponent, digits] = [exponent + 1, digits >> 1n];
  if (digits > 0n && small !== UNBOUNDED && exponent > highest) return new Cell(INFINITE, YES);
  const isZero = digits === 0n || (small === FLUSHES && lengthOf(digits) !== precision);
  return isZero ? tuple(FINITE, YES, 0, 0) : tuple(FINITE, YES, toSigned(exponent), atom(digits));
}

/** `+drg`: Steele and White's shortest decimal, as `[exponent digits]`. */
function shortestDecimal(door: Noun, givenExponent: Atom, given: Atom): Noun | undefined {
  const setting = settingIn(door);
  if (given === 0 || bitLength(given) > LARGEST) return undefined;
  const [exponent, digits] = widened(setting, fromSigned(givenExponent), BigInt(given));
  // The float below a power of two is half as far away as the one above.
  const isUneven =
    digits === 1n << BigInt(setting.precision - 1) && (exponent !== setting.lowest || setting.small === UNBOUNDED);
  const stretch = isUneven ? 2n : 1n;
  let below = 1n << BigInt(Math.max(0, exponent));
  let [above, rest, scale] = [below * stretch, digits * below * stretch, stretch << BigInt(Math.max(0, -exponent))];
  let power = 0;
  const nextPlace = () => {
    charge(8);
    [power, rest, below, above] = [power - 1, rest * 10n, below * 10n, above * 10n];
  };
  for (const tenth = (scale + 9n) / 10n; rest < tenth; ) nextPlace();
  for (; rest * 2n + above >= scale * 2n; power++) scale *= 10n;
  for (let decimal = 0n; ; ) {
    nextPlace();
    [decimal, rest] = [decimal * 10n + rest / scale, rest % scale];
    const [isLow, isHigh] = [rest * 2n < below, rest * 2n + above > scale * 2n];
    if (isLow || isHigh)
      return new Cell(toSigned(power), atom(isHigh && (!isLow || rest * 2n > scale) ? decimal + 1n : decimal));
  }
}

const DOOR = at(
  30,
  lazily(() =>
    [DENORMALS, FLUSHES, UNBOUNDED].flatMap((small) => [
      tuple(tuple(11, 47, 29), cord("n"), small),
      tuple(tuple(3, 3, 4), cord("z"), small),
    ]),
  ),
);
const EXPONENT = atoms(0, 1, 2, 3, 7, 12, 47, 49, 60);

export const floatRounding = labelled(`${TRI}/cofl`, {
  lug: direct(
    [
      DOOR,
      at(
        12,
        lazily(() => WAYS.map(cord)),
      ),
      at(52, EXPONENT),
      at(53, ATOM),
      at(27, nouns(YES, NO)),
    ],
    round,
  ),
  drg: direct([DOOR, EXPONENT, ATOM], shortestDecimal),
});
