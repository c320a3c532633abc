import { Box } from "ink";
import { useMemo } from "react";
import { duration, rounded } from "../core/format.js";
import { shortLabel } from "../core/jets/catalog.js";
import { type JetRow, jetRemarks } from "../tracer/profile/jet-report.js";
import { barChart } from "./charts.js";
import { debugAt } from "./debug/travel.js";
import { Pane, type Size } from "./pane.js";
import { CURSOR_KEYS } from "./state.js";
import type { Store } from "./store.js";
import { around, clamp, clip, STYLE, selectedIf } from "./text.js";

const columns = (cells: string[], nameWidth: number): string =>
  ` ${clip(cells[0]!, nameWidth).padEnd(nameWidth)}${cells
    .slice(1)
    .map((cell) => cell.padStart(10))
    .join("")}  `;

export function JetsView({ jets, row, width, height }: Size & { jets: JetRow[]; row: number }) {
  const chartHeight = Math.max(9, Math.floor(height * 0.35));
  const half = Math.floor(width / 2);
  const [hits, misses] = useMemo(() => {
    const chart = (size: (jet: JetRow) => number, colour: string) => {
      const bars = jets
        .map((jet): [string, number] => [shortLabel(jet.name), size(jet)])
        .filter(([, value]) => value > 0);
      return bars.length > 0
        ? barChart(
            bars.sort((a, b) => b[1] - a[1]),
            colour,
            half - 2,
            chartHeight - 2,
          )
        : [[" none"]];
    };
    return [chart((jet) => jet.hits, "green"), chart((jet) => jet.missedSteps, "red")];
  }, [jets, half, chartHeight]);
  const nameWidth = width < 120 ? 14 : 44;
  const lines = around(jets, row, height - chartHeight - 3, (jet, index) => {
    const cells = [
      width < 120 ? shortLabel(jet.name) : jet.name,
      rounded(jet.hits),
      jet.hits ? duration(jet.ms) : "",
      rounded(jet.misses),
      jet.misses ? rounded(jet.missedSteps) : "",
    ];
    return selectedIf(index === row, [
      columns(cells, nameWidth),
      [jetRemarks(jet), jet.misses > 0 ? STYLE.red : STYLE.yellow],
    ]);
  });
  const heading = [
    [`${columns(["label", "hits", "time", "misses", "in steps"], nameWidth)}reason`, STYLE.dim],
  ] as const;
  return (
    <Box flexDirection="column">
      <Pane
        title="Jets"
        lines={jets.length > 0 ? [heading, ...lines] : [[" No gate with a %fast hint was called."]]}
        width={width}
        height={height - chartHeight}
      />
      <Box>
        <Pane title="Hits" lines={hits!} width={half} height={chartHeight} />
        <Pane title="Steps in misses" lines={misses!} width={width - half} height={chartHeight} />
      </Box>
    </Box>
  );
}

export function jetsKey(store: Store, jets: JetRow[], key: string): void {
  const { jetRow, content } = store.state;
  const jet = jets[jetRow];
  store.set({ jetRow: clamp(jetRow + (CURSOR_KEYS[key] ?? 0), jets.length) });
  if (jet === undefined || !["enter", "h", "m"].includes(key)) return;
  const wantsMiss = key === "m" || (key === "enter" && jet.misses > 0);
  const step = wantsMiss ? jet.firstMiss : jet.firstHit;
  if (step !== null) {
    debugAt(store, step);
    store.set({ search: content.session!.breakpoint(`${wantsMiss ? "miss" : "jet"}:${jet.name}`) });
  }
  store.tell(
    step === null
      ? `${jet.name} has no ${wantsMiss ? "miss" : "hit"}`
      : `the first ${wantsMiss ? "miss" : "hit"} of ${jet.name}; . goes to the next`,
  );
}
