import { createHash, createPrivateKey, sign } from "node:crypto";
import { argon2d, argon2i, argon2id } from "@noble/hashes/argon2.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { atom, bitLength, cord, cordText, fromBytes, toBytes } from "../noun/atom.js";
import { equal } from "../noun/equal.js";
import { mug } from "../noun/mug.js";
import { Cell, list, listItems } from "../noun/noun.js";
import { parseNoun } from "../noun/parse.js";
import { Catalog } from "./catalog.js";
import { HEX, PEN, TRI } from "./jet.js";
import { cutBits } from "./slices.js";
import { maps, sets } from "./treap.js";

// These need no kernel. With one, kernel check holds every jet to its Nock.
const jet = (path, version = 135) => new Catalog({}).find(`k${version}/${path}`).run;

describe("floats", () => {
  const bitsOf = (value) => fromBytes(new Uint8Array(Float64Array.of(value).buffer));
  const singleOf = (value) => new Uint32Array(Float32Array.of(value).buffer)[0];
  const rules = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    div: (a, b) => a / b,
    sqt: Math.sqrt,
  };

  it.each(Object.keys(rules))("%s rounds to the nearest as the processor does", (name) => {
    const agrees = (door, encode) => (a, b) => {
      fc.pre(!Number.isNaN(rules[name](a, b)));
      return jet(`${TRI}/${door}/${name}`)(cord("n"), encode(a), encode(b)) === encode(rules[name](a, b));
    };
    fc.assert(fc.property(fc.double(), fc.double(), agrees("rd", bitsOf)));
    fc.assert(fc.property(fc.float(), fc.float(), agrees("rs", singleOf)));
  });

  it("rounds a third each way", () =>
    expect(["n", "u", "d", "z"].map((mode) => jet(`${TRI}/rs/div`)(cord(mode), singleOf(-1), singleOf(3)))).toEqual([
      0xbeaaaaab, 0xbeaaaaaa, 0xbeaaaaab, 0xbeaaaaaa,
    ]));
});

it("measures and cuts long atoms", () =>
  fc.assert(
    fc.property(fc.nat(40_000), fc.bigInt(0n, 2n ** 70n), fc.nat(41_000), fc.nat(90), (shift, seed, start, count) => {
      const value = ((seed + 1n) << BigInt(shift)) - (seed % 2n);
      expect(bitLength(atom(value))).toBe(value.toString(2).length);
      expect(fromBytes(toBytes(atom(value)))).toBe(atom(value));
      // It is read another way once it has been cut often.
      for (let turn = 0; turn < 20; turn++)
        expect(cutBits(atom(value), start, count)).toBe(atom(BigInt.asUintN(count, value >> BigInt(start))));
    }),
  ));

it("builds the map that putting its items one by one would", () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(40), fc.nat()), { maxLength: 60, size: "max" }), (pairs) => {
      const items = pairs.map(([key, value]) => list([key], value));
      return equal(
        maps.putAll(0, items),
        items.reduce((map, item) => maps.put(map, item), 0),
      );
    }),
  ));

it("reads and writes JSON as JavaScript does", () =>
  fc.assert(
    fc.property(fc.json({ stringUnit: "grapheme" }), (text) => {
      fc.pre(!text.includes("\\u0000"));
      expect(JSON.parse(cordText(jet(`${HEX}/json/en`)(jet(`${HEX}/json/de`)(cord(text)).tail)))).toEqual(
        JSON.parse(text),
      );
    }),
  ));

it("signs as OpenSSL does", () => {
  const seed = createHash("sha256").update("seed").digest();
  const key = Buffer.concat([Buffer.from("302e020100300506032b657004220420", "hex"), seed]);
  const signature = fromBytes(sign(null, Buffer.from("text"), createPrivateKey({ key, format: "der", type: "pkcs8" })));
  expect(jet(`${HEX}/coed/ed/sign`)(cord("text"), fromBytes(seed))).toBe(signature);
  const verifies = (text) =>
    jet(`${HEX}/coed/ed/veri`)(signature, cord(text), jet(`${HEX}/coed/ed/puck`)(fromBytes(seed)));
  expect([verifies("text"), verifies("test")]).toEqual([0, 1]);
});

