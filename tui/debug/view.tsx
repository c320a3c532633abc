import { Box } from "ink";
import type { ReactNode } from "react";
import { InputError } from "../../core/errors.js";
import { hasEnded } from "../../core/machine/state.js";
import { printNoun } from "../../core/noun/print.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import type { Session } from "../../tracer/session/session.js";
import type { Size } from "../pane.js";
import { Pane, Rows } from "../pane.js";
import type { Focus, UiState } from "../state.js";
import type { Line } from "../text.js";
import { STYLE, wrap } from "../text.js";
import { SessionLog } from "./log-views.js";
import type { Selection } from "./model.js";
import { isAtSource, selection, shownProduct, treeRows } from "./model.js";
import { FormulaPane, SourcePane, StackPane, TreePane, timeline } from "./panes.js";
import { originText } from "./values.js";

interface Props extends Size {
  session: Session;
  state: UiState;
}

const MOST_NOTES = 5;

function watchLine({ scopes }: Session, text: string, { subject }: Selection, width: number): Line {
  try {
    return [[` ${text} `, STYLE.cyan], scopes.print(scopes.evaluate(text, subject), width)];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [
      [` ${text} `, STYLE.cyan],
      [error.message.split("\n")[0]!.replace(/^expression:\d+:\d+: /, ""), STYLE.dim],
    ];
  }
}

/** The trail while one is being followed. Otherwise the watches, and the last results. */
function notesOf(
  session: Session,
  { trail, watches, results }: UiState,
  selected: Selection,
  width: number,
): { title: string; lines: Line[] } {
  if (trail.length > 1)
    return {
      title: "Trail  Backspace goes back",
      lines: trail.slice(-MOST_NOTES).map((origin) => [` ${originText(session, origin)}`]),
    };
  const watched = watches.map((text) => watchLine(session, text, selected, width));
  const given = results
    .slice(-Math.max(1, 3 - watched.length))
    .map(({ label, typed }): Line => [[` ${label} → `, STYLE.dim], session.scopes.print(typed, width)]);
  return {
    title: given.length === 0 ? "Watch" : watched.length === 0 ? "Results" : "Watch, results",
    lines: [...watched, ...given],
  };
}

/** Each pane, for whatever size it is given. */
function panesOf(session: Session, state: UiState, selected: Selection): Record<Focus, (size: Size) => ReactNode> {
  const { position, focus, atoms, raw } = state;
  const { rows, row, source, spot, subject } = selected;
  const print = (node: TreeNode, limit: number) =>
    node.type === undefined ? printNoun(node.value, limit, atoms) : session.scopes.print(node, limit);
  const breakLines = new Set(
    state.breakpoints.flatMap(({ line }) => (line && line.path === source?.file.path ? [line.line] : [])),
  );
  const stopped = session.summary.outcome === "limit" ? "none: the run stops first" : "none: this call crashes";
  return {
    stack: (size) => (
      <StackPane
        {...size}
        rows={rows}
        selected={row}
        depth={position!.depth}
        isAtSource={isAtSource(session, state)}
        focused={focus === "stack"}
      />
    ),
    subject: (size) => (
      <TreePane
        {...size}
        title={`${isAtSource(session, state) && subject.type !== undefined && !raw ? "Variables" : "Subject"}  ${row.name}`.trim()}
        rows={treeRows(session, subject, state.subjectTree, raw)}
        cursor={state.subjectTree.cursor}
        changed={state.changed}
        empty="none"
        print={print}
        focused={focus === "subject"}
      />
    ),
    source: (size) =>
      source && (
        <SourcePane
          {...size}
          source={source}
          spot={spot}
          cursor={(spot?.line ?? 1) + state.sourceOffset}
          breakLines={breakLines}
          focused={focus === "source"}
        />
      ),
    product: (size) => (
      <TreePane
        {...size}
        title={hasEnded(position!) ? "Product" : "Product  of this call, to come"}
        rows={treeRows(session, shownProduct(session, state), state.productTree, raw, true)}
        cursor={state.productTree.cursor}
        empty={state.product === undefined ? "…" : stopped}
        print={print}
        focused={focus === "product"}
      />
    ),
  };
}

interface LayoutProps extends Props {
  selected: Selection;
}

function Notes({ title, lines, width }: { title: string; lines: Line[]; width: number }) {
  return lines.length > 0 && <Pane title={title} lines={lines} width={width} height={heightOfNotes(lines)} />;
}

const heightOfNotes = (lines: Line[]): number => (lines.length > 0 ? Math.min(lines.length, MOST_NOTES) + 2 : 0);

