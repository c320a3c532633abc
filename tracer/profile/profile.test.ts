import fc from "fast-check";
import { expect, it } from "vitest";
import { programs } from "../../test/arbitrary.js";
import { bundled, ran } from "../../test/support.js";
import { findings } from "./findings.js";
import { profileProgram } from "./run.js";

const selfSteps = (profile) => profile.stats().reduce((sum, { self }) => sum + self.steps, 0);

it("lists the spans of sort.jam, and its self steps add up to the run's", async () => {
  const { profile } = await profileProgram(bundled("sort"));
  expect(
    profile
      .stats()
      .filter(({ frame }) => frame.kind === "bout")
      .map(({ frame, calls }) => [frame.name, calls]),
  ).toEqual([
    ["make", 1],
    ["sort", 1],
  ]);
  expect(selfSteps(profile)).toBe(ran(bundled("sort")).steps);
  expect(
    profile
      .insideSpan("make")
      .stats()
      .map(({ frame }) => frame.name),
  ).not.toContain("+lth");
});

it("counts the calls of fib.jam, counts recursion once, and blames a missing jet", async () => {
  const { profile, jets, summary } = await profileProgram(bundled("fib"), { noJet: ["dec"] });
  const fib = profile.stats().find(({ frame, calls }) => frame.kind === "own" && calls > 1);
  expect(fib.calls).toBe(7_049_155);
  expect(fib.total.steps / summary.steps).toBeCloseTo(1, 5);
  expect(findings(profile, { jets })[0]).toMatch(/^\+dec ran 3\.5 M times without its jet: \d+% of all steps/);
});

it("names arms from their source, and keeps a loop under its arm, in a run that crashes", async () => {
  const { profile, summary, lines } = await profileProgram(bundled("crash"));
  expect(summary.outcome).toBe("crash");
  expect(Object.fromEntries(profile.stats().map(({ frame, calls }) => [frame.name, calls]))).toMatchObject({
    "+report": 1,
    "+above": 5,
    "+average": 1,
    "+lth": 4,
  });
  expect(lines.toSorted((a, b) => b.steps - a.steps)[0]).toMatchObject({ file: "crash.hoon", line: 14 });
});

it("gives %memo hit rates: each Fibonacci number from 0 to 300 is worked out once", async () => {
  expect((await profileProgram(bundled("memo"))).memos).toMatchObject([{ lookups: 599, hits: 298 }]);
});

it("keeps a recursion a million deep in a small tree", async () => {
  const { profile } = await profileProgram(bundled("deep"));
  expect(profile.nodes.length).toBeLessThan(100);
  expect(selfSteps(profile)).toBe(10_000_011);
});

it("accounts for every step of any run", async () => {
  await fc.assert(
    fc.asyncProperty(
      programs,
      async (program) =>
        selfSteps((await profileProgram(program, {}, { maxSteps: 1e5 })).profile) === ran(program, {}, 1e5).steps,
    ),
  );
});