it("accepts a batch of signatures that Nockchain's Hoon made, until one is changed", () => {
  const key = `[[11692064602178670659 13724004343211051942 151828908766029387 9408557213772226091 14180173438517317677
    4250374381644108791] [9645970096623548215 13360651606939213714 15379729724080336169 10370128203599511551
    18253543570728419701 8545723893988452568] 1]`;
  const signature = `16875505850841496646312574142506620309195878429545458676029602782711648069355
    34170102064217879598943025263845815489466573421258642185362462896583462284990`;
  const signed = (last) => parseNoun(`[${key} [1 2 3 4 ${last}] ${signature}]`);
  const verify = jet(`${PEN}/zeke/ext-field/misc-lib/cheetah/schnorr/affine/batch-verify`, 138);
  expect([[], [5], [5, 5], [5, 6]].map((lasts) => verify(list(lasts.map(signed))))).toEqual([0, 0, 0, 1]);
});

it("gives zkvm-jetpack's hash of the empty list", () =>
  expect(listItems(jet(`${PEN}/zeke/ext-field/misc-lib/tip5-lib/hash-varlen`, 138)(7, 0))).toEqual(
    listItems(
      parseNoun(
        "~[11048995573592393898 6655187932135147625 8573492257662932655 4379820112787053727 3881663824627898703]",
      ),
    ),
  ));

it.each([
  ["d", argon2d],
  ["i", argon2i],
  ["id", argon2id],
])("derives a key by Argon2%s as a library does", (type, derive) => {
  const key = derive(Uint8Array.of(1, 2), new Uint8Array(8).fill(3), {
    p: 2,
    m: 1100,
    t: 2,
    dkLen: 80,
  });
  const [settings, message, salt] = [
    `[80 %${type} 19 2 1100 2 [0 0] 0 0]`,
    "[2 0x102]",
    "[8 0x303.0303.0303.0303]",
  ].map((text) => parseNoun(text));
  expect(jet(`${HEX}/argon/argon2`)(settings, message, salt)).toBe(fromBytes(key.reverse()));
});

describe("long atoms", () => {
  const LONG = 3n ** 50_000n;
  const pieces = fc.oneof(fc.constant(0n), fc.bigInt(0n, 2n ** 200n), fc.constant(7n ** 4000n));
  const edits = fc.array(fc.tuple(fc.constantFrom(0, 3, 5), fc.nat(12_000), fc.nat(11_000), pieces, fc.boolean()));

  it("are sewn, joined and cut as arithmetic says, whichever was used last", () =>
    fc.assert(
      fc.property(edits, (steps) => {
        const made = [LONG];
        for (const [bloq, start, count, piece, goesBack] of steps) {
          const target = goesBack ? made[start % made.length] : made.at(-1);
          const [from, size, block] = [BigInt(start << bloq), BigInt(count << bloq), 1 << bloq];
          const old = (target >> from) % (1n << size);
          const sewn = target - (old << from) + ((piece % (1n << size)) << from);
          const joined = sewn + (piece << BigInt(sewn === 0n ? 0 : Math.ceil(sewn.toString(2).length / block) * block));
          expect(jet("one/two/cut")(bloq, start, count, atom(target)) === atom(old)).toBe(true);
          expect(jet("one/two/sew")(bloq, start, count, atom(piece), atom(target)) === atom(sewn)).toBe(true);
          expect(jet("one/two/cat")(bloq, atom(sewn), atom(piece)) === atom(joined)).toBe(true);
          made.push(sewn, joined);
        }
      }),
      { numRuns: 60 },
    ));

  it("have the bytes and the length of their digits", () =>
    fc.assert(
      fc.property(fc.nat(200_000), fc.bigInt(1n, 2n ** 70n), fc.bigInt(0n, 2n ** 70n), (shift, high, low) => {
        const value = atom((high << BigInt(shift)) + low);
        const hex = value.toString(16);
        const bytes = Buffer.from(hex.padStart(hex.length + (hex.length % 2), "0"), "hex").reverse();
        expect(bytes.equals(toBytes(value))).toBe(true);
        expect(fromBytes(Buffer.concat([bytes, Buffer.alloc(shift % 20)])) === value).toBe(true);
        expect(bitLength(value)).toBe(value.toString(2).length);
      }),
    ));

  it("are reversed by bytes, whichever was looked at last", () => {
    const atomOf = (bytes) => atom(BigInt(`0x0${Buffer.from(bytes).reverse().toString("hex")}`));
    const length = fc.oneof(fc.nat(20), fc.integer({ min: 500, max: 520 }));
    const someBytes = length.chain((size) =>
      fc.array(fc.constantFrom(0, 0, 1, 128, 255), { minLength: size, maxLength: size }),
    );
    fc.assert(
      fc.property(someBytes, length, (bytes, count) => {
        const value = atomOf(bytes);
        const own = bytes.slice(0, bytes.findLastIndex(Boolean) + 1);
        const reversed = atomOf(Array.from({ length: count }, (_, index) => bytes[index] ?? 0).reverse());
        expect(jet("one/two/rev")(3, count, value)).toBe(reversed);
        expect(jet("one/two/swp")(3, fromBytes(Uint8Array.from(bytes)))).toBe(atomOf(own.toReversed()));
        expect([...toBytes(value)]).toEqual(own);
      }),
      { numRuns: 300 },
    );
  });
});