/** Hoon's source is 80 columns wide. A narrow screen gives it the top, and a wide one the left. */
function SourceLayout({ session, state, selected, width, height }: LayoutProps) {
  const panes = panesOf(session, state, selected);
  const isWide = width >= 130;
  const side = isWide ? Math.max(44, width - 96) : width;
  const notes = notesOf(session, state, selected, side);
  const values = state.position!.product === undefined ? panes.subject : panes.product;
  const room = height - heightOfNotes(notes.lines);
  if (isWide) {
    const stackHeight = Math.max(6, Math.min(selected.rows.length + 2, Math.floor(room * 0.35)));
    return (
      <Box>
        {panes.source({ width: width - side, height })}
        <Box flexDirection="column" width={side}>
          {panes.stack({ width: side, height: stackHeight })}
          {values({ width: side, height: room - stackHeight })}
          <Notes {...notes} width={side} />
        </Box>
      </Box>
    );
  }
  const [lower, left] = [Math.max(5, Math.floor(room * 0.45)), Math.floor(width * 0.34)];
  return (
    <Box flexDirection="column">
      {panes.source({ width, height: room - lower })}
      <Box>
        {panes.stack({ width: left, height: lower })}
        {values({ width: width - left, height: lower })}
      </Box>
      <Notes {...notes} width={width} />
    </Box>
  );
}

function NockLayout({ session, state, selected, width, height }: LayoutProps) {
  const { position, focus, atoms } = state;
  const { rows, row, source } = selected;
  const panes = panesOf(session, state, selected);
  const left = Math.max(34, Math.floor(width * 0.42));
  const right = width - left;
  const notes = notesOf(session, state, selected, left);
  const stackHeight = Math.max(
    5,
    Math.min(rows.length + 2, Math.floor(height * 0.45), height - heightOfNotes(notes.lines) - 4),
  );
  const formulaHeight = height > 30 ? 9 : source ? 6 : 7;
  const productHeight = height > 30 ? 7 : source && focus !== "product" ? 3 : 5;
  const rest = height - formulaHeight - productHeight;
  const logHeight = !source ? rest : height > 30 ? Math.floor(rest / 3) : 0;
  const reason = row.depth === position!.depth ? position!.crash?.reason : undefined;
  return (
    <Box>
      <Box flexDirection="column" width={left}>
        {panes.stack({ width: left, height: stackHeight })}
        {panes.subject({ width: left, height: height - stackHeight - heightOfNotes(notes.lines) })}
        <Notes {...notes} width={left} />
      </Box>
      <Box flexDirection="column" width={right}>
        {panes.source({ width: right, height: rest - logHeight })}
        <FormulaPane open={row.open} reason={reason} atoms={atoms} width={right} height={formulaHeight} />
        {panes.product({ width: right, height: productHeight })}
        {logHeight > 0 && <SessionLog session={session} state={state} width={right} height={logHeight} />}
      </Box>
    </Box>
  );
}

export function DebugView({ session, state, width, height }: Props) {
  const { replay } = session;
  const selected = selection(session, state);
  const Layout = isAtSource(session, state) ? SourceLayout : NockLayout;
  const share = (state.position!.steps - replay.start) / Math.max(1, replay.end - replay.start);
  const size = { width, height: height - 1 };
  return (
    <Box flexDirection="column">
      {state.isZoomed ? (
        panesOf(session, state, selected)[state.focus](size)
      ) : (
        <Layout {...size} session={session} state={state} selected={selected} />
      )}
      <Rows lines={[timeline(state.depths, share, width - 2)]} width={width} height={1} />
    </Box>
  );
}

export function BuildErrorView({
  error: { message, source, spot },
  width,
  height,
}: Size & { error: NonNullable<UiState["buildError"]> }) {
  const said = message.split("\n").filter((line) => !source || !/^[\d ]+\| /.test(line));
  const lines = said.flatMap((line, index) => wrap([[` ${line}`, index === 0 ? STYLE.error : undefined]], width - 2));
  const errorHeight = source ? Math.min(lines.length + 2, Math.floor(height / 2)) : height;
  return (
    <Box flexDirection="column">
      {source && (
        <SourcePane
          source={source}
          spot={spot}
          cursor={spot!.line}
          breakLines={new Set()}
          width={width}
          height={height - errorHeight}
          focused={false}
        />
      )}
      <Pane title="Error" lines={lines} width={width} height={errorHeight} />
    </Box>
  );
}
