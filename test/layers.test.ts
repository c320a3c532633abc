import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import * as core from "../core/index.js";
import * as library from "../index.js";
import { ROOT } from "./support.js";

const LAYERS = ["core", "hoon", "disk", "traces", "hosts", "tracer", "tui", "cli"];
const WITHOUT_NODE = ["core", "hoon"];
const CORE_LAYERS = ["noun", "machine", "hints", "jets", "compiler"];

const files = LAYERS.flatMap((layer) =>
  readdirSync(join(ROOT, layer), { recursive: true })
    .filter((name) => /(?<!\.test)\.tsx?$/.test(name))
    .map((name) => posix.join(layer, name)),
);
const stem = (file) => file.replace(/\.[jt]sx?$/, "");

/** What each file imports, types included. */
const graph = new Map(
  files.map((file) => [
    stem(file),
    [...readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from |import\(?\s?)"([^"]+)"/g)].map(([, name]) =>
      name.startsWith(".") ? stem(posix.join(posix.dirname(file), name)) : name,
    ),
  ]),
);
const importsUnder = (folder) =>
  [...graph].flatMap(([file, targets]) => (file.startsWith(`${folder}/`) ? targets.map((to) => ({ file, to })) : []));

/** The files that import themselves, by however long a way. */
function inCircles(imports) {
  return [...imports.keys()].filter((file) => {
    const reached = new Set(imports.get(file));
    for (const each of reached) for (const next of imports.get(each) ?? []) reached.add(next);
    return reached.has(file);
  });
}

it.each(LAYERS)("%s imports only from the layers under it", (layer) => {
  const forbidden = ({ to }) =>
    LAYERS.indexOf(to.split("/")[0]) > LAYERS.indexOf(layer) ||
    to.startsWith("test/") ||
    (WITHOUT_NODE.includes(layer) && to.startsWith("node:"));
  expect(importsUnder(layer).length).toBeGreaterThan(10);
  expect(importsUnder(layer).filter(forbidden)).toEqual([]);
});

it.each(CORE_LAYERS)("core/%s imports only from the parts of core before it", (part) => {
  const forbidden = ({ to }) =>
    CORE_LAYERS.indexOf(to.split("/")[1]) > CORE_LAYERS.indexOf(part) || /^core\/(runtime|program|index)$/.test(to);
  expect(importsUnder(`core/${part}`).length).toBeGreaterThan(10);
  expect(importsUnder(`core/${part}`).filter(forbidden)).toEqual([]);
});

it("has no circle of imports but the compiler's own recursion", () =>
  expect(inCircles(graph).sort()).toEqual([
    "core/compiler/calls",
    "core/compiler/generator",
    "core/compiler/hints",
    "core/compiler/loop",
  ]));

it("sees a new circle", () =>
  expect(inCircles(new Map([...graph, ["core/noun/noun", ["core/noun/equal"]]]))).toContain("core/noun/equal"));

it("keeps every released export", () => {
  const inCore =
    `ATOM Cell InputError LimitError Machine NOUN Runtime atom crash cue direct equal handBack isCell jam mug
    parseNoun printNoun slot`.split(/\s+/);
  expect(Object.keys(core)).toEqual(expect.arrayContaining(inCore));
  expect(Object.keys(library)).toEqual(
    expect.arrayContaining([...inCore, "Replay", "Trace", "profileProgram", "record"]),
  );
});
