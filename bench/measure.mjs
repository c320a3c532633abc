import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle } from "../scripts/bundle.mjs";

export const ROOT = join(import.meta.dirname, "..");
export const program = (name) => join(ROOT, "fixtures/programs", `${name}.jam`);

const folder = mkdtempSync(join(tmpdir(), "nockscope-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
export const scratch = (name) => join(folder, name);

export const options = { runs: 3, peer: undefined };

const REPORT_PEAK = join(import.meta.dirname, "peak.mjs");

/** Runs a process. Gives its time from start to end, and what it printed. */
export function timed(command, args, more = {}) {
  const startedAt = performance.now();
  const { status, output } = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    ...more,
  });
  if (status !== 0 && !more.mayFail) throw new Error(`${command} ${args.join(" ")} ended with ${status}: ${output[2]}`);
  return { wall: performance.now() - startedAt, text: output[1], peakMb: Number(output[3]) / 1024 };
}

export function nockscope(args, more = {}) {
  const result = timed(process.execPath, ["--import", REPORT_PEAK, join(ROOT, "dist/nockscope.js"), ...args], more);
  return args.includes("--json") ? { ...JSON.parse(result.text), ...result } : result;
}

const INSIDE = join(ROOT, "bench/inside");
const BUNDLED = join(ROOT, "node_modules/.cache/nockscope");
await bundle({
  input: Object.fromEntries(readdirSync(INSIDE).map((name) => [name, join(INSIDE, name)])),
  dir: BUNDLED,
  cleanDir: true,
  entryFileNames: "[name].mjs",
  chunkFileNames: "[hash].mjs",
});

/** Runs one of the scripts in `inside/`, which reach into the source, in a process of its own. */
export function inside(name, ...args) {
  const outfile = join(BUNDLED, `${name}.mjs`);
  const { text, peakMb } = timed(process.execPath, ["--import", REPORT_PEAK, outfile, ...args], {
    env: { ...process.env, NODE_ENV: "production" },
  });
  return { ...JSON.parse(text), "peak MB": peakMb };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median of each figure. One round measures all that are to be compared, so that they see the same machine. */
export function medians(round, runs = options.runs) {
  const rounds = Array.from({ length: runs }, round);
  return Object.fromEntries(Object.keys(rounds[0]).map((key) => [key, median(rounds.map((each) => each[key]))]));
}

export function table(title, rows) {
  const text = (value) =>
    typeof value !== "number"
      ? (value ?? "")
      : value >= 100
        ? Math.round(value).toLocaleString("en")
        : value.toPrecision(value < 10 ? 2 : 3);
  const headings = Object.keys(rows[0]);
  const lines = [
    headings,
    headings.map(() => "---"),
    ...rows.map((row) => headings.map((heading) => text(row[heading]))),
  ];
  console.log(`\n## ${title}\n\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}

export const calibration = () =>
  Number(/ms=(\d+)/.exec(timed(process.execPath, [join(ROOT, "bench/calibrate.mjs")]).text)[1]);
