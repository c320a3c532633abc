import { mergedSpans } from "../../traces/icicle.js";
import {
  type FrameKind,
  type Metric,
  markedName,
  type Profile,
  type ProfileNode,
  type Span,
} from "../../traces/profile.js";
import { clip, fit, type Line, type Piece } from "../text.js";

/** From the 256 colours. */
export const FILLS: Record<FrameKind, number> = { own: 215, library: 110, jet: 114, miss: 203, bout: 141, spin: 183 };
export const MATCH_FILL = 201;

export const filled = (colour: number): string => `38;5;16;48;5;${colour}`;

export function changeFill(change: number): number {
  const shade = Math.min(2, Math.floor(Math.abs(change) * 3));
  return Math.abs(change) < 0.02 ? 252 : (change > 0 ? [224, 217, 203] : [189, 153, 75])[shade]!;
}

export interface Box extends Span {
  column: number;
  width: number;
}

/** The spans that get at least one column when `view` fills the width. */
export function boxesIn(spans: readonly Span[], view: Span, width: number): Box[] {
  const columnOf = (at: number) =>
    Math.max(0, Math.min(width, Math.round(((at - view.start) / (view.end - view.start || 1)) * width)));
  const boxes: Box[] = [];
  for (const span of spans) {
    const column = columnOf(span.start);
    const end = columnOf(span.end);
    if (end > column && span.node.depth >= view.node.depth)
      boxes.push({ node: span.node, start: span.start, end: span.end, column, width: end - column });
  }
  return boxes.sort((a, b) => a.node.depth - b.node.depth || a.column - b.column);
}

export function flameLines(boxes: Box[], firstDepth: number, height: number, styleOf: (box: Box) => string): Line[] {
  const rows = Array.from({ length: height }, () => ({ pieces: [] as Piece[], column: 0 }));
  for (const box of boxes) {
    const row = rows[box.node.depth - firstDepth];
    if (row === undefined) continue;
    row.pieces.push(" ".repeat(Math.max(0, box.column - row.column)), [
      `▏${box.width > 2 ? clip(markedName(box.node.frame), box.width - 1) : ""}`.padEnd(box.width),
      styleOf(box),
    ]);
    row.column = box.column + box.width;
  }
  return rows.map(({ pieces }) => pieces).filter((pieces) => pieces.length > 0);
}

/** The red and blue flame graph, for printing. */
export function changeFlame(
  { root }: Profile,
  metric: Metric,
  changes: Map<ProfileNode, number>,
  width: number,
  height: number,
): string[] {
  const spans = mergedSpans(root, metric, root.total[metric] / width / 4, height);
  return flameLines(boxesIn(spans, spans[0]!, width), 0, height, ({ node }) =>
    filled(changeFill(changes.get(node) ?? 0)),
  ).map((line) => fit(line, width));
}
