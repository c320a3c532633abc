import { useMemo } from "react";
import type { Session } from "../../tracer/session/session.js";
import type { CallTree } from "../../traces/call-tree.js";
import { LogWriter } from "../../traces/formats/log-writer.js";
import type { Size } from "../pane.js";
import type { UiState } from "../state.js";
import { LogPane } from "./panes.js";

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
