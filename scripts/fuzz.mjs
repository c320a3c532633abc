// A long run of the property tests on a fresh seed: npm run fuzz -- [RUNS] [SEED]
import { spawnSync } from "node:child_process";

const [runs = "20000", seed = String(Date.now() % 2 ** 31)] = process.argv.slice(2);
console.log(`${runs} runs of each property, with seed ${seed}`);
const env = { ...process.env, FUZZ_RUNS: runs, FUZZ_SEED: seed };
process.exitCode = spawnSync("vitest run --testTimeout 7200000 core/ traces/ tracer/", {
  env,
  stdio: "inherit",
  shell: true,
}).status;
