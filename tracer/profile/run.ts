import type { JetInspector } from "../../core/jets/probe.js";
import { type Program, type Settings, startMachine } from "../../core/program.js";
import type { Machine } from "../../core/runtime.js";
import { isCompilation, mintLoop } from "../../hoon/compiler.js";
import type { Profile } from "../../traces/profile.js";
import { ancestry, isSpan, type ProfileFrame } from "../../traces/profile.js";
import type { Summary } from "../../traces/store/header.js";
import { type DriveOptions, drive } from "../record/drive.js";
import { summarize } from "../record/summary.js";
import { Names } from "../replay/names.js";
import { type Assembled, assemble, correctTimes } from "./assemble.js";
import { type JetRow, jetReport } from "./jet-report.js";
import { type Allocated, allocated, type LineCost, lineReport } from "./line-report.js";
import type { OtherRuntime } from "./native-jets.js";
import { Profiler } from "./profiler.js";
import { findRepeats, type Repeat } from "./repeats.js";
import { CompilationProfiler, MemoryProfiler } from "./variants.js";

export interface MemoRow {
  name: string;
  hits: number;
  lookups: number;
}

export interface ProfiledRun {
  profile: Profile;
  jets: JetRow[];
  memos: MemoRow[];
  lines: LineCost[];
  repeats: Repeat[];
  /** With `countsMemory`: what each arm made by itself, the most first. */
  allocations: (Allocated & { frame: ProfileFrame })[];
  summary: Summary;
  machine: Machine;
}

export interface ProfileOptions extends DriveOptions {
  print?(line: string): void;
  ignoresDeadlines?: boolean;
  inspectJet?: JetInspector;
  /** Counts the nouns made. The run is on the stepper, so its times mean little. */
  countsMemory?: boolean;
  /** Shows the arms of the kernel's compiler, where vase mode calls it, and not just the line that did. */
  opensCompiler?: boolean;
  /** The one that the user's code runs on. Without it, the kernel decides. */
  runtime?: OtherRuntime;
}

function allocationsOf({ nodeOf }: Assembled): ProfiledRun["allocations"] {
  const sums = new Map<ProfileFrame, { cells: number; atomBytes: number }>();
  for (const [context, node] of nodeOf) {
    const { frame } = ancestry(node).findLast((each) => !isSpan(each.frame))!;
    const { cells = 0, atomBytes = 0 } = sums.get(frame) ?? {};
    sums.set(frame, { cells: cells + context.cells, atomBytes: atomBytes + context.atomBytes });
  }
  return [...sums].map(([frame, sum]) => ({ frame, ...allocated(sum) })).sort((a, b) => b.bytes - a.bytes);
}

/** Runs a program under the profiler. A run that crashes or reaches a limit still gives its profile. */
export async function profileProgram(
  program: Program,
  settings: Settings = {},
  options: ProfileOptions = {},
): Promise<ProfiledRun> {
  const names = new Names(program);
  const { print, ignoresDeadlines, inspectJet, countsMemory, opensCompiler } = options;
  const compiles = isCompilation(program);
  const Kind = countsMemory ? MemoryProfiler : compiles ? CompilationProfiler : Profiler;
  const profiler = new Kind(names, !compiles && !opensCompiler);
  const machine = startMachine(program, {
    ...settings,
    print,
    ignoresDeadlines,
    inspectJet,
    lean: true,
    foldsFrames: true,
    probe: profiler,
    spots: compiles ? undefined : profiler.lines,
  });
  if (profiler instanceof CompilationProfiler) profiler.mintLoop = mintLoop(machine.runtime);
  if (countsMemory) machine.hooks = {};
  profiler.resume();
  const ending = await drive(machine, { ...options, paused: (ms) => profiler.overhead(ms) });
  profiler.finish(machine.steps);
  correctTimes(profiler);
  const assembled = assemble(profiler, names);
  const { profile, nodeOf } = assembled;
  const memos = new Map<string, MemoRow>();
  for (const [context, counts] of profiler.memos) {
    const { name } = nodeOf.get(context)!.frame;
    const { hits = 0, lookups = 0 } = memos.get(name) ?? {};
    memos.set(name, { name, hits: hits + counts.hits, lookups: lookups + counts.lookups });
  }
  const jets = jetReport(profiler, machine.runtime.dashboard.registrations, options.runtime);
  return {
    profile,
    jets,
    memos: [...memos.values()].sort((a, b) => b.lookups - a.lookups),
    lines: lineReport(profiler, assembled, names),
    repeats: findRepeats(profiler, assembled),
    allocations: countsMemory ? allocationsOf(assembled) : [],
    summary: summarize(machine, ending),
    machine,
  };
}
