import { duration, rounded } from "../core/format.js";
import type { Metric, ProfileNode, Span } from "./profile.js";

export const costText = (value: number, metric: Metric): string =>
  metric === "ms" ? duration(value) : `${rounded(value)} steps`;

const sorted = { ms: new WeakMap<ProfileNode, ProfileNode[]>(), steps: new WeakMap<ProfileNode, ProfileNode[]>() };

/** The children that cost anything, the costliest first. */
export function childrenByCost(node: ProfileNode, metric: Metric): ProfileNode[] {
  if (!sorted[metric].has(node)) {
    const children = [...node.children.values()].filter(({ total }) => total[metric] > 0);
    sorted[metric].set(
      node,
      children.sort((a, b) => b.total[metric] - a.total[metric]),
    );
  }
  return sorted[metric].get(node)!;
}

/** The merged layout of what is under `top`, without the boxes narrower than `least` or deeper than `deepest`. */
export function mergedSpans(
  top: ProfileNode,
  metric: Metric,
  least: number,
  deepest = Number.POSITIVE_INFINITY,
): Span[] {
  const spans: Span[] = [{ node: top, start: 0, end: top.total[metric] }];
  for (const { node, start: left } of spans) {
    let start = left;
    for (const child of node.depth < deepest ? childrenByCost(node, metric) : []) {
      if (child.total[metric] < least) break;
      spans.push({ node: child, start, end: start + child.total[metric] });
      start += child.total[metric];
    }
  }
  return spans;
}
