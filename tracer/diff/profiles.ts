import type { Cost, Metric, Profile, ProfileNode } from "../../traces/profile.js";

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
      if (frame.kind === "bout") continue;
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
