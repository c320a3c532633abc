import { isCell } from "../../core/noun/noun.js";
import type { Session } from "../../tracer/session/session.js";
import { toggle } from "../state.js";
import type { Store } from "../store.js";
import { clamp } from "../text.js";
import type { KeyCommand } from "./command.js";
import { isAtSource, selection, shownProduct, treeRows } from "./model.js";
import { findProduct, goTo } from "./travel.js";

export function focusedTree({ state }: Store, session: Session) {
  const isProduct = state.focus === "product" || (isAtSource(session, state) && state.position!.product !== undefined);
  const name = isProduct ? "productTree" : "subjectTree";
  const whole = isProduct ? shownProduct(session, state) : selection(session, state).subject;
  const rows = treeRows(session, whole, state[name], state.raw, isProduct);
  const cursor = clamp(state[name].cursor, rows.length);
  return { name, rows, cursor, row: rows[cursor], isProduct } as const;
}

export function selectFrame(store: Store, session: Session, outwards: number): void {
  store.set({
    frame: clamp(store.state.frame + outwards, selection(session, store.state).rows.length),
    sourceOffset: 0,
    origin: undefined,
    changed: new Set(),
  });
  findProduct(store);
}

export function moveCursor(store: Store, session: Session, by: number): void {
  const { state } = store;
  if (state.focus === "stack" && state.view === "debug") selectFrame(store, session, -by);
  else if (state.view === "log") goTo(store, state.position!.steps + by);
  else if (state.focus === "source") {
    const { source, spot } = selection(session, state);
    const line = (spot?.line ?? 1) - 1;
    store.set({
      sourceOffset: clamp(line + state.sourceOffset + by, source?.lines.length ?? 1) - line,
    });
  } else {
    const { name, rows, cursor } = focusedTree(store, session);
    store.set({ [name]: { ...state[name], cursor: clamp(cursor + by, rows.length) }, origin: undefined });
  }
}

export const fold =
  (wantsOpen?: boolean): KeyCommand =>
  (store, session) => {
    const { name, rows, row, cursor } = focusedTree(store, session);
    const tree = store.state[name];
    if (row && isCell(row.node.value) && row.isOpen !== wantsOpen)
      store.set({ [name]: { cursor, toggled: toggle(tree.toggled, row.node.path) } });
    else if (row && wantsOpen === false)
      store.set({
        [name]: {
          ...tree,
          cursor: Math.max(
            0,
            rows.findLastIndex((each, index) => index < cursor && each.level < row.level),
          ),
        },
      });
  };
