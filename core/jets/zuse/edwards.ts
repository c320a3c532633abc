import type { EdwardsPoint as Point } from "@noble/curves/abstract/edwards.js";
import { atom, byteLength, fromBytes, toBytes } from "../../noun/atom.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, loobean, NO } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { add } from "../arithmetic.js";
import { fitting, joinBytes, paddedBytes } from "../bytes.js";
import type { Jet } from "../jet.js";
import { allInHoon, at, direct, handBack, inHoon, jets, sinceHoon } from "../jet.js";
import { noble } from "../libraries.js";
import { ATOM, atoms, COUNT } from "../shapes.js";
import { lowBits, shiftRight } from "../shifts.js";

const PRIME = 2n ** 255n - 19n;
const ORDER = 2n ** 252n + 27742317777372353535851937790883648493n;
const LOW_255 = 2n ** 255n - 1n;
const BASE = 0x6666666666666666666666666666666666666666666666666666666666666658n;
/** About the time of one multiplication, in the watchdog's units. */
const WORK = 20_000;

const curve = () => noble.ed25519().ed25519.Point;
const reduced = (scalar: Atom): Atom => atom(BigInt(scalar) % ORDER);
const encode = (point: Point): Atom => fromBytes(point.toBytes());
const hash = (...parts: Uint8Array[]): Atom => fromBytes(noble.sha2().sha512(joinBytes(...parts)));
const word = (a: Atom): Uint8Array => paddedBytes(32, a);
const halves = (a: Atom) => [lowBits(a, 256), lowBits(shiftRight(a, 256), 256)] as const;
const joined = (low: Atom, high: Atom): Atom => fromBytes(joinBytes(word(low), word(high)));

/** Undefined off the curve. The Hoon takes some encodings that the library does not, and those are left to it. */
function tryDecode(a: Atom): Point | undefined {
  const y = BigInt(fitting(32, a)) & LOW_255;
  if (y >= PRIME || (y !== BigInt(a) && (y === 1n || y === PRIME - 1n))) handBack();
  try {
    return curve().fromBytes(word(a));
  } catch {
    return undefined;
  }
}

const decode = (a: Atom): Point => tryDecode(a) ?? handBack();

/** The library takes only scalars below the order of the base, which a point of another order needs more than. */
function times(point: Point, scalar: Atom): Point {
  charge(WORK);
  if (point === curve().BASE) return point.multiplyUnsafe(BigInt(scalar) % ORDER);
  const whole = BigInt(scalar) % (ORDER * 8n);
  return point
    .clearCofactor()
    .multiplyUnsafe(whole >> 3n)
    .add(point.multiplyUnsafe(whole & 7n));
}

const timesBase = (scalar: Atom): Point => times(curve().BASE, scalar);

function keysOf(seed: Atom): [publicKey: Atom, secret: Atom] {
  const [low, high] = halves(hash(word(fitting(32, seed))));
  const scalar = atom((BigInt(low) & (2n ** 254n - 8n)) | (2n ** 254n));
  return [encode(timesBase(scalar)), joined(scalar, high)];
}

/** `shorten` is what becomes of a hash's input. */
function sign(message: Uint8Array, publicKey: Atom, secret: Atom, shorten = (bytes: Uint8Array) => bytes): Atom {
  const [scalar, prefix] = halves(fitting(64, secret));
  const nonce = hash(shorten(joinBytes(word(prefix), message)));
  const commitment = encode(timesBase(nonce));
  const challenge = hash(shorten(joinBytes(word(commitment), word(fitting(32, publicKey)), message)));
  return joined(commitment, reduced(BigInt(challenge) * BigInt(scalar) + BigInt(nonce)));
}

function verify(signature: Atom, message: Uint8Array, publicKey: Atom): Noun {
  const key = byteLength(signature) > 64 || byteLength(publicKey) > 32 ? undefined : tryDecode(publicKey);
  if (key === undefined) return NO;
  const [commitment, response] = halves(signature);
  const challenge = reduced(hash(word(commitment), word(publicKey), message));
  return loobean(commitment === encode(timesBase(response).add(times(key.negate(), challenge))));
}

/** Hoon 140 hashes atoms, which have no zeros at their end. */
const asAtomHolds = (bytes: Uint8Array): Uint8Array => toBytes(fromBytes(bytes));

function verifyAsIn140(signature: Atom, message: Atom, publicKey: Atom): Noun {
  if (byteLength(signature) < 64 || byteLength(publicKey) < 32) return NO;
  const [commitment, response] = halves(signature);
  const [point, key] = [tryDecode(commitment), tryDecode(publicKey)];
  if (point === undefined || key === undefined) return NO;
  const challenge = hash(asAtomHolds(joinBytes(word(commitment), word(publicKey), toBytes(message))));
  return loobean(timesBase(response).equals(point.add(times(key, challenge))));
}

