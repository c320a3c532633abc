import { Box } from "ink";
import { duration, percent, plural, rounded } from "../../core/format.js";
import type { LineCost } from "../../tracer/profile/line-report.js";
import type { Cost, Metric } from "../../traces/profile.js";
import type { CostedLines } from "../content.js";
import { TOKEN_STYLES } from "../debug/panes.js";
import { debugAt } from "../debug/travel.js";
import { Pane, Rows, type Size } from "../pane.js";
import { CURSOR_KEYS, type FlameState, type LinePlace } from "../state.js";
import type { Store } from "../store.js";
import { around, clamp, type Line, type Piece, STYLE, selectedIf } from "../text.js";

const BAR = 6;
const JET_ROWS = 3;

const ranked = ({ costs }: CostedLines, metric: Metric): LineCost[] => costs.toSorted((a, b) => b[metric] - a[metric]);
const costAt = ({ costs }: CostedLines, { path, line }: LinePlace) =>
  costs.find(({ spot }) => spot.path === path && spot.line === line);

function placeIn(lines: CostedLines, { line, metric }: FlameState): LinePlace | undefined {
  return line ?? ranked(lines, metric).find(({ spot }) => lines.names.source(spot))?.spot;
}

export const hasSource = ({ costs, names }: CostedLines): boolean => costs.some(({ spot }) => names.source(spot));

export function LinesView({
  lines,
  whole,
  flame,
  width,
  height,
}: Size & { lines: CostedLines; whole: Cost; flame: FlameState }) {
  const { metric } = flame;
  const place = placeIn(lines, flame)!;
  const source = lines.names.source(place)!;
  const costs = new Map(
    lines.costs.filter(({ spot }) => spot.path === place.path).map((cost) => [cost.line, cost[metric]]),
  );
  const gutter = String(source.lines.length).length;
  const rows = around(source.lines, place.line - 1, height - JET_ROWS - 2, (_text, index) => {
    const cost = costs.get(index + 1);
    const share = (cost ?? 0) / (whole[metric] || 1);
    const figures =
      cost === undefined
        ? ""
        : `${metric === "ms" ? duration(cost) : rounded(cost)} ${percent(cost, whole[metric]).padStart(4)}`;
    return selectedIf(index + 1 === place.line, [
      [figures.padStart(14), share < 0.05 ? STYLE.dim : STYLE.bold],
      [` ${"█".repeat(Math.round(share * BAR)).padEnd(BAR)}`, STYLE.red],
      [`${String(index + 1).padStart(gutter)}  `, STYLE.dim],
      ...source.tokens(index + 1).map(({ kind, text }): Piece => [text, TOKEN_STYLES[kind]]),
    ]);
  });
  const jets = (costAt(lines, place)?.jets ?? []).map(
    ({ name, jet, hits, ms }): Line => [
      ` ${duration(ms).padStart(9)} in ${plural(hits, "timed hit")} of the jet of ${jet}${name === jet ? "" : `, under ${name}`}`,
    ],
  );
  return (
    <Box flexDirection="column">
      <Pane
        title={`${source.shortName}, by ${metric === "ms" ? "time" : "steps"}  (n goes to the next costliest)`}
        lines={rows}
        width={width}
        height={height - JET_ROWS}
      />
      <Rows lines={jets} width={width} height={JET_ROWS} />
    </Box>
  );
}

/** False for a key that means the same in the graph. */
export function linesKey(store: Store, lines: CostedLines, key: string): boolean {
  const { flame } = store.state;
  const place = placeIn(lines, flame)!;
  const here = costAt(lines, place);
  const moveTo = (line: LinePlace | undefined) => store.set({ flame: { ...flame, line } });
  const by = CURSOR_KEYS[key];
  if (by) moveTo({ path: place.path, line: clamp(place.line - 1 + by, lines.names.source(place)!.lines.length) + 1 });
  else if (key === "n" || key === "N") {
    const order = ranked(lines, flame.metric).filter(({ spot }) => lines.names.source(spot));
    moveTo(order[clamp(order.indexOf(here!) + (key === "n" ? 1 : -1), order.length)]!.spot);
  } else if (key === "enter") {
    if (here) debugAt(store, here.step);
    else store.tell("nothing on this line ran", true);
  } else return key !== "m" && key !== "v";
  return true;
}
