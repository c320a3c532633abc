import { sha1 } from "@noble/hashes/legacy.js";
import { sha256, sha512 } from "@noble/hashes/sha2.js";
import { byteLength, fromBytes, toBytes } from "../noun/atom.js";
import type { Atom } from "../noun/noun.js";
import { reserveBits } from "../watchdog.js";
import { exclusiveOr } from "./bits.js";
import { direct, inHoon, jets, revision, sinceHoon, TRI } from "./jet.js";
import { ATOM, COUNT } from "./shapes.js";

/** Exactly `length` bytes of an atom, cut or padded with zeros. */
export function paddedBytes(length: Atom, a: Atom): Uint8Array {
  reserveBits(Number(length) * 8);
  const bytes = new Uint8Array(Number(length));
  bytes.set(toBytes(a).subarray(0, bytes.length));
  return bytes;
}

const hashAtom = (a: Atom): Atom => fromBytes(sha256(toBytes(a)));

export const unpaddedSaltedHash = direct([ATOM, ATOM], (salt, a) => hashAtom(exclusiveOr(salt, hashAtom(a))));

const saltedHash = direct([ATOM, ATOM], (salt, a) =>
  fromBytes(sha256(paddedBytes(Math.max(32, byteLength(salt)), exclusiveOr(salt, hashAtom(a))))),
);

export const hashes = jets(TRI, {
  shax: direct([ATOM], hashAtom),
  shas: revision(2, inHoon(140, 139, unpaddedSaltedHash), sinceHoon(138, saltedHash)),
  shay: direct([COUNT, ATOM], (length, a) => fromBytes(sha256(paddedBytes(length, a)))),
  shal: direct([COUNT, ATOM], (length, a) => fromBytes(sha512(paddedBytes(length, a)))),
  // Unlike the others, it reads and gives atoms with the most significant byte first.
  "sha/sha1": direct([COUNT, ATOM], (length, a) => fromBytes(sha1(paddedBytes(length, a).reverse()).reverse())),
});
