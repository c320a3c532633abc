import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blake3 } from "@noble/hashes/blake3.js";
import fc from "fast-check";
import sqlite from "node-sqlite3-wasm";
import { describe, expect, it } from "vitest";
import { InputError } from "../core/errors.js";
import { jam } from "../core/noun/jam.js";
import { parseNoun } from "../core/noun/parse.js";
import { played, tree } from "../test/hosts.js";
import { onKernels } from "../test/kernels.js";
import { fixture, nockscope, scratch } from "../test/support.js";

// A counter in plain Nock. A poke gives [%count n], and crashes on the cause 0.
const gate = (body) => `[[1 ${body}] [1 0] 0 1]`;
const [LOAD, PEEK] = [gate("10 [6 0 6] 0 7"), gate("[1 0] [1 0] 0 30")];
const POKE = gate("6 [5 [1 0] 0 223] [0 0] [[[1 %count] 4 0 30] 1 0] 10 [6 4 0 30] 0 7");
const kernel = scratch("counter.jam", jam(parseNoun(`[[1 [${LOAD} [0 0] ${PEEK} ${POKE}] 0 0] 0]`)));

const wide = (number) => Buffer.from(new BigUint64Array([BigInt(number)]).buffer);
const int = (number) => (number < 251 ? Buffer.of(number) : Buffer.of(251, number % 256, number >> 8));
const blob = (bytes) => Buffer.concat([int(bytes.length), bytes]);
const jammed = (text) => Buffer.from(jam(parseNoun(text)));
const magic = (text) => Buffer.from(text, "latin1");
const checksum = (event, jams) =>
  blake3(Buffer.concat([wide(event), ...jams.flatMap((each) => [wide(each.length), each])]));

function checkpoint(version, event, state) {
  const jams = version === 2 ? [jammed("[0 0 0]"), jammed(state)] : [jammed(`[${state} 0 0 0]`)];
  const body = Buffer.concat([Buffer.alloc(32), checksum(event, jams), int(event), ...jams.map(blob)]);
  return Buffer.concat([
    magic("\xfdCHKJAM\0\0"),
    int(version),
    [Buffer.concat([int(0), body]), body, blob(body)][version],
  ]);
}

const peeked = (...args) => nockscope(["run", kernel, ...args, "--peek", "/count", "--json"]).json.product;

it("pokes and peeks in the order given, and keeps the state through a crash", () => {
  const { status, json } = nockscope([
    "events",
    kernel,
    "--poke",
    "%inc",
    "--poke",
    "0",
    "--peek",
    "/a",
    "--poke",
    "%inc",
    "--json",
  ]);
  expect(status).toBe(1);
  expect(json.events.map(({ number, outcome, effects }) => [number, outcome, effects])).toEqual([
    [1, "ok", ["[%count 1]"]],
    [2, "crash", undefined],
    [3, "ok", ["[0 0 1]"]],
    [4, "ok", ["[%count 2]"]],
  ]);
});

it("takes the last event for the program, unless an earlier one crashes", () => {
  expect(peeked("--poke", "%inc", "--poke", "%inc")).toBe("[0 0 2]");
  expect(nockscope(["run", kernel, "--poke", "0", "--peek", "/a"]).status).toBe(1);
  expect(peeked("--poke", "0", "--event", "2")).toBe("[0 0 0]");
});

describe("a saved state", () => {
  it.each([0, 1, 2])("may be a checkpoint of version %d", (version) =>
    expect(peeked("--state", scratch("0.chkjam", checkpoint(version, 300, "41")))).toBe("[0 0 41]"),
  );

  it("may be an export, or what --save wrote", () => {
    const exported = Buffer.concat([magic("\xfdEXPJAM\0\0\0"), Buffer.alloc(32), int(7), blob(jammed("9"))]);
    const saved = scratch("saved.jam");
    nockscope(["events", kernel, "--state", scratch("export.jam", exported), "--poke", "%inc", "--save", saved]);
    expect(peeked("--state", saved)).toBe("[0 0 10]");
  });

  it("is the later whole checkpoint of a data folder", () => {
    const folder = (second) => tree({ "checkpoints/0.chkjam": checkpoint(2, 5, "5"), "checkpoints/1.chkjam": second });
    expect(peeked("--state", folder(checkpoint(2, 6, "6")))).toBe("[0 0 6]");
    expect(peeked("--state", folder(checkpoint(2, 6, "6").subarray(0, 60)))).toBe("[0 0 5]");
  });

  it("is right or refused, however a checkpoint is damaged", async () => {
    const flags = { state: scratch("data"), orders: [{ flag: "peek", text: "/a" }] };
    mkdirSync(flags.state);
    for (const [version, place, bit] of fc.sample(fc.tuple(fc.nat(2), fc.nat(), fc.nat(8)), {
      numRuns: 300,
      seed: 14,
    })) {
      const bytes = checkpoint(version, 300, "41");
      bytes[place % bytes.length] ^= 1 << bit;
      writeFileSync(join(flags.state, "0.chkjam"), bit === 8 ? bytes.subarray(0, place % bytes.length) : bytes);
      const result = await played(kernel, flags).catch((error) => error);
      if (!(result instanceof InputError)) expect(result.events.at(-1).effects).toEqual(["[0 0 41]"]);
    }
  });
});

