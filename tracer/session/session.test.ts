import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mug } from "../../core/noun/mug.js";
import { printNoun } from "../../core/noun/print.js";
import { programs } from "../../test/arbitrary.js";
import { bundled, debugged, ran } from "../../test/support.js";
import { typedProgram } from "../../test/typed-program.js";
import { finish } from "../replay/task.js";
import { activations } from "./stack.js";

function essence({ steps, calls, call, depth, subject, formula, product, frame, registrations, memo }) {
  const frames = [];
  for (let each = frame; each; each = each.parent)
    frames.push([each.wait, each.call, each.step, mug(each.subject), mug(each.held)]);
  return {
    steps,
    calls,
    call,
    depth,
    frames,
    registrations,
    memo: memo.count,
    nouns: product === undefined ? [mug(subject), mug(formula)] : mug(product),
  };
}

it("seeks from any step to any other, at any level, to the state that stepping from the start gives", async () => {
  const runs = fc.oneof(programs, fc.constantFrom("memo", "crash", "mismatch", "sort", "count").map(bundled));
  await fc.assert(
    fc.asyncProperty(
      runs,
      fc.constantFrom({ level: "step" }, { level: "arm" }, { tail: 5000 }),
      fc.array(fc.nat(), { minLength: 3, maxLength: 6 }),
      async (program, level, targets) => {
        const { replay, trace } = await debugged(program, { ...level, checkpointEvery: 4000, maxSteps: 120_000 });
        for (const target of targets) {
          const step = replay.start + (target % (replay.end - replay.start + 1));
          expect(essence(replay.stateAt(step, target % 2 === 0))).toEqual(
            essence(ran(program, { compile: false }, step).save()),
          );
        }
        trace.close();
      },
    ),
    { numRuns: 60 },
  );
});

describe("Nock moves", () => {
  // Steps: 0 [7 …], 1 [4 …], 2 [0 1], 3 the cell, 4 [4 …], 5 [0 1], 6 [1 9].
  it.each([
    [0, "into", 1, 1],
    [0, "over", 1, 3],
    [1, "over", 1, 3],
    [5, "out", 1, 6],
    [4, "over", 1, 6],
    [3, "into", -1, 2],
    [3, "over", -1, 0],
    [6, "over", -1, 4],
    [5, "out", -1, 4],
    [0, "into", -1, 0],
    [6, "into", 1, 7],
  ])("from step %i, %s in direction %i, reach step %i", async (from, move, direction, to) => {
    const session = await debugged("[41 7 [4 0 1] [4 0 1] 1 9]");
    expect(finish(session.move(session.replay.stateAt(from), move, direction))).toBe(to);
  });

  it("go to a call, and know its product before it has one", async () => {
    const session = await debugged("[41 7 [4 0 1] [4 0 1] 1 9]");
    expect(finish(session.goToCall(3))).toBe(4);
    expect(finish(session.productOf(session.replay.stateAt(4)))).toBe(43);
    expect(() => finish(session.goToCall(6))).toThrow("the trace has calls #0 to #5");
  });
});

describe("source", () => {
  const where = ({ names, replay }, step) =>
    activations(replay.stateAt(step), names, undefined, true).flatMap(({ name, expression }) =>
      expression ? `${name}:${expression.spot.line}` : [],
    )[0];

  function walk(session, start, ...moves) {
    let step = start;
    return moves.map(([move, direction]) => {
      step = finish(session.move(session.replay.stateAt(step), move, direction, "line"));
      return where(session, step);
    });
  }

  it("steps by line, over or into other arms, both ways", async () => {
    const session = await debugged(bundled("crash"));
    const line9 = finish(session.continueFrom(0, 1, [session.breakpoint("crash.hoon:9")])).step;
    expect(walk(session, line9, ["into", 1], ["into", 1], ["out", -1])).toEqual([
      "+above:12",
      "+above:13",
      "+report:9",
    ]);
    expect(walk(session, session.replay.end, ["into", -1], ["into", -1], ["over", -1])).toEqual([
      "+average:18",
      "+average:17",
      "+report:9",
    ]);
  });

  it("shows faces and typed values, from a trace with no kernel in it", async () => {
    const session = await debugged(typedProgram());
    const end = session.replay.stateAt(session.replay.end);
    const subject = session.typedSubject(end);
    expect(activations(end, session.names)[0]).toMatchObject({ name: "+check", doc: "fails on purpose" });
    expect(
      session.scopes.types
        .variables(subject.type, subject.value)
        .map((each) => `${each.name}=${session.scopes.print(each)}`),
    ).toEqual(["who=['text' ~nec]", "marks=~[3 4]"]);
  });
});

