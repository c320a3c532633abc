import type { Noun } from "../../noun/noun.js";
import { NO, tuple, untuple, YES } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { direct, handBack } from "../jet.js";
import { COUNT, nouns } from "../shapes.js";
import { asBelt, asTuple, EXTENSION, extension, nockchainJets } from "./field.js";

/** The curve is y^2 = x^3 + x + b, over the field where x^6 is 7. */
const field = extension([7n, 0n, 0n, 0n, 0n, 0n]);
const { add, subtract, multiply, equals } = field;

/** Undefined is the point at infinity. */
type Point = [x: bigint[], y: bigint[]] | undefined;

function sum(a: Point, b: Point): Point {
  if (!a || !b) return a ?? b;
  charge(2000);
  const isSame = equals(a[0], b[0]);
  if (isSame && equals(add(a[1], b[1]), field.zero)) return undefined;
  if (isSame && !equals(a[1], b[1])) handBack();
  const rise = isSame ? add(multiply(field.fromBelt(3n), multiply(a[0], a[0])), field.one) : subtract(a[1], b[1]);
  const slope = multiply(rise, field.inverse(isSame ? add(a[1], a[1]) : subtract(a[0], b[0])));
  const x = subtract(multiply(slope, slope), add(a[0], b[0]));
  return [x, subtract(multiply(slope, subtract(a[0], x)), a[1])];
}

const coordinate = (noun: Noun): bigint[] => (untuple(noun, 6) ?? handBack()).map(asBelt);
const COORDINATE = nouns(tuple(1, 2, 3, 4, 5, 6), tuple(9, 0, 0, 0, 0, 1));

export const cheetah = nockchainJets(`${EXTENSION}/misc-lib/cheetah/curve/affine`, {
  "ch-scal": direct([COUNT, COORDINATE, COORDINATE, nouns(NO)], (scalar, x, y, isInfinite) => {
    let [total, power]: Point[] = [undefined, isInfinite === NO ? [coordinate(x), coordinate(y)] : handBack()];
    for (const bit of [...scalar.toString(2)].reverse())
      [total, power] = [bit === "1" ? sum(total, power) : total, sum(power, power)];
    return total
      ? tuple(asTuple(total[0]), asTuple(total[1]), NO)
      : tuple(asTuple(field.zero), asTuple(field.one), YES);
  }),
});
