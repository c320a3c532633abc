import { Box } from "ink";
import { useMemo } from "react";
import { grouped, mugText, plural } from "../../core/format.js";
import type { Comparison } from "../../tracer/diff/compare.js";
import { type CallTree, Ending } from "../../traces/call-tree.js";
import { mugOf, opcodeName } from "../../traces/events.js";
import { adopt } from "../debug/travel.js";
import { Pane, type Size } from "../pane.js";
import { CURSOR_KEYS, toggle, type UiState } from "../state.js";
import type { Store } from "../store.js";
import { around, clamp, type Line, STYLE, selectedIf } from "../text.js";
import { type DiffRow, diffRows } from "./rows.js";

type DiffState = UiState["diff"];

const focusOf = ({ alignment }: Comparison, { difference }: DiffState): number | undefined =>
  alignment.differences[difference]?.a;
const cursorIn = (rows: DiffRow[], focus: number | undefined, { cursor }: DiffState): number =>
  clamp(cursor ?? rows.findIndex((row) => row.a === focus), rows.length);

function callLine(
  tree: CallTree,
  index: number | undefined,
  row: DiffRow,
  indent: number,
  isWide: boolean,
  isCulprit: boolean,
): Line {
  if (index === undefined) return [];
  const margin = " ".repeat(indent);
  if (row.folded) return [[`${margin}▸ ${plural(row.folded, "equal call")}`, STYLE.dim]];
  const outcome =
    tree.ending(index) === Ending.Exited
      ? mugText(mugOf(tree.products[index]!))
      : tree.ending(index) === Ending.Crashed
        ? "crash"
        : "no EXIT";
  const fold = tree.ends[index] === index + 1 ? " " : row.isOpen ? "▾" : "▸";
  const subject = isWide ? ` on ${mugText(mugOf(tree.subjects[index]!))}` : "";
  const style = isCulprit
    ? STYLE.error
    : row.differs
      ? STYLE.red
      : row.isUnmatched || row.a === undefined || row.b === undefined
        ? STYLE.yellow
        : undefined;
  return [
    [
      `${margin}${fold} #${grouped(tree.number(index))} op ${opcodeName(tree.opcodes[index]!)}${subject} → ${outcome}${isCulprit ? " ◆" : ""}`,
      style,
    ],
  ];
}

export function DiffView({ comparison, diff, width, height }: Size & { comparison: Comparison; diff: DiffState }) {
  const focus = focusOf(comparison, diff);
  const rows = useMemo(() => diffRows(comparison, focus, diff.toggled), [comparison, focus, diff.toggled]);
  const cursor = cursorIn(rows, focus, diff);
  const half = Math.floor(width / 2);
  const mostIndent = Math.max(4, half - (half > 60 ? 53 : 33));
  const shift = Math.max(0, (rows[cursor]?.level ?? 0) + 2 - mostIndent);
  const side = (name: "a" | "b", paneWidth: number) => {
    const lines = around(rows, cursor, height - 2, (row, index) =>
      selectedIf(
        index === cursor,
        callLine(
          comparison[name],
          row[name],
          row,
          Math.max(0, Math.min(row.level - shift, mostIndent)),
          half > 60,
          focus !== undefined && row.a === focus,
        ),
      ),
    );
    return (
      <Pane
        title={`${name.toUpperCase()}  ${comparison[name].name.split("/").at(-1)}`}
        lines={lines}
        width={paneWidth}
        height={height}
      />
    );
  };
  return (
    <Box>
      {side("a", half)}
      {side("b", width - half)}
    </Box>
  );
}

async function debugFrom(store: Store, comparison: Comparison, row: DiffRow, order: ("a" | "b")[]): Promise<void> {
  const sessionOf = (side: string) => store.state.content.sides?.[side === "a" ? 0 : 1];
  const side = order.find((each) => sessionOf(each) && row[each] !== undefined);
  if (side === undefined) return store.tell("a log holds no nouns to debug; diff it against the program itself", true);
  const step = await store.task("seeking", sessionOf(side)!.goToCall(comparison[side].number(row[side]!)));
  if (step === undefined) return;
  store.set({ view: "debug" });
  await adopt(store, sessionOf(side)!, step);
}

export function diffKey(store: Store, comparison: Comparison, key: string): unknown {
  const { diff } = store.state;
  const focus = focusOf(comparison, diff);
  const rows = diffRows(comparison, focus, diff.toggled);
  const cursor = cursorIn(rows, focus, diff);
  const row = rows[cursor];
  const count = comparison.alignment.differences.length;
  if (key === "n" || key === "N") {
    const difference = clamp(diff.difference + (key === "n" ? 1 : -1), count);
    store.set({ diff: { difference, cursor: undefined, toggled: new Set() } });
    return store.tell(
      count === 0 ? "no call differs" : `difference ${difference + 1} of ${count}, in the order they finish`,
    );
  }
  if (row && (key === "enter" || key === "b"))
    return debugFrom(store, comparison, row, key === "b" ? ["b"] : ["a", "b"]);
  const toggles = row?.a !== undefined && (row.isOpen ? ["h", "left"] : ["l", "right"]).includes(key);
  const toggled = toggles ? toggle(diff.toggled, row.folded ? -2 - row.a! : row.a!) : diff.toggled;
  return store.set({ diff: { ...diff, toggled, cursor: clamp(cursor + (CURSOR_KEYS[key] ?? 0), rows.length) } });
}
