import { grouped } from "../../core/format.js";
import type { Spot } from "../../core/hints/spot.js";
import { axisPath, slot } from "../../core/noun/axis.js";
import { type Cell, isCell, type Noun } from "../../core/noun/noun.js";
import { type AtomStyle, brief, printNoun } from "../../core/noun/print.js";
import type { Source, TokenKind } from "../../hoon/source.js";
import { nodeLabel, type TreeNode } from "../../tracer/session/noun-tree.js";
import type { OpenStep } from "../../tracer/session/positions.js";
import { CHILD_AXIS, ruleFor } from "../../tracer/session/rule.js";
import type { LogLine } from "../../tracer/session/session.js";
import { Pane, type Size } from "../pane.js";
import { around, clamp, firstShown, type Line, type Piece, STYLE, selectedIf, wrap } from "../text.js";
import type { StackRow, TreeRow } from "./model.js";

type Focusable = Size & { focused: boolean };

export function StackPane({
  rows,
  selected,
  depth,
  isAtSource,
  ...pane
}: Focusable & { rows: StackRow[]; selected: StackRow; depth: number; isAtSource?: boolean }) {
  const outermostFirst = rows.toReversed();
  const numberWidth = grouped(rows[0]!.call).length + 2;
  const lines = around(outermostFirst, outermostFirst.indexOf(selected), pane.height - 2, (row) => [
    [row === selected ? "▶ " : "  ", STYLE.yellow],
    [isAtSource ? "" : `#${grouped(row.call)}`.padEnd(numberWidth), STYLE.dim],
    [row.name && `${row.name} `, row === selected ? STYLE.bold : STYLE.cyan],
    row.detail,
    [row.doc ? ` :: ${row.doc}` : "", STYLE.dim],
  ]);
  return (
    <Pane
      {...pane}
      title={depth >= 400 && !selected.frame ? `Stack  the innermost of ${grouped(depth + 1)}` : "Stack"}
      lines={lines}
    />
  );
}

interface TreeProps extends Focusable {
  title: string;
  rows: TreeRow[];
  cursor: number;
  empty?: string;
  changed?: ReadonlySet<string>;
  print(node: TreeNode, limit: number): string;
}

export function TreePane({ rows, cursor, empty = "", print, changed, ...pane }: TreeProps) {
  const at = clamp(cursor, rows.length);
  const lines = around(rows, at, pane.height - 2, ({ node, level, isOpen }, index) => {
    const isChanged = level === 0 && changed?.has(node.name ?? "");
    const label: Line = [
      [nodeLabel(node), isChanged ? STYLE.marked : node.type === undefined ? STYLE.blue : STYLE.cyan],
    ];
    const fold = `${!isCell(node.value) ? " " : isOpen ? "▾" : "▸"}${isChanged ? "*" : " "}`;
    return selectedIf(pane.focused && index === at, [
      "  ".repeat(Math.min(level, 8)) + fold,
      ...label,
      [print(node, pane.width), isOpen ? STYLE.dim : undefined],
    ]);
  });
  return <Pane {...pane} lines={rows.length > 0 ? lines : [[[` ${empty}`, STYLE.dim]]]} />;
}

export const TOKEN_STYLES: Record<TokenKind, string | undefined> = {
  comment: STYLE.dim,
  string: STYLE.green,
  rune: STYLE.magenta,
  term: STYLE.cyan,
  number: STYLE.blue,
  plain: undefined,
};

interface SourceProps extends Focusable {
  source: Source;
  spot: Spot | undefined;
  cursor: number;
  breakLines: Set<number>;
}

export function SourcePane({ source, spot, cursor, breakLines, ...pane }: SourceProps) {
  const gutter = String(source.lines.length).length;
  const room = pane.width - gutter - 6;
  const [start = 0, end = 0] = (spot && source.covered(spot, spot.line)) ?? [];
  // Scrolls sideways only as far as it takes to show the running expression, or its start.
  const shift = Math.max(0, Math.min(start, end - room));
  const lines = around(source.lines, cursor - 1, pane.height - 2, (_text, index) => {
    const line = index + 1;
    const [from, to] = line === spot?.line ? [start, end] : [0, 0];
    let at = 0;
    const pieces = source.tokens(line).flatMap(({ kind, text }): Piece[] => {
      const cut = (low: number, high: number) =>
        text.slice(Math.max(0, Math.max(low, shift) - at), Math.max(0, high - at));
      const parts: Piece[] = [
        [cut(0, from), TOKEN_STYLES[kind]],
        [cut(from, to), STYLE.marked],
        [cut(to, Number.POSITIVE_INFINITY), TOKEN_STYLES[kind]],
      ];
      at += text.length;
      return parts;
    });
    const isInside = spot !== undefined && line > spot.line && line <= spot.endLine;
    const number: Piece = [String(line).padStart(gutter), pane.focused && line === cursor ? STYLE.selected : STYLE.dim];
    return [
      [breakLines.has(line) ? "●" : " ", STYLE.red],
      [line === spot?.line ? "▶" : isInside ? "┆" : " ", STYLE.yellow],
      number,
      "  ",
      ...pieces,
    ];
  });
  return <Pane {...pane} title={`Source  ${source.shortName}${spot ? `:${spot.line}` : ""}`} lines={lines} />;
}

