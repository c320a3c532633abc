// Bundles the command and the library into dist/. Bundling spares Node from loading a hundred files at each start.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "rolldown";
import { bundle } from "./bundle.mjs";

process.chdir(join(import.meta.dirname, ".."));
rmSync("dist", { recursive: true, force: true });

await bundle({ input: { index: "index.ts", core: "core/index.ts" }, dir: "dist", chunkFileNames: "library-[hash].js" });

// Every command loads these, and finding them in node_modules would take half of its start-up.
const INLINED = ["commander", "@urbit/aura", "@noble/hashes", "@noble/ciphers", "@noble/curves"];

const JET_LIBRARIES = Object.fromEntries(
  [...readFileSync("core/jets/libraries.ts", "utf8").matchAll(/^import \* as (\w+)Module from "(.*)";$/gm)].map(
    ([, name, from]) => [name, from],
  ),
);
await build({
  input: JET_LIBRARIES,
  platform: "node",
  output: {
    format: "cjs",
    dir: "dist/noble",
    entryFileNames: "[name].cjs",
    chunkFileNames: "[hash].cjs",
    minify: true,
  },
});

/** A jet cannot wait for `import()`, so its library is required at the first call instead. */
const lazyLibraries = {
  name: "lazy-libraries",
  load(id) {
    if (!/jets.libraries\.ts$/.test(id)) return undefined;
    const loaders = Object.keys(JET_LIBRARIES).map(
      (name) => `${name}: () => (loaded.${name} ??= createRequire(import.meta.url)("./noble/${name}.cjs"))`,
    );
    return `import { createRequire } from "node:module"; const loaded = {}; export const noble = { ${loaders} };`;
  },
};
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const external = Object.keys(dependencies).filter((name) => !INLINED.includes(name));
await bundle({
  input: { nockscope: "cli/main.ts", "record-worker": "cli/record-worker.ts", "batch-worker": "cli/batch/worker.ts" },
  isExternal: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
  plugins: [lazyLibraries],
  // All that `run` needs falls into one chunk. Each chunk costs a millisecond to load.
  groups: [{ name: "common", test: /cli.commands.run\.ts$/ }],
  dir: "dist",
  minify: true,
});
const licence = (folder) =>
  readFileSync(
    join(
      folder,
      readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)),
    ),
    "utf8",
  );
writeFileSync(
  "dist/LICENSES.txt",
  INLINED.map((name) => `${name}\n\n${licence(join("node_modules", name))}`).join("\n"),
);
chmodSync("dist/nockscope.js", 0o755);

const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin", "tsc");
execFileSync(process.execPath, [tsc, "--project", "tsconfig.types.json"], { stdio: "inherit" });
