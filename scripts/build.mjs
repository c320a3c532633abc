// Bundles the command and the library into dist/. Bundling spares Node from loading a hundred files at each start.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

process.chdir(join(import.meta.dirname, ".."));
rmSync("dist", { recursive: true, force: true });

const shared = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  outdir: "dist",
  logLevel: "warning",
};
await build({
  ...shared,
  entryPoints: { index: "index.ts", core: "core/index.ts" },
  splitting: true,
  chunkNames: "library-[hash]",
});

// Every command loads these, and finding them in node_modules would take half of its start-up.
const INLINED = ["commander", "@urbit/aura", "@noble/hashes", "@noble/ciphers", "@noble/curves"];

const JET_LIBRARIES = Object.fromEntries(
  [...readFileSync("core/jets/libraries.ts", "utf8").matchAll(/^import \* as (\w+)Module from "(.*)";$/gm)].map(
    ([, name, from]) => [name, from],
  ),
);
await build({
  ...shared,
  entryPoints: JET_LIBRARIES,
  packages: "bundle",
  format: "cjs",
  outdir: "dist/noble",
  outExtension: { ".js": ".cjs" },
  minify: true,
});

/** A jet cannot wait for `import()`, so its library is required at the first call instead. */
const lazyLibraries = {
  name: "lazy-libraries",
  setup(builder) {
    const loaders = Object.keys(JET_LIBRARIES).map(
      (name) => `${name}: () => (loaded.${name} ??= require("./noble/${name}.cjs"))`,
    );
    builder.onLoad({ filter: /jets.load-families\.ts$/ }, () => ({
      contents: 'let loaded; export const families = () => (loaded ??= require("./families.ts"));',
    }));
    builder.onResolve({ filter: /noble.*\.cjs$/ }, () => ({ external: true }));
    builder.onLoad({ filter: /jets.libraries\.ts$/ }, () => ({
      contents: `const loaded = {}; export const noble = { ${loaders.join(", ")} };`,
    }));
  },
};
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const command = {
  ...shared,
  packages: "bundle",
  external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
  mainFields: ["module", "main"],
  minify: true,
  plugins: [lazyLibraries],
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
};
await build({
  ...command,
  entryPoints: { "record-worker": "cli/record-worker.ts", "batch-worker": "cli/batch/worker.ts" },
});
// With every command made to import `run`, all that it needs falls into one chunk. Each chunk costs a millisecond to load.
await build({
  ...command,
  entryPoints: { nockscope: "cli/main.ts" },
  splitting: true,
  inject: ["cli/commands/run.ts"],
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
