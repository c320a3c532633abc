import { duration } from "../../core/format.js";
import type { SourcePairing } from "../../hoon/pairing.js";
import type { Cost, Metric, Profile, ProfileNode } from "../../traces/profile.js";
import { isSpan } from "../../traces/profile.js";
import { linePlace } from "../profile/findings.js";
import type { LineCost } from "../profile/line-report.js";

export interface ArmChange {
  name: string;
  before: Cost;
  after: Cost;
}

const NOTHING: Cost = { steps: 0, ms: 0 };

/** Arms by how much their self cost changed, the largest change first. An arm is one row with or without its jet. */
export function armChanges(before: Profile, after: Profile, metric: Metric): ArmChange[] {
  const changes = new Map<string, ArmChange>();
  for (const [side, profile] of [
    ["before", before],
    ["after", after],
  ] as const) {
    for (const { frame, self } of profile.stats()) {
      if (isSpan(frame)) continue;
      const change = changes.get(frame.name) ?? { name: frame.name, before: NOTHING, after: NOTHING };
      changes.set(frame.name, {
        ...change,
        [side]: { steps: change[side].steps + self.steps, ms: change[side].ms + self.ms },
      });
    }
  }
  const size = (change: ArmChange, by: Metric) => Math.abs(change.after[by] - change.before[by]);
  return [...changes.values()].sort((a, b) => size(b, metric) - size(a, metric) || size(b, "ms") - size(a, "ms"));
}

/** For each stack of `after`, how its total changed: from -1, all gone, to 1, all new. */
export function stackChanges(before: Profile, after: Profile, metric: Metric): Map<ProfileNode, number> {
  const earlier = new Map<ProfileNode | undefined, ProfileNode | undefined>([[after.root, before.root]]);
  const changes = new Map<ProfileNode, number>();
  for (const node of after.nodes) {
    const siblings = earlier.get(node.parent)?.children;
    const { name, kind } = node.frame;
    const twins = [kind, "own", "library", "miss", "jet"] as const;
    if (node.parent) earlier.set(node, twins.map((each) => siblings?.get(before.frame(name, each))).find(Boolean));
    const [was, now] = [earlier.get(node)?.total[metric] ?? 0, node.total[metric]];
    changes.set(node, was === now ? 0 : (now - was) / Math.max(was, now));
  }
  return changes;
}

/** A time has changed only if it is this much larger or smaller, and no run of one side is as one of the other. */
const LEAST_RATIO = 1.25;
const LEAST_MS = 5;
const LEAST_SHARE = 0.05;

export interface TimeChange {
  /** The least of each side's runs, since noise only ever adds. */
  before: number;
  after: number;
  isReal: boolean;
}

/** `floor` is the least change that matters. */
export function timeChange(befores: number[], afters: number[], floor = 0): TimeChange {
  const [before, after] = [Math.min(...befores), Math.min(...afters)];
  const [quick, slow] = before < after ? [befores, afters] : [afters, befores];
  const [low, high] = [Math.min(...quick), Math.min(...slow)];
  // One run may be far off, as when it meets a collection.
  const typical = quick.toSorted((a, b) => a - b)[quick.length >> 1]!;
  return { before, after, isReal: high > typical * LEAST_RATIO && high - low > Math.max(LEAST_MS, floor) };
}

export interface LineChange extends TimeChange {
  /** As side A has it, unless only B ran it. */
  line: LineCost;
  /** The library gate that most of the change is in. */
  gate: string | undefined;
}

/** The lines whose time has really changed, the largest change first. Each side has the lines of several runs. */
export function lineChanges(befores: LineCost[][], afters: LineCost[][], pairing: SourcePairing): LineChange[] {
  const rows = new Map<string, { line: LineCost; runs: [LineCost[], LineCost[]] }>();
  for (const [side, runs] of [befores, afters].entries()) {
    for (const line of runs.flat()) {
      const inA = side === 0 ? line.spot : pairing.inA(line.spot);
      const key = inA ? `${inA.line} ${inA.path}` : `B ${line.line} ${line.file}`;
      const row = rows.get(key) ?? { line, runs: [[], []] };
      row.runs[side]!.push(line);
      rows.set(key, row);
    }
  }
  const whole = Math.max(
    ...[befores, afters].map((runs) => Math.min(...runs.map((lines) => lines.reduce((sum, { ms }) => sum + ms, 0)))),
  );
  const times = (runs: LineCost[], of: (line: LineCost) => number) => (runs.length > 0 ? runs.map(of) : [0]);
  return [...rows.values()]
    .map(({ line, runs: [was, now] }) => {
      const change = (of: (line: LineCost) => number) =>
        timeChange(times(was, of), times(now, of), whole * LEAST_SHARE);
      const all = change(({ ms }) => ms);
      const gate = (all.after > all.before ? now : was)[0]?.jets[0]?.name;
      const inGate = change(({ jets }) => jets.find(({ name }) => name === gate)?.ms ?? 0);
      const isTheGate = (inGate.after - inGate.before) / (all.after - all.before) > 0.5;
      return { ...all, line, gate: isTheGate ? gate : undefined };
    })
    .filter(({ isReal }) => isReal)
    .sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before));
}

const MUCH = 3;

export function lineChangeText({ line, gate, before, after }: LineChange): string {
  const degree = Math.max(before, after) > Math.min(before, after) * MUCH ? "much " : "";
  return `${linePlace(line)}: ${gate ?? "the line"} became ${degree}${after < before ? "cheaper" : "costlier"}: ${duration(before)} → ${duration(after)}`;
}
