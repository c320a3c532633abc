import type { Profile, ProfileFrame } from "../../traces/profile.js";
import { byCost } from "../../traces/profile.js";
import { debugAt } from "../debug/travel.js";
import { CURSOR_KEYS, type FlameState } from "../state.js";
import type { Store } from "../store.js";
import { clamp } from "../text.js";
import type { Box } from "./draw.js";
import { hasSource, linesKey } from "./lines.js";
import { type Layout, layOut, nodesOf, SORT_COLUMNS, tableRows } from "./model.js";
import { flameWindow } from "./view.js";

/** The header and the legend are above the graph, and a terminal counts from 1. */
const GRAPH_TOP = 3;
const RESET = { zooms: [], cursor: undefined };

function neighbour({ boxes, cursor }: Layout, key: string): Box | undefined {
  if (cursor === undefined) return undefined;
  const { depth } = cursor.node;
  const overlaps = (box: Box) => box.column < cursor.column + cursor.width && box.column + box.width > cursor.column;
  const level = (at: number) => boxes.filter(({ node }) => node.depth === at);
  if (key === "j" || key === "down")
    return level(depth + 1)
      .filter(overlaps)
      .sort((a, b) => b.width - a.width)[0];
  if (key === "k" || key === "up") return level(depth - 1).find(overlaps);
  const by = key === "l" || key === "right" ? 1 : key === "h" || key === "left" ? -1 : 0;
  return by === 0 ? undefined : level(depth)[level(depth).indexOf(cursor) + by];
}

function openCostliest(store: Store, layout: Layout, frame: ProfileFrame | undefined): void {
  const nodes = frame ? nodesOf(layout.profile, frame) : layout.cursor ? [layout.cursor.node] : [];
  const [costliest] = nodes.flatMap((node) => node.costliest ?? []).sort(byCost);
  if (costliest === undefined || store.state.content.session === undefined)
    store.tell("this profile has no trace to open", true);
  else debugAt(store, costliest.step);
}

export function flameKey(store: Store, profile: Profile, key: string): void {
  const { flame } = store.state;
  const set = (changes: Partial<FlameState>) => store.set({ flame: { ...store.state.flame, ...changes } });
  const { lines } = store.state.content;
  if (flame.showsLines && lines && linesKey(store, lines, key)) return;
  const layout = layOut(profile, flame, store.size.width);
  const { cursor, metric } = layout;
  const rows = flame.showsTable ? tableRows(layout.profile, metric, flame) : [];
  const zoomIn = (box = cursor) => box && box !== layout.boxes[0] && set({ zooms: [...flame.zooms, box], cursor: box });
  const zoomOut = () => set({ zooms: flame.zooms.slice(0, -1), cursor });
  const [, button, column, row] = /^mouse (\d+) (\d+) (\d+)$/.exec(key)?.map(Number) ?? [];
  const click = () => {
    const depth = flameWindow(layout, flame, store.size.height - 3).firstDepth + row! - GRAPH_TOP;
    const box = layout.boxes.find(
      (each) => each.node.depth === depth && column! > each.column && column! <= each.column + each.width,
    );
    if (button === 2 || button === 65) zoomOut();
    else if (box && (button === 64 || box === cursor)) zoomIn(box);
    else if (box) set({ cursor: box });
  };
  const commands: Record<string, () => unknown> = {
    z: () => zoomIn(),
    "+": () => zoomIn(),
    Z: zoomOut,
    "-": zoomOut,
    escape: () => set({ ...RESET, search: "" }),
    "/": () => store.ask("search for", (search) => set({ search })),
    m: () => set({ ...RESET, metric: metric === "ms" ? "steps" : "ms" }),
    o: () => set({ ...RESET, inTimeOrder: !flame.inTimeOrder }),
    r: () => set({ ...RESET, foldsRecursion: !flame.foldsRecursion }),
    c: () => set({ showsCharts: !flame.showsCharts }),
    v: () =>
      lines && hasSource(lines)
        ? set({ showsLines: !flame.showsLines })
        : store.tell("this profile has no source", true),
    t: () => set({ showsTable: !flame.showsTable }),
    s: () => set({ sortColumn: (flame.sortColumn + 1) % SORT_COLUMNS.length, row: 0 }),
    enter: () => openCostliest(store, layout, rows[clamp(flame.row, rows.length)]?.frame),
  };
  if (commands[key]) commands[key]();
  else if (flame.showsTable) set({ row: clamp(flame.row + (CURSOR_KEYS[key] ?? 0), rows.length) });
  else if (button !== undefined) click();
  else set({ cursor: neighbour(layout, key) ?? cursor });
}
