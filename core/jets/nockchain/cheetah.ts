import { atom } from "../../noun/atom.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { list, loobean, NO, tuple, untuple, YES } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { asAtom, asList, direct, handBack } from "../jet.js";
import { COUNT, lazily, nouns } from "../shapes.js";
import { shapeOf } from "./elements.js";
import { asBelt, asTuple, EXTENSION, extension, nockchainJets, PRIME } from "./field.js";
import { hashAny } from "./tip5.js";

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

function scaled(scalar: Atom, point: Point): Point {
  let [total, power]: Point[] = [undefined, point];
  for (const bit of [...scalar.toString(2)].reverse())
    [total, power] = [bit === "1" ? sum(total, power) : total, sum(power, power)];
  return total;
}

const coordinate = (noun: Noun): bigint[] => (untuple(noun, 6) ?? handBack()).map(asBelt);
const finitePoint = (x: Noun, y: Noun, isInfinite: Noun): Point =>
  isInfinite === NO ? [coordinate(x), coordinate(y)] : handBack();
const asNoun = (point: Point): Noun =>
  point ? tuple(asTuple(point[0]), asTuple(point[1]), NO) : tuple(asTuple(field.zero), asTuple(field.one), YES);

const ORDER = 0x7af2599b3b3f22d0563fbf0f990a37b5327aa72330157722d443623eaed4accfn;
const GENERATOR: Point = [
  [
    2754611494552410273n,
    8599518745794843693n,
    10526511002404673680n,
    4830863958577994148n,
    375185138577093320n,
    12938930721685970739n,
  ],
  [
    15384029202802550068n,
    2774812795997841935n,
    14375303400746062753n,
    10708493419890101954n,
    13187678623570541764n,
    9990732138772505951n,
  ],
];
const ROUNDS = 7;

/** Schnorr's challenge: the first four belts of a hash, as one number. */
function challengeFor(commitment: Point, key: Point, message: Noun): bigint {
  const hashed = [...(commitment ?? handBack()).flat(), ...key!.flat(), ...shapeOf(message).leaves.map(asBelt)];
  const digest = hashAny(ROUNDS, hashed).slice(0, 4);
  return digest.reduceRight((total, belt) => total * PRIME + belt) % ORDER;
}

function isSigned(item: Noun): boolean {
  const [keyNoun, message, ...numbers] = (untuple(item, 4) ?? handBack()) as [Noun, Noun, Noun, Noun];
  const [challenge, response] = numbers.map(asAtom) as [Atom, Atom];
  if (challenge === 0 || challenge >= ORDER || response === 0 || response >= ORDER) return false;
  const key = finitePoint(...((untuple(keyNoun, 3) ?? handBack()) as [Noun, Noun, Noun]));
  const taken = scaled(challenge, key);
  const commitment = sum(scaled(response, GENERATOR), taken && [taken[0], subtract(field.zero, taken[1])]);
  return challengeFor(commitment, key, message) === BigInt(challenge);
}

/** Batches with good signatures, and with a bad one. */
function signedBatches(): Noun[] {
  const signed = (secret: number, nonce: number, message: Noun, fault = 0n): Noun => {
    const key = scaled(secret, GENERATOR);
    const challenge = challengeFor(scaled(nonce, GENERATOR), key, message);
    return tuple(
      asNoun(key),
      message,
      atom(challenge),
      atom((BigInt(nonce) + challenge * BigInt(secret) + fault) % ORDER),
    );
  };
  const [first, second] = [signed(7, 11, tuple(1, 2, 3, 4, 5)), signed(2 ** 40, 3, tuple(0, 0, 0, 0, 9))];
  const outOfRange = tuple(asNoun(GENERATOR), tuple(1, 2, 3, 4, 5), 1, ORDER);
  return [[first], [first, second], [first, signed(7, 11, tuple(1, 2, 3, 4, 5), 1n)], [outOfRange], []].map((batch) =>
    list(batch),
  );
}

const COORDINATE = nouns(tuple(1, 2, 3, 4, 5, 6), tuple(9, 0, 0, 0, 0, 1));

export const cheetah = nockchainJets(`${EXTENSION}/misc-lib/cheetah`, {
  "curve/affine/ch-scal": direct([COUNT, COORDINATE, COORDINATE, nouns(NO)], (scalar, x, y, isInfinite) =>
    asNoun(scaled(scalar, finitePoint(x, y, isInfinite))),
  ),
  "schnorr/affine/batch-verify": direct([lazily(signedBatches)], (batch) => loobean(asList(batch).every(isSigned))),
});
