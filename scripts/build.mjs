// Bundles the command and the library into dist/. Bundling spares Node from loading a hundred files at each start.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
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
await build({ ...shared, entryPoints: { "record-worker": "cli/record-worker.ts" } });
await build({ ...shared, entryPoints: { nockscope: "cli/main.ts" }, splitting: true });
chmodSync("dist/nockscope.js", 0o755);

const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin", "tsc");
execFileSync(process.execPath, [tsc, "--project", "tsconfig.types.json"], { stdio: "inherit" });
