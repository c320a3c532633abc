import { render, tryParse } from "@urbit/aura";
import { grouped } from "../format.js";
import { atom, bitLength, cord, cordText, fromBytes, toBytes } from "../noun/atom.js";
import { type Atom, Cell, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";
import { dateIn, dateText } from "./dates.js";
import type { Family, Jet, Parameter } from "./jet.js";
import { direct, inHoon, jets, QUA, revision, sinceHoon } from "./jet.js";
import { ATOM } from "./shapes.js";

/** The auras on which the library and every Hoon agree. The rest are left to the Nock. */
const AURAS = new Map((["ud", "ux", "ub", "uv", "uw", "p"] as const).map((aura) => [cord(aura), aura]));
const AURA: typeof ATOM = { isAtom: true, examples: [...AURAS.keys()] };
const TEXT: typeof ATOM = { isAtom: true, examples: ["12", "0x1f", "0b101", "0v1a", "0w-", "~zod", "1.000"].map(cord) };
/** The library takes quadratic time on long atoms. */
const MOST_BITS = 4096;

type Printer = (aura: Atom, value: Atom) => string | undefined;

function printNumber(auraAtom: Atom, value: Atom): string | undefined {
  const aura = AURAS.get(auraAtom);
  if (aura === "ud") return grouped(value, ".");
  return aura && bitLength(value) <= (aura === "p" ? 128 : MOST_BITS) ? render(aura, BigInt(value)) : undefined;
}

const [DATE, TERM, DECIMAL] = [cord("da"), cord("tas"), cord("ud")];
const digits = new Uint8Array(24);

/** The commonest case, with no string between. */
function decimalCord(value: number): Atom {
  let at = digits.length;
  for (let rest = value, count = 0; rest > 0 || count === 0; rest = Math.floor(rest / 10)) {
    if (count++ % 3 === 0 && count > 1) digits[--at] = 46;
    digits[--at] = 48 + (rest % 10);
  }
  return fromBytes(digits, at);
}

/** Hoon 135 gives a month and a day two digits. */
const printer =
  (padsDates: boolean): Printer =>
  (aura, value) => {
    if (aura === DATE) return dateText(value, padsDates);
    return aura === TERM ? /^[a-z][a-z0-9-]*$/.exec(cordText(value))?.[0] : printNumber(aura, value);
  };

/** Answers only for text that is exactly how its value prints. Hoon has the last word on anything else. */
const reader = (print: Printer): Jet =>
  direct([AURA, TEXT], (auraAtom, given) => {
    if (bitLength(given) > MOST_BITS) return undefined;
    const [aura, text] = [AURAS.get(auraAtom), cordText(given)];
    const value = aura ? tryParse(aura, text) : auraAtom === DATE ? dateIn(text) : BigInt(given);
    return value !== null && print(auraAtom, atom(value)) === text ? new Cell(0, atom(value)) : undefined;
  });

function trip(text: Atom): Noun {
  const bytes = toBytes(text);
  let tape: Noun = 0;
  for (let index = bytes.length - 1; index >= 0; index--) {
    charge(1);
    tape = new Cell(bytes[index]!, tape);
  }
  return tape;
}

const writer =
  (convert: (text: Atom) => Noun) =>
  (print: Printer): Jet =>
    direct([AURA, ATOM], (aura, value) => {
      if (aura === DECIMAL && typeof value === "number") return convert(decimalCord(value));
      const text = print(aura, value);
      return text === undefined ? undefined : convert(cord(text));
    });

const MAKERS = { scot: writer((text) => text), scow: writer(trip), slaw: reader };
const made = (jetFrom: (make: (print: Printer) => Jet) => Jet | Jet[]): Family =>
  jets(QUA, Object.fromEntries(Object.entries(MAKERS).map(([name, make]) => [name, jetFrom(make)])));

/** Revision 1 knew neither dates nor terms. */
export const numberText = made((make) => make(printNumber));

const byVersion = (make: (print: Printer) => Jet, print: Printer): Jet => {
  const jet = make(print);
  const examples = () => [
    0x8000000d1cd6e1000000000000000000n,
    0x8000000d3a19f0b7c28f000000000000n,
    ...["~2024.2.9", "~2024.02.09..01.00.59..00ff", "~1.12.31", "a-1"].map(cord),
  ];
  const [aura, value] = jet.parameters as [Parameter, Parameter];
  return {
    ...jet,
    parameters: [
      { ...aura, forChecks: () => [...aura.examples, DATE, DATE, DATE, TERM] },
      { ...value, forChecks: () => [...value.examples, ...examples()] },
    ],
  };
};

export const atomText = {
  ...jets(QUA, { trip: direct([ATOM], trip) }),
  // The last serves Hoon 136 and a library with no version, whose dates may be either way.
  ...made((make) =>
    revision(
      2,
      inHoon(140, 137, byVersion(make, printer(false))),
      sinceHoon(135, byVersion(make, printer(true))),
      make(printNumber),
    ),
  ),
};
