import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "./support.js";

const LAYERS = ["core", "traces", "tracer", "tui", "cli"];

function importsOf(layer) {
  const files = readdirSync(join(ROOT, layer), { recursive: true })
    .filter((name) => /(?<!\.test)\.tsx?$/.test(name))
    .map((name) => join(layer, name));
  return files.flatMap((file) =>
    [...readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, name]) => ({
      file,
      target: name.startsWith(".") ? relative(".", join(dirname(file), name)).split(sep)[0] : name,
    })),
  );
}

it.each(LAYERS)("%s imports only from the layers under it", (layer) => {
  const forbidden = ({ target }) =>
    LAYERS.indexOf(target) > LAYERS.indexOf(layer) ||
    target === "test" ||
    (layer === "core" && target.startsWith("node:"));
  expect(importsOf(layer).length).toBeGreaterThan(20);
  expect(importsOf(layer).filter(forbidden)).toEqual([]);
});
