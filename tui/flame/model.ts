import { mergedSpans } from "../../traces/icicle.js";
import {
  type FrameStats,
  type Metric,
  type Profile,
  type ProfileFrame,
  type ProfileNode,
  type Span,
  spansInOrder,
} from "../../traces/profile.js";
import type { FlameState } from "../state.js";
import { type Box, boxesIn } from "./draw.js";

const remembered = new WeakMap<Profile, Map<string, unknown>>();

/** What is worked out from a whole profile is worked out once, so that a redraw costs only what is on screen. */
export function once<Value>(profile: Profile, key: string, work: () => Value): Value {
  const known = remembered.get(profile) ?? remembered.set(profile, new Map()).get(profile)!;
  if (!known.has(key)) known.set(key, work());
  return known.get(key) as Value;
}

export interface Layout {
  profile: Profile;
  metric: Metric;
  /** What fills the width. */
  view: Span;
  boxes: Box[];
  cursor: Box | undefined;
}

export function layOut(whole: Profile, flame: FlameState, width: number): Layout {
  const profile = flame.foldsRecursion ? once(whole, "folded", () => whole.withoutRecursion()) : whole;
  const metric = profile.metrics.includes(flame.metric) ? flame.metric : profile.metrics[0]!;
  const inOrder = flame.inTimeOrder ? once(profile, `order ${metric}`, () => spansInOrder(profile, metric)) : undefined;
  const view = flame.zooms.at(-1) ??
    inOrder?.at(-1) ?? { node: profile.root, start: 0, end: profile.root.total[metric] };
  const merged = () =>
    mergedSpans(view.node, metric, (view.end - view.start) / width / 4).map((span) => ({
      ...span,
      start: span.start + view.start,
      end: span.end + view.start,
    }));
  const boxes = boxesIn(inOrder ?? merged(), view, width);
  const isCursor = ({ node, start, end }: Box) =>
    node === flame.cursor?.node && (!inOrder || (start < flame.cursor.end && end > flame.cursor.start));
  return { profile, metric, view, boxes, cursor: boxes.find(isCursor) ?? boxes[0] };
}

export const matches = ({ name }: ProfileFrame, search: string): boolean =>
  search !== "" && name.toLowerCase().includes(search.toLowerCase());

/** The cost under the frames that match, none of it counted twice. */
export const matchedCost = (profile: Profile, search: string, metric: Metric): number =>
  once(profile, `match ${metric} ${search}`, () => {
    const inside = new Set<ProfileNode | undefined>();
    for (const node of profile.nodes) if (inside.has(node.parent) || matches(node.frame, search)) inside.add(node);
    return [...inside].reduce((sum, node) => sum + node!.self[metric], 0);
  });

export const SORT_COLUMNS = ["self", "total", "calls", "name"] as const;

export function tableRows(profile: Profile, metric: Metric, { sortColumn, search }: FlameState): FrameStats[] {
  const column = SORT_COLUMNS[sortColumn]!;
  const size = (stats: FrameStats) =>
    column === "calls" ? stats.calls : column === "name" ? 0 : stats[column][metric];
  return once(profile, `table ${metric} ${column} ${search}`, () =>
    once(profile, "stats", () => profile.stats())
      .filter(({ frame }) => search === "" || matches(frame, search))
      .sort((a, b) => size(b) - size(a) || (a.frame.name < b.frame.name ? -1 : 1)),
  );
}

export const nodesOf = (profile: Profile, frame: ProfileFrame): ProfileNode[] =>
  once(profile, "by frame", () => {
    const byFrame = new Map<ProfileFrame, ProfileNode[]>();
    for (const node of profile.nodes)
      (byFrame.get(node.frame) ?? byFrame.set(node.frame, []).get(node.frame)!).push(node);
    return byFrame;
  }).get(frame) ?? [];

/** Who calls a frame, or whom it calls, with the cost that passes that way. */
export function neighbours(
  profile: Profile,
  frame: ProfileFrame,
  metric: Metric,
  side: "callers" | "callees",
): [ProfileFrame, number][] {
  const costs = new Map<ProfileFrame, number>();
  for (const node of nodesOf(profile, frame)) {
    const edges =
      side === "callees"
        ? [...node.children.values()].map((child) => [child, child] as const)
        : node.parent
          ? [[node.parent, node] as const]
          : [];
    for (const [other, below] of edges)
      if (other.frame !== frame) costs.set(other.frame, (costs.get(other.frame) ?? 0) + below.total[metric]);
  }
  return [...costs].sort((a, b) => b[1] - a[1]);
}

/** The deepest stack and the jet hits in each of `count` equal parts of the run. */
export function series({ samples }: Profile, metric: Metric, count: number): { depths: number[]; hits: number[] } {
  const whole = samples.reduce((sum, sample) => sum + sample[metric], 0) || 1;
  const [depths, hits] = [new Array<number>(count).fill(0), new Array<number>(count).fill(0)];
  let at = 0;
  for (const sample of samples) {
    const [from, to] = [at, at + sample[metric]].map((each) =>
      Math.min(count - 1, Math.floor((each / whole) * count)),
    ) as [number, number];
    for (let part = from; part <= to; part++) {
      depths[part] = Math.max(depths[part]!, sample.node.depth);
      hits[part]! += sample.hits / (to - from + 1);
    }
    at += sample[metric];
  }
  return { depths, hits };
}
