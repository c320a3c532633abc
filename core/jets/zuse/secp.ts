import { atom } from "../../noun/atom.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, loobean, tuple } from "../../noun/noun.js";
import { charge } from "../../watchdog.js";
import { bigEndian, fitting, fromBigEndian, joinBytes } from "../bytes.js";
import { direct, handBack, jets } from "../jet.js";
import { noble } from "../libraries.js";
import { ATOM, atoms } from "../shapes.js";
import { lowBits, shiftRight } from "../shifts.js";

const ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
/** About the time of one multiplication, in the watchdog's units. */
const WORK = 20_000;

const word = (a: Atom): Uint8Array => bigEndian(32, fitting(32, a));
const inOrder = (a: Atom): bigint => (a > 0 && a < ORDER ? BigInt(a) : handBack());

function curve() {
  charge(WORK);
  return noble.secp256k1().secp256k1.Point;
}

/** The first nonce of RFC 6979, but that the Hoon measures each message as an atom, and so drops zeros at its front. */
function nonceFor(hash: Atom, key: Atom): Atom {
  const mac = (secret: Uint8Array, bytes: Uint8Array): Uint8Array =>
    noble.hmac().hmac(noble.sha2().sha256, secret, bytes);
  let [secret, value]: [Uint8Array, Uint8Array] = [new Uint8Array(32), new Uint8Array(32).fill(1)];
  for (const round of [0, 1]) {
    const message = joinBytes(value, [round], word(inOrder(key)), word(hash));
    secret = mac(secret, message.subarray(message.findIndex(Boolean)));
    value = mac(secret, value);
  }
  return fromBigEndian(mac(secret, value));
}

function sign(hash: Atom, key: Atom): Noun {
  const { BASE, Fn } = curve();
  const nonce = inOrder(nonceFor(hash, key));
  const { x, y } = BASE.multiply(nonce).toAffine();
  const s = inOrder(Fn.div(Fn.create(BigInt(hash) + inOrder(x) * BigInt(key)), nonce));
  const isHigh = s * 2n >= ORDER;
  return tuple(Number(y & 1n) ^ Number(isHigh), atom(x), atom(isHigh ? ORDER - s : s));
}

function recover(hash: Atom, parity: Atom, r: Atom, s: Atom): Noun | undefined {
  if (parity > 1) return undefined;
  const [message, signature] = [word(inOrder(hash)), joinBytes([Number(parity)], word(inOrder(r)), word(inOrder(s)))];
  const points = curve();
  try {
    const { x, y } = points.fromBytes(
      noble.secp256k1().secp256k1.recoverPublicKey(signature, message, { prehash: false }),
    );
    return new Cell(atom(x), atom(y));
  } catch {
    return undefined;
  }
}

export const secp = jets("secp/secp256k1", {
  make: direct([ATOM, ATOM], nonceFor),
  sign: direct([ATOM, ATOM], sign),
  reco: direct([ATOM, atoms(0, 1), atoms(1, 2, 3, 5), ATOM], recover),
  "schnorr/sosi": direct([ATOM, ATOM, ATOM], (key, message, extra) => {
    charge(WORK);
    return fromBigEndian(noble.secp256k1().schnorr.sign(word(message), word(inOrder(key)), word(extra)));
  }),
  "schnorr/sove": direct([atoms(1, 2, 5), ATOM, atoms(2n ** 256n + 9n, 2n ** 300n + 1n)], (key, message, signature) => {
    charge(WORK);
    // The library refuses a half that is 0 before the Hoon would.
    if (lowBits(signature, 256) === 0 || shiftRight(signature, 256) === 0) return undefined;
    return loobean(noble.secp256k1().schnorr.verify(bigEndian(64, fitting(64, signature)), word(message), word(key)));
  }),
});
