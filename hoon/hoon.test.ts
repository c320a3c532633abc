import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { mugText } from "../core/format.js";
import { shortLabel } from "../core/jets/catalog.js";
import { direct } from "../core/jets/jet.js";
import { ATOM } from "../core/jets/shapes.js";
import { mug } from "../core/noun/mug.js";
import { parseNoun } from "../core/noun/parse.js";
import { Machine, Runtime } from "../core/runtime.js";
import { onKernels } from "../test/kernels.js";
import { fixture, vectors } from "../test/support.js";
import { checkKernel } from "../tracer/diff/kernel-check.js";
import { JetVerifier } from "../tracer/diff/verify-jets.js";
import { hostOn } from "../tracer/record/host.js";
import { finish } from "../tracer/replay/task.js";
import { readImports } from "./build/imports.js";
import { compilingWith } from "./kernel-build.js";
import { Source } from "./source.js";
import { Toolkit } from "./toolkit.js";
import { printValue } from "./values.js";

describe("imports", () => {
  it("follow Ford's rules for faces, stars and hyphens, and leave the body's lines where they were", () => {
    const { imports, body } = readImports(
      ":: c\n/?  140\n/-  *a\n/+  b-c,\n    d=e\n/=  f  /gen/f\n/*  g  %txt  /data/g/txt\n(add 1 2)",
    );
    expect(imports.map(({ face, candidates, path }) => [face, ...(candidates ?? [path])])).toEqual([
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
  expect(source.armAt({ line: 13, column: 3 })).toMatchObject({ name: "mean", doc: "the average, rounded down" });
  expect(source.armAt({ line: 1, column: 1 })).toBeUndefined();
});

onKernels(({ kernel }) => {
  const verifier = new JetVerifier(300_000);
  let runtime;

  async function evaluate(text, on = runtime) {
    const file = { path: "/test", name: "test", text };
    const { formula } = await compilingWith(hostOn(runtime), kernel.toolkit)(file, kernel.library.type);
    const machine = new Machine(kernel.library.value, formula, on);
    machine.run(2_000_000_000);
    expect(machine.done, text).toBe(true);
    return machine;
  }

  beforeAll(() => {
    runtime = new Runtime({ registrations: kernel.registrations, inspectJet: verifier.inspect });
  });

  it("gives every Hoon vector its mug, or crashes", async () => {
    const wrong = [];
    for (const { hoon: written, mug: expected, ivoryOnly } of vectors("hoon")) {
      if (ivoryOnly && !kernel.zuse) continue;
      // Later kernels have JSON under other names, and Hoon 135 pads a date.
      const renamed = kernel.zuse && kernel.zuse < 413;
      const hoon = renamed
        ? written.replace(/^\(en-json:html (.*)\)$/, "(trip (en:json:html $1))").replace("de-json:", "de:json:")
        : written;
      if (kernel.version <= 135 && hoon.includes("(scot %da")) continue;
      const { product } = await evaluate(hoon).catch(() => ({ product: 0 }));
      if ((product === undefined ? undefined : mugText(mug(product))) !== expected) wrong.push(hoon);
    }
    expect(wrong).toEqual([]);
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
    "(mink [0 10 [0 11 [%mean 1 1] 0 0] 11 [%mean 1 2] 0 0] |=(^ ~))",
    "(mack 0 [12 [1 1] 1 2])",
    "(mink [|.((mink [0 12 [1 1] 1 2] |=(a=^ ``.*(a [12 [0 2] 0 3])))) 9 2 0 1] |=(^ ``7))",
    // With ~|, the Hoon of +mink would run the whole printer with no jets.
    '[(mole |.(1)) (mole |.(!!)) (mule |.(2)) (mule |.(~_(leaf+"why" !!)))]',
    "(mink [|.((sub 30 40)) 9 2 0 1] |=(^ ~))",
  ])("virtualises %s as the Hoon does", async (text) => {
    const unjetted = runtime.fork({ noJet: ["mink", "mole", "mule", "sub"] });
    expect(mug((await evaluate(text)).product)).toBe(mug((await evaluate(text, unjetted)).product));
  });

  it("has a gate for every jet, and each agrees with its Nock", async () => {
    const { verifier, unmet, unjetted } = await checkKernel(kernel, async (task) => finish(task));
    const labels = (mismatches) => mismatches.map(({ registration }) => shortLabel(registration.label));
    expect([labels(verifier.mismatches), unmet]).toEqual([[], []]);
    expect(labels(verifier.mended).sort()).toEqual([
      ...(kernel.version >= 139 ? ["fitz"] : []),
      ...(kernel.zuse ? ["hex/leer"] : []),
    ]);
    expect(verifier.verdicts.filter(({ passed }) => passed === 0)).toEqual([]);
    expect(unjetted).toContain("+play:ut");
    expect(unjetted).not.toContain("+add");
  }, 900_000);

  it("finds a jet that is wrong only at an edge", async () => {
    const label = `k${kernel.version}/one/max`;
    const jets = {
      [label]: direct([ATOM, ATOM], (a, b) => (Number(a) > Number(b) ? a : b) + (a === 256 && b < a ? 1 : 0)),
    };
    const { verifier } = await checkKernel(kernel, async (task) => finish(task), { jets, only: label });
    expect(verifier.mismatches.map(({ registration }) => registration.label)).toEqual([label]);
  }, 900_000);

  it("prints a date as the kernel does", () => {
    const toolkit = new Toolkit(kernel.toolkit, runtime.fork());
    const [type, date] = [parseNoun("[%atom %da 0]"), parseNoun("~2026.1.2..03.04.05")];
    expect(printValue(toolkit.types, type, date)).toBe(
      kernel.version > 135 ? "~2026.1.2..03.04.05" : "~2026.01.02..03.04.05",
    );
  });
});
