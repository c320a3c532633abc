import { readFileSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { mugText } from "../core/format.js";
import { BUILT_IN } from "../core/jets/catalog.js";
import { withExamples } from "../core/jets/infer.js";
import { edit, slot } from "../core/noun/axis.js";
import { mug } from "../core/noun/mug.js";
import { list } from "../core/noun/noun.js";
import { brief, printNoun } from "../core/noun/print.js";
import { Machine, Runtime } from "../core/runtime.js";
import { EDGES, nouns } from "../test/arbitrary.js";
import { fixture, vectors } from "../test/support.js";
import { JetVerifier } from "../tracer/diff/verify-jets.js";
import { hostOn } from "../tracer/record/host.js";
import { finish } from "../tracer/replay/task.js";
import { readNoun } from "../traces/formats/noun-file.js";
import { bootKernel } from "./boot.js";
import { Builder } from "./build.js";
import { readImports } from "./imports.js";
import { Source } from "./source.js";

describe("imports", () => {
  it("follow Ford's rules for faces, stars and hyphens, and leave the body's lines where they were", () => {
    const { imports, body } = readImports(
      ":: c\n/?  140\n/-  *a\n/+  b-c,\n    d=e\n/=  f  /gen/f\n/*  g  %txt  /data/g/txt\n(add 1 2)",
    );
    expect(imports.map(({ face, candidates }) => [face, ...candidates])).toEqual([
      [undefined, "sur/a.hoon"],
      ["b-c", "lib/b-c.hoon", "lib/b/c.hoon"],
      ["d", "lib/e.hoon"],
      ["f", "gen/f.hoon"],
      ["g", "data/g.txt"],
    ]);
    expect(body.split("\n")[7]).toBe("(add 1 2)");
  });

  it("cannot leave the desk", () =>
    expect(() => readImports("/=  f  /../f\n1")).toThrow("1:13: an import cannot leave the desk"));
});

it("finds the arm that a line is in, with its doc comment", () => {
  const source = new Source({
    path: "",
    name: "",
    text: readFileSync(fixture("examples/desk/lib/class-marks.hoon"), "utf8"),
  });
  expect(source.armAt({ line: 13, column: 3 })).toEqual({ name: "mean", doc: "the average, rounded down" });
  expect(source.armAt({ line: 1, column: 1 })).toBeUndefined();
});

describe.skipIf(!process.env.NOCKSCOPE_KERNEL)("with the kernel in NOCKSCOPE_KERNEL", () => {
  const verifier = new JetVerifier(300_000);
  const gates = new Map();
  const inspectJet = (registration, core) => {
    verifier.inspect(registration, core);
    gates.set(registration, [...(gates.get(registration) ?? []).slice(0, 5), core]);
  };
  let kernel, runtime, isIvory;

  async function evaluate(text, on = runtime) {
    const cache = { key: (...inputs) => inputs.join(), get() {}, put() {} };
    const { subject, formula } = await new Builder(kernel, hostOn(on), undefined, cache).build({
      path: "/test",
      name: "test",
      text,
    });
    const machine = new Machine(subject, formula, on);
    machine.run();
    return machine;
  }

  beforeAll(async () => {
    const file = readNoun(readFileSync(process.env.NOCKSCOPE_KERNEL));
    isIvory = brief(file.head) === "%ivory";
    kernel = await bootKernel(file, hostOn(new Runtime()), () => {});
    runtime = new Runtime({ registrations: kernel.registrations, inspectJet });
  });

  it("gives every Hoon vector its mug, or crashes", async () => {
    for (const { hoon, mug: expected, ivoryOnly } of vectors("hoon")) {
      if (ivoryOnly && !isIvory) continue;
      const { product } = await evaluate(hoon);
      expect(product === undefined ? undefined : mugText(mug(product)), hoon).toBe(expected);
    }
  });

  it("finds no jet that disagrees with its Nock while doing so", () => {
    finish(verifier.check(runtime));
    expect(verifier.mismatches.map(({ registration }) => registration.label)).toEqual([]);
    expect(verifier.verdicts.filter(({ passed }) => passed > 0).length).toBeGreaterThan(60);
  });

  it.each([
    "(mink [0 11 [%mean 1 5] 11 [%spot 1 6] 0 0] |=(^ ~))",
    "(mink [0 12 [1 1] 1 2] |=(^ ~))",
    "(mink [0 11 [%lose 1 3] 12 [1 1] 1 2] |=(^ `~))",
    "(mink [|.((mink [0 12 [1 1] 1 2] |=(a=^ ``.*(a [12 [0 2] 0 3])))) 9 2 0 1] |=(^ ``7))",
    "[(mole |.(1)) (mole |.(!!)) (mule |.(2)) -:(mule |.(!!))]",
  ])("virtualises %s as the Hoon does", async (text) => {
    const unjetted = runtime.fork({ noJet: ["mink", "mole", "mule"] });
    expect(printNoun((await evaluate(text)).product)).toBe(printNoun((await evaluate(text, unjetted)).product));
  });

  it("has a gate for every jet, and each agrees with its Nock on edge values and ill-typed samples", async () => {
    const names = Object.keys(BUILT_IN).map((path) => path.replace(/^((one|two|tri|qua|pen)\/)+/, ""));
    for (const name of names.filter((each) => !/fun$|^ut|^(in|by)\/(tap|wyt)/.test(each))) {
      const { product } = await evaluate(`${name.replace("sha1", "sha-1l").split("/").reverse().join(":")}:..ut`);
      const registration = runtime.dashboard.locate(product);
      expect(registration.jet, registration.label).toBeDefined();
      if (!gates.has(registration)) gates.set(registration, [product]);
    }
    await evaluate("[~(wyt in *(set)) ~(wyt by *(map)) ~(tap by *(map)) (rush 'a' ;~((bend) (just 'a') (just 'b')))]");
    const labels = [...gates.keys()].map(({ label }) => label.replace(/^k\d+\//, ""));
    expect(Object.keys(BUILT_IN).filter((path) => !labels.includes(path))).toEqual([]);

    const checker = new JetVerifier(100_000);
    const jetted = runtime.fork();
    const values = fc.oneof(
      fc.constantFrom(...EDGES),
      nouns,
      fc.array(fc.oneof(fc.nat(300), nouns), { maxLength: 4 }).map(list),
    );
    const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 1, 2, 3, 6, 7, 14, 15), values), {
      maxLength: 2,
    });
    for (const [registration, cores] of gates) {
      const { jet, label } = registration;
      const unjetted = runtime.fork({ noJet: [label] });
      fc.assert(
        fc.property(fc.nat(100), changes, (index, edits) => {
          let core = withExamples(jet, cores[0], index) ?? cores[index % cores.length];
          for (const [which, within, value] of edits) {
            const { axis } = jet.parameters[which % jet.parameters.length];
            core = edit(axis, edit(within, value, slot(axis, core)) ?? value, core);
          }
          const verdict = checker.compare(registration, core, jetted, unjetted);
          const sample = jet.parameters.map(({ axis }) => brief(slot(axis, core), 100));
          expect(
            typeof verdict === "string"
              ? ""
              : `${label} on ${sample.join(", ")}: jet ${verdict.jet === "crash" ? "crash" : brief(verdict.jet)}, Nock ${verdict.nock === "crash" ? "crash" : brief(verdict.nock)}`,
          ).toBe("");
        }),
        { numRuns: fc.readConfigureGlobal().numRuns / 2, endOnFailure: true },
      );
    }
  }, 900_000);
});
