import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { programs } from "../../test/arbitrary.js";
import { DIALECTS, fromOurs, interpret } from "../../test/reference.mjs";
import { fixture } from "../../test/support.js";
import { compareTrees } from "./compare.js";
import { treeOfLog } from "./sides.js";

const tree = (lines) => treeOfLog("log", Buffer.from(`${lines.join("\n")}\n`));
const shared = (name) =>
  readFileSync(fixture(`logs/${name}.log`), "utf8")
    .trim()
    .split("\n");

async function verdictOf(a, b) {
  const { verdict, culprit, tolerated, ...trees } = compareTrees(await a, await b);
  return {
    verdict,
    tolerated,
    calls: culprit && [trees.a.number(culprit.a), trees.b.number(culprit.b)],
    twins: culprit?.twins?.map(({ a, b }) => [trees.a.number(a), trees.b.number(b)]) ?? [],
    warnings: trees.b.warnings,
  };
}

it.each([
  ["every-step", { verdict: "same", tolerated: ["numbering", "tail calls"] }],
  ["vere", { verdict: "same", tolerated: expect.arrayContaining(["sibling order"]) }],
  ["sparse", { verdict: "same", tolerated: expect.arrayContaining(["granularity"]) }],
  ["noisy", { verdict: "same", tolerated: [] }],
  ["exit-counter-bug", { verdict: "same", warnings: [expect.stringContaining("wrong call number")] }],
  ["cut", { verdict: "ended", calls: undefined }],
  ["wrong-cell-test", { verdict: "product", calls: [83, 83] }],
  ["wrong-increment", { verdict: "product", calls: [55, 55] }],
  ["wrong-increment-every-step", { verdict: "product", calls: [55, 69] }],
])("gives the listed verdict on %s.log", async (name, expected) => {
  expect(await verdictOf(treeOfLog(fixture("logs/ours.log")), treeOfLog(fixture(`logs/${name}.log`)))).toMatchObject(
    expected,
  );
});

it("finds any two of the faultless logs the same", async () => {
  const names = ["ours", "every-step", "vere", "sparse"];
  for (const a of names)
    for (const b of names)
      expect((await verdictOf(tree(shared(a)), tree(shared(b)))).verdict, `${a} ${b}`).toBe("same");
});

it("tells the kinds of difference apart", async () => {
  const ours = shared("ours");
  const kind = async (lines) => (await verdictOf(tree(ours), tree(lines))).verdict;
  expect(await kind([...ours.slice(0, 2), "bail: exit"])).toBe("crash");
  expect(await kind(ours.slice(0, 2))).toBe("ended");
  expect(await kind(ours.with(3, ours[3].replace("0x28", "0x29")))).toBe("subject");
  expect(await kind(ours.map((line) => line.replace(/mug=0x./, "mug=0x0").replace(/.\]/, "f]")).slice(0, 3))).toBe(
    "unrelated",
  );
  expect(await kind([...ours, ...ours])).toBe("ended");
});

const finishing = programs
  .map(({ subject, formula }) => [fromOurs(subject), fromOurs(formula)])
  .filter((pair) => interpret(...pair).product !== undefined);
const dialects = fc.constantFrom(...Object.values(DIALECTS));

it("reports nothing where no fault is planted, in any dialect", async () => {
  await fc.assert(
    fc.asyncProperty(finishing, dialects, async (pair, dialect) => {
      const { lines } = interpret(...pair, dialect);
      fc.pre(lines.length > 0);
      expect((await verdictOf(tree(interpret(...pair).lines), tree(lines))).verdict).toBe("same");
    }),
  );
});

it.each(["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "CELL"])(
  "finds a fault planted in opcode %s, in any dialect that logs it",
  async (opcode) => {
    const logging = dialects.filter(({ only }) => only?.includes(opcode) ?? true);
    await fc.assert(
      fc.asyncProperty(
        finishing,
        logging,
        fc.nat(),
        fc.constantFrom("product", "crash"),
        async (pair, dialect, choice, kind) => {
          const good = interpret(...pair);
          const candidates = good.calls.filter((call) => call.opcode === opcode);
          fc.pre(candidates.length > 0);
          const { id, number } = candidates[choice % candidates.length];
          const bad = interpret(...pair, dialect, (_opcode, each) => (each === id ? kind : undefined));
          const { calls, twins } = await verdictOf(tree(good.lines), tree(bad.lines));
          // A log that stops inside one of two siblings that look alike cannot show which it ran first.
          const named = dialect.swaps && bad.product === undefined ? [calls, ...twins] : [calls];
          // Nor can any log tell apart two siblings that are the same in every way.
          const linesOf = (call) =>
            good.lines
              .filter((line) => line.includes(`#${call} `))
              .join()
              .replace(/#\d+/g, "");
          if (dialect.swaps && linesOf(calls[0]) === linesOf(number)) named.push([number, calls[1]]);
          expect(named, `${good.lines.join("\n")}\n\n${bad.lines.join("\n")}`).toContainEqual([
            number,
            bad.calls.find((call) => call.id === id).number,
          ]);
        },
      ),
      { numRuns: fc.readConfigureGlobal().numRuns / 4 },
    );
  },
);

it("does not call two runs the same that were both cut off", async () => {
  const cut = () => treeOfLog(fixture("logs/cut.log"));
  expect((await verdictOf(cut(), cut())).verdict).toBe("undecided");
});