describe.each([
  ["in", sets, (key) => key],
  ["by", maps, (key, side) => new Cell(key, side)],
])("large trees of +%s", (door, treap, itemOf) => {
  const byPuts = (keys, side) => keys.reduce((tree, key) => treap.put(tree, itemOf(key, side(key))), 0);
  const seen = new Map();
  // Keys with one mug, which are then ordered by their values.
  const twins = Array.from({ length: 150_000 }, (_, n) => n * 2 ** 21).flatMap((key) =>
    seen.has(mug(key)) ? [seen.get(mug(key)), key] : seen.set(mug(key), key) && [],
  );
  const keys = fc
    .tuple(fc.uniqueArray(fc.nat(900), { minLength: 210, maxLength: 600 }), fc.shuffledSubarray(twins))
    .map((both) => both.flat());

  it("are merged into the tree that putting each item gives", () => {
    expect(twins.length).toBeGreaterThan(1);
    fc.assert(
      fc.property(keys, keys, (low, high) => {
        const isHigh = (key) => high.includes(key);
        const [a, b] = [byPuts(low, () => 0), byPuts(high, () => 1)];
        const expected = {
          uni: [...low, ...high],
          int: low.filter(isHigh),
          dif: low.filter((key) => !isHigh(key)),
        };
        for (const [name, kept] of Object.entries(expected))
          expect(
            equal(
              jet(`one/two/${door}/${name}`)(a, b),
              byPuts(kept, (key) => Number(isHigh(key))),
            ),
            name,
          ).toBe(true);
        const all = [...low.map((key) => itemOf(key, 0)), ...high.map((key) => itemOf(key, 1))];
        expect(equal(treap.putAll(0, all), treap.union(a, b))).toBe(true);
      }),
      { numRuns: 30 },
    );
  });

  it("give the same answers however often they are searched, even if out of order", () => {
    const held = new Set([...twins.slice(1), ...Array.from({ length: 6000 }, (_, n) => n * 2 + 1)]);
    const asked = [...twins, ...Array.from({ length: 12_000 }, (_, n) => n)];
    const has = jet(`one/two/${door}/has`);
    const tree = byPuts([...held], () => 0);
    expect(asked.concat(twins).filter((key) => (has(tree, key) === 0) !== held.has(key))).toEqual([]);
    // With its sides swapped, a search from the root goes the wrong way.
    const swapped = new Cell(tree.head, new Cell(tree.tail.tail, tree.tail.head));
    const found = asked.filter((key) => has(swapped, key) === 0);
    expect(found.map((key) => itemOf(key, 0))).toMatchObject([door === "in" ? tree.head : { head: tree.head.head }]);
  });

  it("are merged as the Hoon does it if one is out of order", () => {
    const [a, b] = [0, 200].map((from) =>
      byPuts(
        Array.from({ length: 400 }, (_, n) => from + n),
        () => from,
      ),
    );
    const swapped = new Cell(a.head, new Cell(a.tail.tail, a.tail.head));
    expect(equal(jet(`one/two/${door}/uni`)(swapped, b), treap.union(swapped, b))).toBe(true);
  });
});
