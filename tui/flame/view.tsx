import { Box } from "ink";
import { percent, plural, rounded } from "../../core/format.js";
import { stackChanges } from "../../tracer/diff/profiles.js";
import { costText } from "../../traces/icicle.js";
import { ancestry, KIND_NAMES, type Metric, markedName, type Profile } from "../../traces/profile.js";
import { lineChart } from "../charts.js";
import { Pane, Rows, type Size } from "../pane.js";
import type { FlameState } from "../state.js";
import { around, clamp, type Line, type Piece, STYLE, selectedIf } from "../text.js";
import { changeFill, FILLS, filled, flameLines, MATCH_FILL } from "./draw.js";
import {
  type Layout,
  layOut,
  matchedCost,
  matches,
  neighbours,
  once,
  SORT_COLUMNS,
  series,
  tableRows,
} from "./model.js";

interface Props extends Size {
  profile: Profile;
  baseline: Profile | undefined;
  flame: FlameState;
}

const SHORTEST_CHART = 8;
const TALLEST_CHART = 18;
/** The legend above, and two lines about the cursor below. */
const ROWS_AROUND = 3;

/** Which depths are on screen. The mouse needs to know this too. */
export function flameWindow({ view, boxes, cursor }: Layout, flame: FlameState, height: number) {
  const levels = (boxes.at(-1)?.node.depth ?? 0) - view.node.depth + 1;
  const spare = height - ROWS_AROUND - levels;
  // The charts take what the graph leaves. Their key turns that choice the other way.
  const chartHeight =
    flame.showsCharts === spare >= SHORTEST_CHART ? Math.max(SHORTEST_CHART, Math.min(spare - 1, TALLEST_CHART)) : 0;
  const rows = height - ROWS_AROUND - chartHeight;
  return { rows, chartHeight, firstDepth: Math.max(view.node.depth, (cursor?.node.depth ?? 0) - rows + 2) };
}

function legend({ profile, metric }: Layout, flame: FlameState, isDiff: boolean): Line {
  const mode = [
    metric === "ms" ? "time" : "steps",
    flame.inTimeOrder ? "in order" : "merged",
    flame.foldsRecursion && "folded",
  ]
    .filter(Boolean)
    .join(", ");
  const hasSpins = once(profile, "spins", () => profile.nodes.some(({ frame }) => frame.kind === "spin"));
  const keys: [string, number][] = isDiff
    ? [
        ["grew", changeFill(1)],
        ["shrank", changeFill(-1)],
      ]
    : Object.entries(KIND_NAMES)
        .filter(([kind]) => kind !== "spin" || hasSpins)
        .map(([kind, name]) => [name, FILLS[kind as keyof typeof FILLS]]);
  const found = `"${flame.search}" matches ${percent(matchedCost(profile, flame.search, metric), profile.root.total[metric])}`;
  return [
    [` ${mode}  `, STYLE.bold],
    ...(flame.search
      ? [[` ${found} `, filled(MATCH_FILL)] as const]
      : keys.flatMap(([name, fill]): Piece[] => [[` ${name} `, filled(fill)], " "])),
  ];
}

function details({ profile, metric, cursor }: Layout): Line[] {
  if (cursor === undefined) return [[" Nothing was measured."]];
  const { node, start, end } = cursor;
  const costs = `  ${costText(end - start, metric)} (${percent(end - start, profile.root.total[metric])}), self ${costText(node.self[metric], metric)}`;
  const path = ancestry(node)
    .slice(-6, -1)
    .map(({ frame }) => markedName(frame));
  return [
    [[` ${markedName(node.frame)}`, STYLE.bold], costs, node.calls > 0 ? `, ${plural(node.calls, "call")}` : ""],
    [
      [
        `${node.calledAt ? ` from ${node.calledAt}` : ""}${path.length > 0 ? ` in ${path.reverse().join(" < ")}` : ""}`,
        STYLE.dim,
      ],
    ],
  ];
}

function Charts({ profile, metric, width, height }: Size & { profile: Profile; metric: Metric }) {
  const half = Math.floor(width / 2);
  const [depth, hits] = once(profile, `charts ${metric} ${width} ${height}`, () => {
    const values = series(profile, metric, half - 10);
    return [
      lineChart(values.depths, "yellow", half - 2, height - 2),
      lineChart(values.hits, "green", half - 2, height - 2),
    ];
  });
  return (
    <Box>
      <Pane title="Depth in arms, over the run" lines={depth!} width={half} height={height} />
      <Pane title="Jet hits" lines={hits!} width={width - half} height={height} />
    </Box>
  );
}

function Table({ layout: { profile, metric }, flame, width, height }: Size & { layout: Layout; flame: FlameState }) {
  const rows = tableRows(profile, metric, flame);
  const row = clamp(flame.row, rows.length);
  const whole = profile.root.total[metric];
  const cost = (value: number) =>
    `${costText(value, metric).replace(" steps", "").padStart(10)} ${percent(value, whole).padStart(5)}`;
  const heading = SORT_COLUMNS.map((name, index) =>
    `${name}${index === flame.sortColumn ? "▾" : " "}`.padStart([17, 17, 11, 7][index]!),
  ).join("");
  const lines = around(rows, row, height - 10, ({ frame, self, total, calls }, index) =>
    selectedIf(index === row, [
      `${cost(self[metric])} ${cost(total[metric])} ${rounded(calls).padStart(10)}   ${markedName(frame)}`,
    ]),
  );
  const side = (which: "callers" | "callees") =>
    (rows[row] ? neighbours(profile, rows[row].frame, metric, which) : [])
      .slice(0, 5)
      .map(([frame, value]): Line => [`${cost(value)}  ${markedName(frame)}`]);
  const half = Math.floor(width / 2);
  return (
    <Box flexDirection="column">
      <Pane
        title={`Arms, by ${metric === "ms" ? "time" : "steps"}  (s sorts)`}
        lines={[[[heading, STYLE.dim]], ...lines]}
        width={width}
        height={height - 7}
      />
      <Box>
        <Pane title="Callers" lines={side("callers")} width={half} height={7} />
        <Pane title="Callees" lines={side("callees")} width={width - half} height={7} />
      </Box>
    </Box>
  );
}

export function FlameView({ profile, baseline, flame, width, height }: Props) {
  const layout = layOut(profile, flame, width);
  if (flame.showsTable) return <Table layout={layout} flame={flame} width={width} height={height} />;
  const { metric, boxes, cursor } = layout;
  const { rows, chartHeight, firstDepth } = flameWindow(layout, flame, height);
  const changes =
    baseline &&
    once(layout.profile, `changes ${metric}`, () =>
      stackChanges(flame.foldsRecursion ? baseline.withoutRecursion() : baseline, layout.profile, metric),
    );
  const graph = flameLines(boxes, firstDepth, rows, (box) => {
    if (box === cursor) return `${STYLE.bold};${STYLE.selected}`;
    if (matches(box.node.frame, flame.search)) return filled(MATCH_FILL);
    return filled(changes ? changeFill(changes.get(box.node) ?? 0) : FILLS[box.node.frame.kind]);
  });
  return (
    <Box flexDirection="column">
      <Rows lines={[legend(layout, flame, changes !== undefined), ...graph]} width={width} height={rows + 1} />
      <Rows lines={details(layout)} width={width} height={2} />
      {chartHeight > 0 && <Charts height={chartHeight} profile={profile} metric={metric} width={width} />}
    </Box>
  );
}
