import { NounMap } from "../../core/noun/noun-map.js";
import type { ProfileFrame } from "../../traces/profile.js";
import type { Assembled } from "./assemble.js";
import type { Profiler } from "./profiler.js";

/** A function of the user's that is called again and again with one subject. */
export interface Repeat {
  frame: ProfileFrame;
  /** How many of its first calls were looked at, and how many of those repeat an earlier one. */
  looked: number;
  repeated: number;
  /** All that it takes, with what it calls. */
  steps: number;
}

const LEAST_SHARE = 0.1;
const FEWEST_CALLS = 4;
const FEWEST_STEPS = 10_000;
/** A lookup in the memo cache costs about as much as this. */
const STEPS_WORTH_SAVING = 200;

export function findRepeats(profiler: Profiler, { profile, nodeOf }: Assembled): Repeat[] {
  const stats = new Map(profile.stats().map((each) => [each.frame, each]));
  const cached = new Set([...profiler.memos.keys()].map((context) => nodeOf.get(context)!.frame));
  const least = Math.max(FEWEST_STEPS, profile.root.total.steps * LEAST_SHARE);
  const found = new Map<ProfileFrame, Repeat | undefined>();
  for (const context of profiler.tree.all) {
    const { subjects = [], parent, longest } = context;
    const { frame } = nodeOf.get(context)!;
    const isCall = parent !== undefined && nodeOf.get(parent)!.frame !== frame;
    if (!isCall || frame.kind !== "own" || found.has(frame) || cached.has(frame)) continue;
    const { steps } = stats.get(frame)!.total;
    if (steps < least || longest < STEPS_WORTH_SAVING || subjects.length < FEWEST_CALLS) continue;
    const seen = new NounMap<true>();
    const repeated = subjects.filter((subject) => seen.add(subject, true)).length;
    found.set(frame, repeated * 2 >= subjects.length ? { frame, looked: subjects.length, repeated, steps } : undefined);
  }
  return [...found.values()].filter((each) => each !== undefined);
}
