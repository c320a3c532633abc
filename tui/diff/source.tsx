import { Box } from "ink";
import { plural } from "../../core/format.js";
import type { Vase } from "../../hoon/types.js";
import { printLines } from "../../hoon/values.js";
import type { SourceReport, SourceSide } from "../../tracer/diff/source/report.js";
import { SourcePane } from "../debug/panes.js";
import { adopt } from "../debug/travel.js";
import { Pane, type Size } from "../pane.js";
import { CURSOR_KEYS } from "../state.js";
import type { Store } from "../store.js";
import { clamp, type Line, STYLE, wrap } from "../text.js";

const VALUE_ROWS = 7;
const NO_LINES = new Set<number>();

function valueLines({ session, product, text, variables }: SourceSide, width: number): Line[] {
  const printed =
    product?.type === undefined ? [text] : printLines(session.scopes.types, product as Vase, width, 20_000).lines;
  return [
    ...(variables.length > 0 ? wrap([[`with ${variables.join("  ")}`, STYLE.dim]], width) : []),
    ...printed.flatMap((line) => wrap([[line, product ? STYLE.bold : STYLE.red]], width)),
  ].map((line) => [" ", ...line]);
}

/** Each side's source at the first difference, over what it gave there. `row` scrolls the values. */
export function SourceDiffView({
  report: { sides, changes, compared },
  row,
  width,
  height,
}: Size & { report: SourceReport; row: number }) {
  if (sides === undefined)
    return (
      <Pane
        title="Diff"
        lines={[[` ${plural(compared, "expression")} compared; none differs.`]]}
        width={width}
        height={height}
      />
    );
  const changesHeight = changes.length > 0 ? Math.min(changes.length, height > 30 ? 5 : 2) + 2 : 0;
  const valueHeight = Math.max(VALUE_ROWS - changesHeight / 2, Math.floor(height * 0.3)) | 0;
  const column = (side: SourceSide, letter: string, room: number) => {
    const { source, spot } = side;
    const values = valueLines(side, room - 4);
    const top = source ? height - changesHeight - valueHeight : 0;
    return (
      <Box flexDirection="column">
        {source && (
          <SourcePane
            source={source}
            spot={spot}
            cursor={spot!.line}
            breakLines={NO_LINES}
            focused={false}
            width={room}
            height={top}
          />
        )}
        <Pane
          title={`${letter} gives`}
          lines={values.slice(clamp(row, values.length))}
          width={room}
          height={height - changesHeight - top}
        />
      </Box>
    );
  };
  const half = Math.floor(width / 2);
  return (
    <Box flexDirection="column">
      <Box>
        {column(sides[0], "A", half)}
        {column(sides[1], "B", width - half)}
      </Box>
      {changesHeight > 0 && (
        <Pane
          title="The values first differ in"
          lines={changes.map((change) => [` ${change}`])}
          width={width}
          height={changesHeight}
        />
      )}
    </Box>
  );
}

export async function sourceDiffKey(store: Store, { sides }: SourceReport, key: string): Promise<void> {
  const { diff } = store.state;
  const side = sides?.[["enter", "b"].indexOf(key)];
  if (side === undefined)
    return store.set({ diff: { ...diff, cursor: Math.max(0, (diff.cursor ?? 0) + (CURSOR_KEYS[key] ?? 0)) } });
  store.set({ view: "debug" });
  await adopt(store, side.session, side.state.steps);
}
