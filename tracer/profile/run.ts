import { percent, plural, rounded } from "../../core/format.js";
import type { JetInspector } from "../../core/jets/probe.js";
import { MissReason } from "../../core/machine/hooks.js";
import { type Program, type Settings, startMachine } from "../../core/program.js";
import type { Machine } from "../../core/runtime.js";
import type { Profile } from "../../traces/profile.js";
import type { Summary } from "../../traces/store/header.js";
import { type DriveOptions, drive } from "../record/drive.js";
import { summarize } from "../record/summary.js";
import { labelName, Names } from "../replay/names.js";
import { assemble, correctTimes } from "./assemble.js";
import { type JetRow, jetReport } from "./jet-report.js";
import { Profiler } from "./profiler.js";

export interface MemoRow {
  name: string;
  hits: number;
  lookups: number;
}

export interface ProfiledRun {
  profile: Profile;
  jets: JetRow[];
  memos: MemoRow[];
  summary: Summary;
  machine: Machine;
}

export interface ProfileOptions extends DriveOptions {
  print?(line: string): void;
  ignoresDeadlines?: boolean;
  inspectJet?: JetInspector;
}

/** Runs a program under the profiler. A run that crashes or reaches a limit still gives its profile. */
export async function profileProgram(
  program: Program,
  settings: Settings = {},
  options: ProfileOptions = {},
): Promise<ProfiledRun> {
  const names = new Names(program);
  const profiler = new Profiler(program.hoon && names);
  const { print, ignoresDeadlines, inspectJet } = options;
  const machine = startMachine(program, {
    ...settings,
    print,
    ignoresDeadlines,
    inspectJet,
    lean: true,
    probe: profiler,
  });
  profiler.resume();
  const ending = await drive(machine, { ...options, paused: (ms) => profiler.overhead(ms) });
  profiler.finish(machine.steps);
  correctTimes(profiler);
  const { profile, nodeOf } = assemble(profiler, names);
  const memos = new Map<string, MemoRow>();
  for (const [context, counts] of profiler.memos) {
    const { name } = nodeOf.get(context)!.frame;
    const { hits = 0, lookups = 0 } = memos.get(name) ?? {};
    memos.set(name, { name, hits: hits + counts.hits, lookups: lookups + counts.lookups });
  }
  const jets = jetReport(profiler, machine.runtime.dashboard.registrations);
  return {
    profile,
    jets,
    memos: [...memos.values()].sort((a, b) => b.lookups - a.lookups),
    summary: summarize(machine, ending),
    machine,
  };
}

const NOTABLE_SHARE = 0.05;
const DOMINANT_SHARE = 0.4;
const LOOKUPS_TO_JUDGE = 1000;
const MOST_MISSES_NAMED = 3;

/** Plain statements of what the figures show, the most useful first. */
export function findings(profile: Profile, jets: JetRow[] = [], memos: MemoRow[] = []): string[] {
  const { steps, ms } = profile.root.total;
  const found: string[] = [];
  const stats = profile.stats();
  // Many labels only give a core a name. One with no jet is to blame only if the steps are its own.
  const selfSteps = (name: string) =>
    stats.find(({ frame }) => frame.kind === "miss" && frame.name === labelName(name))?.self.steps ?? 0;
  for (const { name, misses, missedSteps, reason } of jets) {
    const blamed = reason === MissReason.NoSuchJet ? selfSteps(name) : missedSteps;
    if (misses === 0 || blamed < steps * NOTABLE_SHARE || found.length >= MOST_MISSES_NAMED) continue;
    const times = misses === 1 ? "once" : `${rounded(misses)} times`;
    found.push(
      `${labelName(name)} ran ${times} without its jet: ${percent(missedSteps, steps)} of all steps (${reason})`,
    );
  }
  for (const { frame, self, calls } of stats) {
    const [part, whole, unit] =
      frame.kind === "jet" || steps === 0 ? [self.ms, ms, "the time"] : [self.steps, steps, "all steps"];
    if (part < whole * DOMINANT_SHARE || part === 0 || frame.kind === "miss" || frame === profile.root.frame) continue;
    const count = calls > 0 ? `, in ${plural(calls, "call")}` : "";
    found.push(
      `${frame.kind === "jet" ? "the jet of " : ""}${frame.name} takes ${percent(part, whole)} of ${unit} by itself${count}`,
    );
  }
  for (const { name, hits, lookups } of memos) {
    if (lookups < LOOKUPS_TO_JUDGE || hits > lookups * NOTABLE_SHARE) continue;
    found.push(
      `the %memo in ${name} hit ${percent(hits, lookups)} of ${rounded(lookups)} lookups, each of which mugs the subject`,
    );
  }
  return found;
}
