import * as peer from "@urbit/nockjs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { atoms, nouns } from "../../test/arbitrary.js";
import { fromOurs } from "../../test/reference.mjs";
import { InputError, LimitError } from "../errors.js";
import { bitLength, fromBytes, toBytes } from "./atom.js";
import { firstDifference } from "./axis.js";
import { cue } from "./cue.js";
import { equal } from "./equal.js";
import { jam } from "./jam.js";
import { mug } from "./mug.js";
import { Cell, list, tuple } from "./noun.js";
import { parseNoun } from "./parse.js";
import { printNoun } from "./print.js";

const doubled = (times) => Array.from({ length: times }).reduce((noun) => new Cell(noun, noun), 1);

function valueOrOurError(read) {
  try {
    read();
  } catch (error) {
    expect(error instanceof InputError || error instanceof LimitError, String(error)).toBe(true);
  }
}

describe("nouns", () => {
  it("have the mug and the jam that @urbit/nockjs gives", () => {
    expect(mug(0)).toBe(0x79ff04e8);
    fc.assert(
      fc.property(nouns, (noun) => {
        expect(mug(noun)).toBe(fromOurs(noun).mug());
        expect(BigInt(fromBytes(jam(noun)))).toBe(peer.jam(fromOurs(noun)).number);
      }),
    );
  });

  it("come back from a jam, and from text in every style", () => {
    fc.assert(
      fc.property(
        nouns,
        fc.constantFrom("plain", "auto", "decimal", "hex"),
        (noun, style) => equal(cue(jam(noun)), noun) && equal(parseNoun(printNoun(noun, 1e9, style)), noun),
      ),
    );
  });

  it("keep one form for each atom", () => {
    fc.assert(
      fc.property(atoms, (a) => fromBytes(toBytes(a)) === a && bitLength(a) === (a === 0 ? 0 : a.toString(2).length)),
    );
  });

  it.each([
    ["a list", () => list(Array.from({ length: 1e6 }, (_, index) => index))],
    ["a left spine", () => Array.from({ length: 1e6 }).reduce((noun, _, index) => new Cell(noun, index), 0)],
  ])("may be %s of a million cells", (_name, make) => {
    const parsed = parseNoun(printNoun(make(), Number.POSITIVE_INFINITY));
    const cued = cue(jam(make()));
    expect(mug(parsed)).toBe(mug(cued));
    expect(equal(parsed, make()) && equal(cued, make())).toBe(true);
  });

  it("with 2^100 leaves print cut short, compare and jam", () => {
    expect(printNoun(doubled(100), 500)).toMatch(/^\[{100}1 1\].{300,450}…$/);
    expect(equal(doubled(100), cue(jam(doubled(100))))).toBe(true);
  });

  it("differ first at the leftmost axis", () => {
    expect(firstDifference(parseNoun("[[1 2] 3 4]"), parseNoun("[[1 9] 3 5]"))).toBe(5);
    expect(firstDifference(parseNoun("[[1 2] 3 4]"), parseNoun("[[1 2] 3 4 5]"))).toBe(7);
  });
});

describe("noun text", () => {
  it.each([
    ["1.000", 1000],
    ["0xdead.beef", 0xdeadbeef],
    ["0b101", 5],
    ["%ab", 0x6261],
    ["'a\\'\\0a'", 0x0a2761],
    ["~", 0],
    ["%.n", 1],
    ["0w1.~", 127],
    ["0v10", 32],
    ["~nec", 1],
    ["0x1.\n  0000", 65536],
    [":: c\n[a=1 ~[2 3]] :: d", tuple(1, 2, 3, 0)],
    ["/a/b", tuple(97, 98, 0)],
    ['"a"', tuple(97, 0)],
  ])("reads %j", (text, noun) => expect(equal(parseNoun(text), noun)).toBe(true));

  it.each([
    ["[1 2\n  [3 4", "2:3: this [ is never closed"],
    ["[1 2]]", "1:6: this ] closes nothing"],
    ["[1 x]", "1:4: x is not an atom"],
    ["[1.5 0]", "1:2: 1.5 is not an atom"],
    ["", "1:1: there is no noun"],
    ["'a", "1:1: this ' is never closed"],
    ["1 2", "1:3: the noun has ended"],
  ])("refuses %j, with its place", (text, message) => expect(() => parseNoun(text)).toThrow(message));

  it("gives a noun or our own error for any text", () => {
    const pieces = fc.constantFrom(
      "[",
      "]",
      " ",
      "~",
      "%",
      "'",
      '"',
      "\\",
      "0x",
      "0w",
      "1",
      ".",
      "a",
      "=",
      "::",
      "\n",
      "-",
      "/",
      "é",
      "~2000",
    );
    fc.assert(
      fc.property(fc.oneof(fc.string({ unit: pieces }), fc.string({ unit: "binary" })), (text) =>
        valueOrOurError(() => parseNoun(text)),
      ),
    );
  });
});

describe("cue", () => {
  it("names the bit at which a jam is cut", () =>
    expect(() => cue(jam(parseNoun("[[1 2] 300 4]")).subarray(0, 3))).toThrow(/^bit \d+: the jam is cut/));
  it("refuses a huge length before allocating it", () =>
    expect(() => cue(Uint8Array.of(0, 0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff))).toThrow(/claims \d{12} bits/));
  it("gives a noun or our own error for any bytes", () =>
    fc.assert(fc.property(fc.uint8Array(), (bytes) => valueOrOurError(() => cue(bytes)))));
});
