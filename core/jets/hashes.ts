import { byteLength, cord, fromBytes, toBytes } from "../noun/atom.js";
import type { Atom } from "../noun/noun.js";
import { charge, reserveBits } from "../watchdog.js";
import { exclusiveOr } from "./bits.js";
import { bigEndian, fromBigEndian, paddedBytes } from "./bytes.js";
import type { Jet } from "./jet.js";
import { at, direct, inHoon, jets, revision, sinceHoon, TRI } from "./jet.js";
import { noble } from "./libraries.js";
import { ATOM, COUNT } from "./shapes.js";
import { lowBits } from "./shifts.js";

const sha256 = (bytes: Uint8Array): Uint8Array => noble.sha2().sha256(bytes);
const hashAtom = (a: Atom): Atom => fromBytes(sha256(toBytes(a)));

export const unpaddedSaltedHash = direct([ATOM, ATOM], (salt, a) => hashAtom(exclusiveOr(salt, hashAtom(a))));

const saltedHash = direct([ATOM, ATOM], (salt, a) =>
  fromBytes(sha256(paddedBytes(Math.max(32, byteLength(salt)), exclusiveOr(salt, hashAtom(a))))),
);

/** `+raw:og`: a chain of salted hashes, 256 bits at a time. */
const randomBits = (salted: Jet): Jet =>
  direct([at(30, ATOM), ATOM], (seed, count) => {
    reserveBits(Number(count));
    const hash = (salt: string, a: Atom) => salted.run(cord(salt), a) as Atom;
    const bytes = new Uint8Array(Math.ceil(Number(count) / 256) * 32);
    let link = hash("og-a", exclusiveOr(count, seed));
    for (let done = 0; done < count; done += 256) {
      charge(100);
      link = hash("og-b", exclusiveOr(Number(count) - done, exclusiveOr(seed, link)));
      bytes.set(toBytes(link), done / 8);
    }
    return lowBits(fromBytes(bytes), Number(count));
  });

export const hashes = jets(TRI, {
  // NockApp's Hoon 138 has no such arm.
  "og/raw": [inHoon(140, 139, randomBits(unpaddedSaltedHash)), sinceHoon(137, randomBits(saltedHash))],
  shax: direct([ATOM], hashAtom),
  shas: revision(2, inHoon(140, 139, unpaddedSaltedHash), sinceHoon(138, saltedHash)),
  shay: direct([COUNT, ATOM], (length, a) => fromBytes(sha256(paddedBytes(length, a)))),
  shal: direct([COUNT, ATOM], (length, a) => fromBytes(noble.sha2().sha512(paddedBytes(length, a)))),
  // Unlike the others, it reads and gives atoms with the most significant byte first.
  "sha/sha1": direct([COUNT, ATOM], (length, a) => fromBigEndian(noble.legacy().sha1(bigEndian(length, a)))),
});
