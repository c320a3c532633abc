import { ripemd160 } from "@noble/hashes/legacy.js";
import { scrypt } from "@noble/hashes/scrypt.js";
import { byteLength, fromBytes, toBytes } from "../noun/atom.js";
import type { Atom, Noun } from "../noun/noun.js";
import { list } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { paddedBytes } from "./hashes.js";
import type { Family, Jet } from "./jet.js";
import { direct, HEX, handBack, jets, OLDEST_HOON, sinceHoon } from "./jet.js";
import { ATOM, atoms, COUNT } from "./shapes.js";

const NEWLINE = 10;
/** The most that the Hoon allows itself. */
const SCRYPT_BYTES = 2 ** 30;
const LONGEST_KEY = 2 ** 20;

function derive(password: Uint8Array, salt: Uint8Array, ...numbers: Atom[]): Atom {
  const [N = 0, r = 0, p = 0, dkLen = 0] = numbers.map(Number);
  const bytes = 128 * r * (N + p - 1);
  if (N < 2 || !Number.isInteger(Math.log2(N)) || r * p * dkLen === 0 || bytes > SCRYPT_BYTES || dkLen > LONGEST_KEY)
    handBack();
  charge(N * r * p * 64);
  return fromBytes(
    scrypt(password, salt, { N, r, p, dkLen, maxmem: SCRYPT_BYTES * 2, onProgress: () => charge(N * r) }),
  );
}

function lines(text: Atom): Noun {
  const bytes = toBytes(text);
  const found: Atom[] = [];
  for (let start = 0; start < bytes.length; ) {
    const newline = bytes.indexOf(NEWLINE, start);
    const end = newline < 0 ? bytes.length : newline;
    found.push(fromBytes(bytes.subarray(start, end)));
    start = end + 1;
  }
  charge(bytes.length);
  return list(found);
}

const COSTS = [atoms(2, 4), atoms(1), atoms(1, 2), ATOM] as const;

/** None of these is ever inferred from its name. */
const underZuse = (family: Record<string, Jet>): Family =>
  jets(HEX, Object.fromEntries(Object.entries(family).map(([name, jet]) => [name, sinceHoon(OLDEST_HOON, jet)])));

export const zuseJets = underZuse({
  leer: {
    ...direct([ATOM], lines),
    mends: "this kernel's +to-wain gives an empty line after a last newline, against Urbit's own test",
  },
  "scr/hsh": direct([ATOM, ATOM, ...COSTS], (password, salt, ...costs) =>
    derive(toBytes(password), toBytes(salt), ...costs),
  ),
  "scr/hsl": direct([ATOM, COUNT, ATOM, COUNT, ...COSTS], (password, length, salt, saltLength, ...costs) =>
    derive(paddedBytes(length, password), paddedBytes(saltLength, salt), ...costs),
  ),
  "ripemd/ripemd160": direct([COUNT, ATOM], (length, a) =>
    byteLength(a) > length ? handBack() : fromBytes(ripemd160(paddedBytes(length, a).reverse()).reverse()),
  ),
});
