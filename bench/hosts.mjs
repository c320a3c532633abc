import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { inside, medians, nockscope, ROOT, scratch, table } from "./measure.mjs";

/** An empty cache, but for the kernels that were added. */
function freshCache(name, withKernels) {
  const kernels = "nockscope/kernels";
  const own = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
  if (withKernels) cpSync(join(own, kernels), join(scratch(name), kernels), { recursive: true });
  return { env: { ...process.env, XDG_CACHE_HOME: scratch(name) } };
}

export function events() {
  mkdirSync(scratch("piers"));
  execFileSync("tar", ["-xzf", join(ROOT, "fixtures/piers/piers.tar.gz"), "-C", scratch("piers")]);
  const rows = [20_000, 200_000].map((count) => {
    const pier = scratch(`pier-${count}`);
    inside("pier.ts", scratch("piers/whole"), pier, String(count));
    const figures = medians((_, round) => {
      const cache = freshCache(`ships-${count}-${round}`);
      const { wall, peakMb } = nockscope(["events", pier, "--failed"], cache);
      const look = () => nockscope(["run", pier, "--event", String(count)], cache).wall;
      look();
      return { "replay, ms": wall, "peak MB": peakMb, "the last event again, ms": look() };
    });
    return { events: count, ...figures };
  });
  table("Replaying a pier", rows);
}

/** `DESK` is a list of folders, as `PATH` is. The first is copied, to be edited. */
export function desk() {
  if (!process.env.DESK) return console.log("\nSkipped desk: set DESK to a desk, and then the folders under it.");
  const [own, ...under] = process.env.DESK.split(":");
  cpSync(own, scratch("desk"), { recursive: true, dereference: true });
  const cache = freshCache("desk-cache", true);
  const folders = [scratch("desk"), ...under].flatMap((folder) => ["--desk", folder]);
  const build = () => nockscope(["build", scratch("desk/app"), ...folders, "--json"], cache);
  const [first, second] = [build(), build()];
  const agent = readdirSync(scratch("desk/app")).find((name) => name.endsWith(".hoon"));
  appendFileSync(scratch(`desk/app/${agent}`), "::  edited\n");
  const rows = Object.entries({ first, second, [`after an edit to ${agent}`]: build() });
  table(
    "Building a desk's agents",
    rows.map(([build, { wall, compiled }]) => ({
      build,
      ms: wall,
      "files compiled": compiled.length,
      "first ÷ this": first.wall / wall,
    })),
  );
}
