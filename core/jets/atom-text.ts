import { render, tryParse } from "@urbit/aura";
import { grouped } from "../format.js";
import { atom, bitLength, cord, cordText, toBytes } from "../noun/atom.js";
import { type Atom, Cell, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { direct, jets, QUA } from "./jet.js";
import { ATOM } from "./shapes.js";

/** The auras on which the library and every Hoon agree. The rest are left to the Nock. */
const AURAS = new Map((["ud", "ux", "ub", "uv", "uw", "p"] as const).map((aura) => [cord(aura), aura]));
const AURA: typeof ATOM = { isAtom: true, examples: [...AURAS.keys()] };
const TEXT: typeof ATOM = { isAtom: true, examples: ["12", "0x1f", "0b101", "0v1a", "0w-", "~zod", "1.000"].map(cord) };
/** The library takes quadratic time on long atoms. */
const MOST_BITS = 4096;

function print(auraAtom: Atom, value: Atom): string | undefined {
  const aura = AURAS.get(auraAtom);
  if (aura === "ud") return grouped(value, ".");
  return aura && bitLength(value) <= (aura === "p" ? 128 : MOST_BITS) ? render(aura, BigInt(value)) : undefined;
}

/** Answers only for text that is exactly how its value prints. Hoon has the last word on anything else. */
function read(auraAtom: Atom, text: Atom): Noun | undefined {
  const aura = AURAS.get(auraAtom);
  const value = aura && bitLength(text) <= MOST_BITS ? tryParse(aura, cordText(text)) : null;
  return value !== null && print(auraAtom, atom(value)) === cordText(text) ? new Cell(0, atom(value)) : undefined;
}

function trip(text: Atom): Noun {
  const bytes = toBytes(text);
  return bytes.reduceRight<Noun>((rest, byte) => {
    charge(1);
    return new Cell(byte, rest);
  }, 0);
}

function printWith(convert: (text: Atom) => Noun) {
  return direct([AURA, ATOM], (aura, value) => {
    const text = print(aura, value);
    return text === undefined ? undefined : convert(cord(text));
  });
}

export const atomText = jets(QUA, {
  trip: direct([ATOM], trip),
  scot: printWith((text) => text),
  scow: printWith(trip),
  slaw: direct([AURA, TEXT], read),
});