describe("an event log", () => {
  /** Its events are still in the write-ahead log, as those of a running app are. */
  function logged(numbers, files = {}, more = () => {}) {
    const [live, folder] = [scratch("live.sqlite3"), tree({ ".keep": "", ...files })];
    const database = new sqlite.Database(live);
    database.exec(
      "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; CREATE TABLE events (event_num INTEGER, job_jam BLOB)",
    );
    for (const number of numbers)
      database.run("INSERT INTO events VALUES (?, ?)", [number, jammed(`[${number} /poke/sys 0 0 0 %inc]`)]);
    more(database);
    for (const ending of ["", "-wal"]) copyFileSync(live + ending, join(folder, `event-log.sqlite3${ending}`));
    database.close();
    return folder;
  }

  it("is replayed from its start, or from a checkpoint", () => {
    expect(peeked("--state", logged([1, 2, 3]))).toBe("[0 0 3]");
    expect(peeked("--state", logged([8, 9], { "checkpoints/0.chkjam": checkpoint(2, 7, "100") }))).toBe("[0 0 102]");
  });

  it("is replayed from a snapshot of the arena", () => {
    // The state is a large atom, which lies at word 0 and has two words.
    const words = Buffer.concat([0, 2, 0, 1].map(wide));
    const arena = Buffer.concat([words, magic("NOCKPMA1"), ...[1, 4, 4].map(wide)]);
    const folder = logged([8], { "pma/epoch.pma": arena }, (database) => {
      database.exec("CREATE TABLE snapshots (state, event_num, pma_path, alloc_words, kernel_root_raw, used_blake3)");
      database.run("INSERT INTO snapshots VALUES ('ready', 7, '/elsewhere/epoch.pma', 4, ?, ?)", [
        BigInt.asIntN(64, 9n << 60n),
        blake3(words),
      ]);
    });
    expect(peeked("--state", folder)).toBe(`[0 0 ${2n ** 64n + 1n}]`);
  });

  it.each([
    [[1, 3], "has no event 2"],
    [[4], "no saved state leads up to that"],
  ])("is refused with the events %j", (numbers, message) =>
    expect(nockscope(["events", kernel, "--state", logged(numbers)])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    }),
  );
});

it("reads a script however it was saved, and places its errors", () => {
  const text = "A day's events\r\n\r\npoke %inc\r\n:: and again\r\npoke [%inc\r\n  1]\r\n";
  expect(peeked("--events", scratch("day.events", Buffer.from(`\ufeff${text}`, "utf16le")))).toBe("[0 0 2]");
  expect(nockscope(["events", kernel, "--events", scratch("day.events", "poke 1\npok 2")]).stderr).toMatch(
    /day.events:2: pok is not an order/,
  );
});

it("says that a plain program is no host", () =>
  expect(nockscope(["events", fixture("programs/fib.jam")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is not a host"),
  }));

onKernels(({ run }) => {
  it("runs a NockApp from its source, and crashes on its line", () => {
    const till = `|=  hash=@\n${readFileSync(fixture("piers/till.hoon"), "utf8").replace("[now=@ wire=* =card]", "[@ wire=* @ @ @ =card]")}`;
    const app = [join(tree({ "apps/till.hoon": till, "common/none.hoon": "~" }), "apps/till.hoon")];
    expect(run(["run", ...app, "--poke", "[%sale (add 2 3)]", "--peek", "/a", "--json"]).json.product).toBe(
      "[0 0 1 5 0]",
    );
    expect(run(["run", ...app, "--poke", "[%report ~]"]).stderr).toMatch(/\+poke +till.hoon:20/);
  });
});
