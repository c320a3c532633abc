import { Box } from "ink";
import { useMemo } from "react";
import { InputError } from "../../core/errors.js";
import { hasEnded } from "../../core/machine/state.js";
import { printNoun } from "../../core/noun/print.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import type { Session } from "../../tracer/session/session.js";
import type { CallTree } from "../../traces/call-tree.js";
import { LogWriter } from "../../traces/formats/log-writer.js";
import { Pane, Rows, type Size } from "../pane.js";
import type { UiState } from "../state.js";
import { type Line, STYLE } from "../text.js";
import { type Selection, selection, shownProduct, treeRows } from "./model.js";
import { FormulaPane, LogPane, SourcePane, StackPane, TreePane, timeline } from "./panes.js";

interface Props extends Size {
  session: Session;
  state: UiState;
}

export function SessionLog({ session, state, ...size }: Props) {
  const step = state.position!.steps;
  const lines = useMemo(() => session.logAround(step, size.height), [session, step, size.height]);
  const current = lines.findIndex((line) => line.step >= step);
  return <LogPane {...size} lines={lines} current={current < 0 ? lines.length - 1 : current} />;
}

export function ForeignLog({ tree, call, ...size }: Size & { tree: CallTree; call: number }) {
  const lines: { text: string; depth: number }[] = [];
  const writer = new LogWriter((text, depth) => lines.push({ text, depth }));
  tree.play(writer, Math.max(0, call - size.height), call);
  const current = lines.length;
  tree.play(writer, call, Math.min(tree.size, call + size.height));
  return <LogPane {...size} lines={lines} current={current} />;
}

function watchLine({ scopes }: Session, text: string, { subject }: Selection, width: number): Line {
  try {
    return [[` ${text} `, STYLE.cyan], scopes.print(scopes.evaluate(text, subject), width)];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [
      [` ${text} `, STYLE.cyan],
      [error.message.split("\n")[0]!, STYLE.dim],
    ];
  }
}

export function DebugView({ session, state, width, height }: Props) {
  const { position, focus, atoms, raw, watches } = state;
  const { replay } = session;
  const selected = selection(session, state);
  const { rows, row, source, spot, subject } = selected;
  const print = (node: TreeNode, limit: number) =>
    node.type === undefined ? printNoun(node.value, limit, atoms) : session.scopes.print(node, limit);

  const room = height - 1;
  const left = Math.max(34, Math.floor(width * 0.42));
  const right = width - left;
  const stackHeight = Math.max(5, Math.min(rows.length + 2, Math.floor(room * 0.45)));
  const watchHeight = watches.length > 0 ? Math.min(watches.length + 2, 6) : 0;
  const formulaHeight = room > 30 ? 9 : source ? 6 : 7;
  const productHeight = room > 30 ? 7 : source && focus !== "product" ? 3 : 5;
  const rest = room - formulaHeight - productHeight;
  const logHeight = !source ? rest : room > 30 ? Math.floor(rest / 3) : 0;

  const breakLines = new Set(
    state.breakpoints.flatMap(({ line }) => (line && line.path === source?.file.path ? [line.line] : [])),
  );
  const noProduct =
    state.product === undefined
      ? "…"
      : session.summary.outcome === "limit"
        ? "none: the run stops first"
        : "none: this call crashes";
  const share = (position!.steps - replay.start) / Math.max(1, replay.end - replay.start);
  return (
    <Box flexDirection="column">
      <Box>
        <Box flexDirection="column" width={left}>
          <StackPane
            rows={rows}
            selected={row}
            depth={position!.depth}
            width={left}
            height={stackHeight}
            focused={focus === "stack"}
          />
          <TreePane
            title={`Subject  ${row.name}`.trim()}
            rows={treeRows(session, subject, state.subjectTree, raw)}
            cursor={state.subjectTree.cursor}
            print={print}
            width={left}
            height={room - stackHeight - watchHeight}
            focused={focus === "subject"}
          />
          {watchHeight > 0 && (
            <Pane
              title="Watch"
              lines={watches.map((text) => watchLine(session, text, selected, left))}
              width={left}
              height={watchHeight}
            />
          )}
        </Box>
        <Box flexDirection="column" width={right}>
          {source && (
            <SourcePane
              source={source}
              spot={spot}
              cursor={(spot?.line ?? 1) + state.sourceOffset}
              breakLines={breakLines}
              width={right}
              height={rest - logHeight}
              focused={focus === "source"}
            />
          )}
          <FormulaPane
            open={row.open}
            reason={row.depth === position!.depth ? position!.crash?.reason : undefined}
            atoms={atoms}
            width={right}
            height={formulaHeight}
          />
          <TreePane
            title={hasEnded(position!) ? "Product" : "Product  of this call, to come"}
            rows={treeRows(session, shownProduct(session, state), state.productTree, raw, true)}
            cursor={state.productTree.cursor}
            empty={noProduct}
            print={print}
            width={right}
            height={productHeight}
            focused={focus === "product"}
          />
          {logHeight > 0 && <SessionLog session={session} state={state} width={right} height={logHeight} />}
        </Box>
      </Box>
      <Rows lines={[timeline(state.depths, share, width - 2)]} width={width} height={1} />
    </Box>
  );
}