/** The shared secret is a coordinate on the Montgomery curve. The Hoon's ladder sets bit 254 and passes over bit 0. */
function share(point: Point, secret: Atom): Atom {
  const { Fp } = curve();
  const { y } = times(point, (BigInt(secret) & (2n ** 254n - 2n)) | (2n ** 254n)).toAffine();
  return y === 1n || point.isSmallOrder() ? handBack() : atom(Fp.div(Fp.add(1n, y), Fp.sub(1n, y)));
}

const tweak = (scalar: Atom): Atom => lowBits(scalar, 255);
const tweakPublic = (key: Atom, scalar: Atom): Atom => encode(decode(key).add(timesBase(tweak(fitting(32, scalar)))));

function tweakSecret(secret: Atom, scalar: Atom): Atom {
  const [low, high] = halves(fitting(64, secret));
  return joined(reduced(add(low, tweak(fitting(64, scalar)))), hash(word(high), word(scalar)));
}

const POINT = atoms(BASE, 3, 2, 1, 0, BASE + 2n ** 255n);
const SCALAR = atoms(5, 0, 1, 2, 100, ORDER + 3n);

/** Since Hoon 137, a scalar is reduced first. */
const multiplying = (prepare: (scalar: Atom) => Atom): Record<string, Jet> => ({
  scalarmult: direct([SCALAR, POINT], (scalar, point) => encode(times(decode(point), prepare(scalar)))),
  "add-scalarmult-scalarmult-base": direct([SCALAR, POINT, SCALAR], (a, point, b) =>
    encode(times(decode(point), prepare(a)).add(timesBase(b))),
  ),
  "add-double-scalarmult": direct([SCALAR, POINT, SCALAR, POINT], (a, first, b, second) =>
    encode(times(decode(first), prepare(a)).add(times(decode(second), prepare(b)))),
  ),
});

const OLD: Record<string, Jet> = {
  ...multiplying((scalar) => scalar),
  sign: direct([ATOM, ATOM], (message, seed) => sign(toBytes(message), ...keysOf(seed), asAtomHolds)),
  veri: direct([ATOM, ATOM, POINT], verifyAsIn140),
  // It takes the key's sign for a part of its y.
  shar: direct([POINT, ATOM], (key, seed) => share(decode(atom(BigInt(key) % PRIME)), keysOf(seed)[1])),
};

const NEW: Record<string, Jet> = {
  ...multiplying(reduced),
  sign: direct([ATOM, ATOM], (message, seed) => sign(toBytes(message), ...keysOf(seed))),
  veri: direct([ATOM, ATOM, POINT], (signature, message, key) => verify(signature, toBytes(message), key)),
  shar: direct([POINT, ATOM], (key, seed) => share(decode(key), keysOf(seed)[1])),
};

export const edwards = jets("coed/ed", {
  ...Object.fromEntries(
    Object.keys(OLD).map((name) => [name, [inHoon(140, 140, OLD[name]!), sinceHoon(137, NEW[name]!)]]),
  ),
  "point-add": direct([POINT, POINT], (a, b) => encode(decode(a).add(decode(b)))),
  "scalarmult-base": direct([SCALAR], (scalar) => encode(timesBase(scalar))),
  puck: direct([ATOM], (seed) => keysOf(seed)[0]),
  ...allInHoon(137, 0, {
    recs: direct([ATOM], reduced),
    smac: direct([ATOM, ATOM, ATOM], (a, b, c) => reduced(BigInt(a) * BigInt(b) + BigInt(c))),
    "point-neg": direct([POINT], (point) => encode(decode(point).negate())),
    scap: direct([POINT, SCALAR], tweakPublic),
    scas: direct([ATOM, ATOM], tweakSecret),
    scad: direct(
      [POINT, ATOM, SCALAR],
      (key, secret, scalar) => new Cell(tweakPublic(key, scalar), tweakSecret(secret, scalar)),
    ),
    luck: direct([ATOM], (seed) => new Cell(...keysOf(seed))),
    slar: direct([POINT, ATOM], (key, secret) => share(decode(key), fitting(64, secret))),
    "sign-raw": direct([ATOM, ATOM, ATOM], (message, key, secret) => sign(toBytes(message), key, secret)),
    "sign-octs": direct([at(24, COUNT), at(25, ATOM), at(13, ATOM)], (length, message, seed) =>
      sign(paddedBytes(length, message), ...keysOf(seed)),
    ),
    "sign-octs-raw": direct([at(24, COUNT), at(25, ATOM), at(26, ATOM), at(27, ATOM)], (length, message, key, secret) =>
      sign(paddedBytes(length, message), key, secret),
    ),
    "veri-octs": direct([at(12, ATOM), at(52, COUNT), at(53, ATOM), at(27, POINT)], (signature, length, message, key) =>
      verify(signature, paddedBytes(length, message), key),
    ),
  }),
});
