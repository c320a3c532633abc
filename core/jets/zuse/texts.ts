import { atom, cord, cordText, fromBytes, toBytes } from "../../noun/atom.js";
import type { Atom, Noun } from "../../noun/noun.js";
import { Cell, list, tuple } from "../../noun/noun.js";
import { NounMap } from "../../noun/noun-map.js";
import { charge, reserveBits } from "../../watchdog.js";
import type { Family } from "../jet.js";
import { asList, direct } from "../jet.js";
import { flop } from "../lists.js";
import { ATOM, atoms, COUNT, LIST } from "../shapes.js";
import { lowBits } from "../shifts.js";

const NEWLINE = 10;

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

/** Hunt and McIlroy's longest common subsequence. Which of several it gives depends on this order of work. */
function commonItems(before: Noun, after: Noun): Noun {
  const places = new NounMap<number[]>();
  for (const [place, item] of asList(after).entries()) places.add(item, [place])?.push(place);
  // The best match of each length: where it ends in `after`, and its items from the last.
  const best: { end: number; items: Noun }[] = [];
  for (const item of asList(before)) {
    const gains: [length: number, end: number][] = [];
    let length = 0;
    for (const place of places.get(item) ?? []) {
      while (length < best.length && place >= best[length]!.end && (length === 0 || place > best[length - 1]!.end))
        length++;
      charge(1 + length / 64);
      if (length > best.length) break;
      if (length === 0 || place > best[length - 1]!.end) gains.push([length++, place]);
    }
    for (const [at, end] of gains.reverse()) best[at] = { end, items: new Cell(item, best[at - 1]?.items ?? 0) };
  }
  return flop(best.at(-1)?.items ?? 0);
}

export const texts: Family = {
  leer: {
    ...direct([ATOM], lines),
    mends: "this kernel's +to-wain gives an empty line after a last newline, against Urbit's own test",
  },
  lune: direct([atoms(0x0a61, 0x0a0a620a61, 0x0a, 0)], (text) =>
    text === 0 || toBytes(text).at(-1) === NEWLINE ? lines(text) : undefined,
  ),
  loss: direct([LIST, LIST], commonItems),
  "mimes/base16/en": direct([COUNT, ATOM], (length, a) => {
    if (length === 0) return undefined;
    reserveBits(Number(length) * 16);
    return cord(
      lowBits(a, Number(length) * 8)
        .toString(16)
        .padStart(Number(length) * 2, "0"),
    );
  }),
  "mimes/base16/de": direct([atoms(0x4661, 0x303130, 0x67, 0)], (text) => {
    const digits = cordText(text);
    return /^[0-9a-f]*$/i.test(digits) ? tuple(0, Math.ceil(digits.length / 2), atom(BigInt(`0x0${digits}`))) : 0;
  }),
};
