import { Registration } from "../../core/jets/registration.js";
import { Arm } from "../../core/machine/arm.js";
import { absorb, type FrameKind, Profile, type ProfileFrame, type ProfileNode } from "../../traces/profile.js";
import type { Names } from "../replay/names.js";
import { Site } from "../replay/names.js";
import { measureCallOverhead, type Profiler } from "./profiler.js";
import type { Context } from "./tallies.js";
import { armOf } from "./tallies.js";

/** Below this many calls, the profiler's cost is lost in the noise. */
const CALLS_WORTH_CORRECTING = 500_000;

/** Takes the profiler's own cost out of each stack's time, and gives small jet hits the time of one step each. */
export function correctTimes({ tree, lines }: Profiler): void {
  const sumOfTimes = () => tree.all.reduce((sum, { ms }) => sum + ms, 0);
  const before = sumOfTimes();
  const counted = (context: Context) =>
    armOf(context.callee) && !context.isLoop && !context.isFlat ? context.calls : 0;
  const total = tree.all.reduce((sum, context) => sum + counted(context), 0);
  const overhead = total > CALLS_WORTH_CORRECTING ? measureCallOverhead(armOf(tree.all.find(counted)!.callee)!) : 0;
  for (const context of tree.all) {
    // Calls that looped in place cost less than was measured, so no more than half is ever taken.
    context.ms = Math.max(context.ms / 2, context.ms - counted(context) * overhead);
    const work = context.children.reduce((sum, child) => sum + child.untimed, context.steps);
    const perStep = work > 0 ? context.ms / work : 0;
    for (const child of context.children) {
      child.ms += child.untimed * perStep;
      context.ms -= child.untimed * perStep;
    }
  }
  const tallies = [lines.outside, ...lines.byPlace.values()];
  const sampled = tallies.reduce((sum, { ms }) => sum + ms, 0);
  const kept = sampled > 0 ? 1 - (before - sumOfTimes()) / sampled : 1;
  for (const line of tallies) line.ms *= Math.max(0, kept);
}

export interface Assembled {
  profile: Profile;
  nodeOf: Map<Context, ProfileNode>;
}

/** Names the profiler's stacks, and merges the loops and gates written inside an arm into that arm. */
export function assemble(profiler: Profiler, names: Names): Assembled {
  const profile = new Profile(names.program.name);
  const missed = new Set([...profiler.misses.keys()].map(({ arm }) => arm));
  const nodeOf = new Map<Context, ProfileNode>();
  const compilers = new Set(profiler.compilers.values());
  const mainArm = new Map<ProfileNode, Arm | Site>();

  function place(context: Context): { node: ProfileNode; isCall: boolean } {
    const { callee } = context;
    const parent = context.parent && nodeOf.get(context.parent)!;
    const under = (name: string, kind: FrameKind, place?: Pick<ProfileFrame, "file" | "line">) => ({
      node: profile.child(parent!, profile.frame(name, kind, place)),
      isCall: true,
    });
    if (parent === undefined) return { node: profile.root, isCall: false };
    if (compilers.has(context.parent!.callee)) return { node: parent, isCall: false };
    if (callee instanceof Registration) return under(names.ofJet(callee), "jet");
    if (!(callee instanceof Arm || callee instanceof Site))
      return "span" in callee ? under(callee.span, callee.kind) : under(callee.note, "library");
    const { name, isOwn, isAnonymous, spot, written } = names.of(callee);
    const isLoop = context.isLoop || (context.parent!.callee === callee && mainArm.get(parent) !== callee);
    const sharesName = parent.frame.name === name && parent.frame.kind !== "jet" && mainArm.get(parent) !== callee;
    if (sharesName || (isLoop && isAnonymous)) return { node: parent, isCall: false };
    if (context.isFlat && context.parent!.callee === callee) return { node: parent, isCall: true };
    const placed = under(name, missed.has(armOf(callee)!) ? "miss" : isOwn ? "own" : "library", {
      file: names.source(spot)?.file.name ?? written?.source.file.name ?? spot?.path,
      line: spot?.line ?? written?.line,
    });
    if (!mainArm.has(placed.node)) mainArm.set(placed.node, callee);
    return placed;
  }

  for (const context of profiler.tree.all) {
    const { node, isCall } = place(context);
    const { calls, steps, ms, longest, longestAt, firstAt, callee, line } = context;
    // A jet has no steps of its own: its place is the step that called it.
    const step = Math.max(0, (longest < 0 ? firstAt : longestAt) - (callee instanceof Registration ? 1 : 0));
    nodeOf.set(context, node);
    absorb(node, {
      calls: isCall ? calls : 0,
      self: { steps, ms },
      costliest: isCall ? { step, steps: Math.max(0, longest), ms: 0 } : undefined,
      calledAt: isCall && line?.spot ? names.place(line.spot) : undefined,
    });
  }
  for (const { jets } of [profiler.lines.outside, ...profiler.lines.byPlace.values()]) {
    for (const { context, longestAt, longestMs: ms } of jets.values())
      absorb(nodeOf.get(context)!, {
        calls: 0,
        self: { steps: 0, ms: 0 },
        costliest: { step: longestAt - 1, steps: 0, ms },
      });
  }
  profile.root.calls = 1;
  profile.root.costliest = { step: 0, steps: 0, ms: 0 };
  profile.finish();
  const sampled = profiler.samples.all.reduce((sum, { ms }) => sum + ms, 0);
  const scale = sampled > 0 ? profile.root.total.ms / sampled : 0;
  profile.samples = profiler.samples.all.map(({ context, steps, ms, hits }) => ({
    node: nodeOf.get(context)!,
    steps,
    ms: ms * scale,
    hits,
  }));
  return { profile, nodeOf };
}
