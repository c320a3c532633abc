import { type Metric, markedName, type Profile, type ProfileFrame, type ProfileNode } from "../profile.js";

/** Every stack once, as indexes into `frames`, with its exact self cost. */
export function writeSpeedscope(profile: Profile, first: Metric): string {
  const frames = new Map<ProfileFrame, number>();
  const stacks = new Map<ProfileNode | undefined, number[]>();
  for (const node of profile.nodes) {
    if (!frames.has(node.frame)) frames.set(node.frame, frames.size);
    stacks.set(node, [...(stacks.get(node.parent) ?? []), frames.get(node.frame)!]);
  }
  const profiles = profile.metrics.map((metric) => {
    const nodes = profile.nodes.filter(({ self }) => self[metric] > 0);
    return {
      type: "sampled",
      name: `${profile.name} (${metric === "ms" ? "time" : "steps"})`,
      unit: metric === "ms" ? "milliseconds" : "none",
      startValue: 0,
      endValue: profile.root.total[metric],
      samples: nodes.map((node) => stacks.get(node)),
      weights: nodes.map(({ self }) => self[metric]),
    };
  });
  return JSON.stringify({
    $schema: "https://www.speedscope.app/file-format-schema.json",
    exporter: "nockscope",
    name: profile.name,
    activeProfileIndex: profile.metrics.indexOf(first),
    shared: {
      frames: [...frames.keys()].map((frame) => ({ name: markedName(frame), file: frame.file, line: frame.line })),
    },
    profiles,
  });
}