/** A formula with the part at `path` marked. */
function withMark(formula: Noun, path: string, room: number, atoms: AtomStyle): Line {
  let [before, after, part] = ["", "", formula];
  for (const turn of path) {
    const { head, tail } = part as Cell;
    if (turn === "0") after = ` ${brief(tail, room / 3)}]${after}`;
    else after = `]${after}`;
    before += turn === "0" ? "[" : `[${brief(head, room / 4)} `;
    part = turn === "0" ? head : tail;
  }
  return [before, [printNoun(part, room, atoms), STYLE.marked], after];
}

export function FormulaPane({
  open,
  reason,
  atoms,
  ...pane
}: Size & { open: OpenStep; reason: string | undefined; atoms: AtomStyle }) {
  const width = pane.width - 3;
  const waiting = open.wait === undefined ? open.parent : open;
  const axis = waiting?.wait === undefined ? undefined : CHILD_AXIS[waiting.wait];
  const isInside = axis !== undefined && (waiting === open || slot(axis, waiting!.formula) === open.formula);
  const [rule, meaning] = ruleFor(open.formula);
  const explanation = [
    ...wrap([[rule, STYLE.cyan]], width),
    ...wrap([reason ? [reason, STYLE.error] : [meaning, STYLE.dim]], width),
  ];
  const rows = Math.max(1, pane.height - 2 - explanation.length);
  const formula = withMark(
    isInside ? waiting!.formula : open.formula,
    isInside ? axisPath(axis) : "",
    width * rows,
    atoms,
  );
  const lines = [...(rows === 1 ? [formula] : wrap(formula, width).slice(0, rows)), ...explanation];
  return <Pane {...pane} title="Formula" lines={lines.map((line) => [" ", ...line])} />;
}

const LOG_STYLES: [RegExp, string][] = [
  [/^!!!/, STYLE.error],
  [/^--- (JET|MEMO)/, STYLE.green],
  [/^--- MISS/, STYLE.red],
  [/^---/, STYLE.dim],
];

export function LogPane({
  lines,
  current,
  ...pane
}: Size & { lines: Pick<LogLine, "text" | "depth">[]; current: number }) {
  const first = firstShown(lines.length, current, pane.height - 2);
  const shown = lines.slice(first, first + pane.height - 2);
  const least = Math.min(...shown.map(({ depth }) => depth));
  const isNarrow = pane.width < 76;
  const drawn = shown.map(
    ({ text, depth }, offset): Line => [
      [first + offset === current ? "▶" : " ", STYLE.yellow],
      " ".repeat(Math.min((depth - least) * (pane.width < 100 ? 1 : 2), isNarrow ? 6 : pane.width - 72)),
      [
        isNarrow
          ? text.replace(/ call| depth=\d+|code=|\w+=\w+\[mug=|\]$/g, (cut) => (cut === "code=" ? " " : ""))
          : text,
        first + offset === current ? STYLE.bold : LOG_STYLES.find(([pattern]) => pattern.test(text))?.[1],
      ],
    ],
  );
  return <Pane {...pane} title="Log" lines={drawn} />;
}

const BARS = "▁▂▃▄▅▆▇█";

/** Depth over the whole run, with a dot at `share` of the way through. */
export function timeline(depths: number[], share: number, width: number): Line {
  const deepest = Math.max(1, ...depths);
  const bar = (column: number) =>
    BARS[Math.round(((depths[Math.floor((column * depths.length) / width)] ?? 0) / deepest) * 7)];
  const bars = Array.from({ length: width }, (_, column) => bar(column)).join("");
  const at = Math.round(share * (width - 1));
  return [" ", [bars.slice(0, at), STYLE.cyan], ["●", STYLE.yellow], [bars.slice(at + 1), STYLE.dim]];
}
