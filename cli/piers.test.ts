import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError, LimitError } from "../core/errors.js";
import { digest } from "../disk/cache-files.js";
import { piers, played } from "../test/hosts.js";
import { ENV, nockscope, scratch } from "../test/support.js";

// The expected values are Vere's, which wrote these piers.
const LAST_MUG = "0x75ac2f11";
const pier = piers();
const filesOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .sort();
process.env.XDG_CACHE_HOME = ENV.XDG_CACHE_HOME;

describe.each([
  ["whole", 3],
  ["chopped", 1001],
])("the pier %s", (name, first) => {
  it("replays to the logged mugs, with one failure, and is not written to", () => {
    const fingerprint = () => digest(...filesOf(pier(name)).flatMap((path) => [path, readFileSync(path)]));
    const before = fingerprint();
    const { status, json } = nockscope(["events", pier(name), "--json"]);
    expect([status, json.mismatch, json.events[0].number]).toEqual([1, undefined, first]);
    expect(json.events.at(-1)).toMatchObject({ number: 2000, mug: LAST_MUG });
    expect(json.events.filter(({ outcome }) => outcome === "crash")).toMatchObject([{ number: 1234, kind: "%report" }]);
    expect(fingerprint()).toBe(before);
  });

  it("answers a peek from its last state", () =>
    expect(nockscope(["run", pier(name), "--peek", "/x", "--json"]).json.product).toBe("[0 0 750 790232087596 1]"));

  it("takes the event that failed for its program, and not the %crud", () => {
    const { crash } = nockscope(["run", pier(name), "--json"]).json;
    expect(crash.stack).toEqual(["in the report", "divide-by-zero"]);
  });

  it("has its jets from the saved state, and no guess", () => {
    const { jets } = nockscope(["jets", pier(name), "--event", "1999", "--strict-jets", "--json"]).json;
    expect(jets).toMatchObject([{ name: "a50/add", hits: 1, misses: 0 }]);
  });
});

it("names the first event whose mug differs, and the jet that it called", () => {
  const { status, json } = nockscope(["events", pier("mismatch"), "--json"]);
  expect([status, json.events.at(-1).number]).toEqual([1, 1611]);
  expect(json.mismatch).toMatchObject({ number: 1611, ours: "0x3dfae16d", suspects: ["a50/add"] });
  expect(nockscope(["run", pier("mismatch"), "--event", "1700"]).stderr).toContain("mug mismatch at event 1,611");
});

it("counts an event's steps alike in the list and in its trace, which only its owner can read", () => {
  const listed = nockscope(["events", pier("whole"), "--top", "1", "--json"]).json.events;
  const trace = scratch("event.ntrace");
  const { json, stderr } = nockscope([
    "record",
    pier("whole"),
    "--event",
    String(listed[0].number),
    "-o",
    trace,
    "--json",
  ]);
  expect([listed.length, json.steps, statSync(trace).mode & 0o777]).toEqual([1, listed[0].steps, 0o600]);
  expect(stderr).toContain("keys");
  expect(nockscope(["show", trace, "--verify"]).stdout).toContain("divide-by-zero");
});

it("numbers a poke on from the log, and refuses an event that it cannot reach", () => {
  const { events } = nockscope([
    "events",
    pier("whole"),
    "--from",
    "2001",
    "--poke",
    "[/till %close ~]",
    "--json",
  ]).json;
  expect(events).toMatchObject([{ number: 2001, effects: ["[/till %takings 790.232.087.596]"] }]);
  expect(nockscope(["run", pier("chopped"), "--event", "5"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("1,001"),
  });
  expect(nockscope(["run", pier("chopped"), "--event", "2001"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no event 2,001"),
  });
});

it("refuses a state that is too large before it loads it", async () =>
  expect(played(pier("chopped"), { maxMemory: 1000 })).rejects.toThrow(/image.bin would take about 1 MB/));

it("gives the right result or a clear error for each of 1,000 corruptions", async () => {
  const copy = piers();
  const targets = [
    ["chopped", ".urb/log/0i1000/data.mdb", 1950],
    ["chopped", ".urb/log/data.mdb", 1950],
    ["chopped", ".urb/log/0i1000/image.bin", 1001],
    ["whole", ".urb/chk/image.bin", 2001],
    ["whole", ".urb/roc/2000.jam", 2001],
  ];
  const damage = fc.tuple(
    fc.constantFrom(...targets),
    fc.nat(),
    fc.nat(255),
    fc.constantFrom("flip", "flip", "fill", "cut"),
  );
  const peek = { orders: [{ flag: "peek", text: "/x" }] };
  let refusals = 0;
  for (const [[name, file, from], place, byte, kind] of fc.sample(damage, { numRuns: 1000, seed: 14 })) {
    const path = join(copy(name), file);
    const good = readFileSync(path);
    // Most of a snapshot is zeros that nothing reads.
    let at = place % good.length;
    while (good[at] === 0 && at < good.length - 1) at++;
    const bad = Buffer.from(kind === "cut" ? good.subarray(0, at) : good);
    if (kind === "flip") bad[at] ^= 1 << (byte % 8);
    if (kind === "fill") bad.fill(byte, at, Math.min(at + 16, bad.length));
    writeFileSync(path, bad);
    const result = await played(copy(name), peek, from).catch((error) => error);
    writeFileSync(path, good);
    if (result instanceof InputError || result instanceof LimitError || result.mismatch) refusals++;
    else if (result instanceof Error) throw result;
    else if (result.warnings.length === 0)
      expect(result.events.at(-1), `${file} at ${at}`).toMatchObject({
        mug: LAST_MUG,
        effects: ["[0 0 750 790.232.087.596 1]"],
      });
  }
  expect(refusals).toBeGreaterThan(100);
});
