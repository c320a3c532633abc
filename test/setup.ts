import "../disk/atom-bytes.js";
import fc from "fast-check";

// `npm run fuzz` sets these, for a long run on a fresh seed.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 20261221), numRuns: Number(process.env.FUZZ_RUNS ?? 200) });
