import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../core/errors.js";
import { mugText } from "../../core/format.js";
import { LATEST_EDITION } from "../../core/jets/catalog.js";
import { equal } from "../../core/noun/equal.js";
import { mug } from "../../core/noun/mug.js";
import { startMachine } from "../../core/program.js";
import { NounTableWriter, readBlock } from "../../disk/noun-table.js";
import { nouns, programs } from "../../test/arbitrary.js";
import { bundled, fixture, ran, scratch, traced } from "../../test/support.js";
import { playTrace, Verifier } from "../../tracer/replay/playback.js";
import { Replay } from "../../tracer/replay/replay.js";
import { finish } from "../../tracer/replay/task.js";
import { hooksFor } from "../events.js";
import { LogWriter } from "../formats/log-writer.js";
import { Trace } from "./trace.js";

function logged(play) {
  const lines = [];
  play(new LogWriter((line) => lines.push(line), { tails: true, hints: true }));
  return lines;
}

const logOf = (trace) => logged((sink) => finish(playTrace(trace, sink)));

const liveLog = (program) => logged((sink) => Object.assign(startMachine(program), { hooks: hooksFor(sink) }).run(1e5));

it("gives back the events of any run, at every level", async () => {
  await fc.assert(
    fc.asyncProperty(
      programs,
      fc.constantFrom("step", "arm"),
      fc.integer({ min: 1, max: 40 }),
      async (program, level, checkpointEvery) => {
        const trace = await traced(program, { level, checkpointEvery, maxSteps: 1e5 });
        expect(logOf(trace)).toEqual(liveLog(program));
        trace.close();
      },
    ),
  );
});

it("keeps only the last steps under --tail", async () => {
  const trace = await traced(bundled("count"), { tail: 50, maxSteps: 1e5 });
  const lines = logOf(trace);
  expect(lines.filter((line) => /ENTER|TAIL/.test(line))).toHaveLength(50);
  expect(lines).toEqual(liveLog(bundled("count")).slice(-lines.length));
});

it("reads a table of nouns back, block by block", () => {
  fc.assert(
    fc.property(fc.array(nouns), fc.boolean(), (roots, withMugs) => {
      const [writer, table] = [new NounTableWriter(withMugs), []];
      return roots.every((root) => equal(readBlock(writer.block(root), table), root));
    }),
  );
});

it("never shows wrong data after 1,000 corruptions and cuts", async () => {
  const original = await traced(bundled("mismatch"), { level: "step", checkpointEvery: 100 });
  const [bytes, whole] = [readFileSync(original.path), logOf(original)];
  fc.assert(
    fc.property(fc.nat(bytes.length * 8 - 1), fc.nat(9), (bit, mode) => {
      const changed = Buffer.from(mode === 0 ? bytes.subarray(0, bit >> 3) : bytes);
      if (mode > 0) changed[bit >> 3] ^= 1 << (bit & 7);
      let trace;
      try {
        trace = new Trace(scratch("bad.ntrace", changed));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(mode === 0 ? /nothing has been written/ : /byte.* damaged/);
        return;
      }
      expect(trace.isComplete).toBe(false);
      expect(trace.file.damage ?? "cut").toMatch(mode === 0 ? "cut" : /at byte [\d,]+ is damaged/);
      const lines = logOf(trace);
      expect(lines).toEqual(whole.slice(0, lines.length));
      trace.close();
    }),
    { numRuns: Math.max(1000, fc.readConfigureGlobal().numRuns) },
  );
});

it("refuses a later format version", () => {
  const bytes = readFileSync(fixture("traces/version-1.ntrace"));
  bytes.writeUInt32LE(3, 8);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 12)), 12);
  expect(() => new Trace(scratch("later.ntrace", bytes))).toThrow("byte 8: it has format version 3");
});

it("opens a trace of format version 1 whole", () => {
  const trace = new Trace(fixture("traces/version-1.ntrace"));
  expect(trace.summary).toMatchObject({ outcome: "ok", mug: "0x7e3c3d1a" });
  expect(trace.checkpoints).toHaveLength(2);
  expect(logOf(trace)).toEqual(liveLog(bundled("memo")));
  const verifier = new Verifier(Replay.of(trace), trace);
  finish(verifier.checkAll());
  expect(verifier.fault).toBeUndefined();
});

it("replays a trace of version 1 with the jets that it had", () => {
  const trace = new Trace(fixture("traces/version-1-jets.ntrace"));
  const verifier = new Verifier(Replay.of(trace), trace);
  finish(verifier.checkAll());
  expect(verifier.fault).toBeUndefined();
  const today = ran(trace.recipe.program);
  expect([mugText(mug(today.product)), today.steps]).not.toEqual([trace.summary.mug, trace.summary.steps]);
});

it("opens a trace of format version 2 whole", () => {
  const trace = new Trace(fixture("traces/version-2.ntrace"));
  const verifier = new Verifier(Replay.of(trace), trace);
  finish(verifier.checkAll());
  expect([trace.file.version, verifier.fault]).toEqual([2, undefined]);
});

it("replays with the jets that were recorded, and refuses a revision that it lacks", async () => {
  const withDec = (revision) => ({ edition: { ...LATEST_EDITION, jets: revision ? { "one/dec": revision } : {} } });
  const unjetted = await traced(bundled("mismatch"), {}, withDec(0));
  expect(Replay.of(unjetted).stateAt(1e9).calls).toBe(ran(bundled("mismatch"), { noJets: true }).calls);
  const later = await traced("[0 1 0]", {}, withDec(99));
  expect(() => Replay.of(later)).toThrow("revision 99 of the jet dec, which this nockscope lacks");
});

it("names the call at which a replay disagrees with its recording", async () => {
  const trace = await traced("[41 [4 0 1] 0 1]");
  trace.recipe.program.formula.head.head = 3;
  const verifier = new Verifier(Replay.of(trace), trace);
  finish(verifier.checkAll());
  expect(verifier.fault.message).toMatch(/disagrees .* at call #1: its product had mug 0x643849c6/);
});