describe("breakpoints", () => {
  /** Every stop, found forwards, and checked to be the same found backwards. */
  function stops(session, text) {
    const travel = (direction, start) => {
      const found = [];
      for (let stop = { step: start }; ; found.push(stop.step)) {
        stop = finish(session.continueFrom(stop.step, direction, [session.breakpoint(text)]));
        if (!stop.breakpoint) return found;
      }
    };
    const forwards = travel(1, -1);
    expect(travel(-1, session.replay.end + 1).reverse()).toEqual(forwards);
    return forwards;
  }

  it.each([
    ["+above", 5],
    ["+average", 1],
    ["lth", 4],
    ["crash.hoon:14", 4],
    ["crash.hoon:19", 1],
    ["miss", 1],
    ["miss:lth", 0],
    ["crash", 1],
    ["hint:mean", 2],
    ["+above hit 2", 1],
    ["+above if [5 [1 0] 0 12]", 1],
  ])("%s stops %i times in crash.jam, in either direction", async (text, count) =>
    expect(stops(await debugged(bundled("crash")), text)).toHaveLength(count),
  );

  it.each([
    ["op:4", [1, 6]],
    ["op:4 hit 2", [6]],
    ["op:4 if [5 [1 42] 0 1]", [6]],
    ["call:3", [4]],
    ["depth:2", [2, 7]],
    ["subject:0x70934e4f", [0, 1, 2]],
    ["product:0x70934e4f", [2]],
    ["slog:ell", [4]],
  ])("%s stops at steps %j, in either direction", async (text, steps) =>
    expect(stops(await debugged("[41 7 [4 0 1] 11 [%slog 1 0 'hello'] [4 0 1] 1 9]"), text)).toEqual(steps),
  );

  it("list the calls of an arm, with samples and products", async () => {
    const calls = [];
    finish((await debugged(bundled("crash"))).listCalls("lth", calls, 10));
    expect(calls.map(({ sample, product }) => `${printNoun(sample)} ${product}`)).toEqual([
      "[90 61] 1",
      "[90 74] 1",
      "[90 58] 1",
      "[90 89] 1",
    ]);
  });
});

describe("origin", () => {
  it("leads each of two equal atoms to its own maker", async () => {
    const { origins, replay } = await debugged("[0 7 [[1 5] 4 1 4] 7 [[0 3] 0 2] 7 [10 [2 0 2] 0 1] 0 0]");
    const chain = (path) =>
      finish(origins.chain(origins.subjectOf(replay.stateAt(replay.end), path), 9)).map(
        ({ kind, step }) => `${kind} ${step}`,
      );
    expect(chain("0")).toEqual(["increment 3", "constant 4"]);
    expect(chain("1")).toEqual(["constant 2"]);
  });

  it("goes through a jet to its sample", async () => {
    const { origins, replay } = await debugged(bundled("mismatch"));
    const chain = finish(origins.chain({ of: "product", step: replay.end, depth: 0, path: "" }, 20));
    expect(chain.map(({ kind }) => kind)).toEqual([...Array(12).fill("jet"), "constant"]);
  });
});

it("replays a what-if as it was recorded", async () => {
  const { replay, summary } = await debugged("[41 7 [4 0 1] 4 0 1]", {}, { patches: [{ step: 3, axis: 1, value: 7 }] });
  expect([summary.product, replay.stateAt(replay.end).product]).toEqual(["8", 8]);
});

it("reports a loop that repeats its subject and formula", async () => {
  expect((await debugged("[[2 [0 1] 0 1] 2 [0 1] 0 1]", { stopsLoops: true })).summary.limit).toMatchObject({
    kind: "loop",
    reason: expect.stringContaining("every 3 steps"),
  });
  expect((await debugged(bundled("count"), { maxSteps: 1e5 })).summary.limit.kind).toBe("steps");
});
