// Installs and builds whatever is missing or stale, so that npm start and npm test work on a fresh clone.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

process.chdir(join(import.meta.dirname, ".."));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Standard output is left to the command that follows.
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

// As `prepare`, this runs inside an install. A global one from a git URL brings no development packages.
const isPreparing = process.env.npm_lifecycle_event === "prepare";
const isInstalled = isPreparing
  ? changedAt("node_modules/rolldown") > 0
  : changedAt("node_modules/.package-lock.json") >= changedAt("package-lock.json");
if (!isInstalled) run("npm ci --include=dev --ignore-scripts --global=false --prefix .");

const inFolders = ["core", "hoon", "disk", "traces", "hosts", "tracer", "tui", "cli"].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const sources = [
  ...inFolders.filter((path) => /(?<!\.test)\.tsx?$/.test(path)),
  "index.ts",
  "package.json",
  "scripts/build.mjs",
  "scripts/bundle.mjs",
];
if (sources.some((path) => changedAt(path) > changedAt("dist/types/index.d.ts"))) run("node scripts/build.mjs");
