import { grouped, plural } from "../../core/format.js";
import { typeText } from "../../hoon/type-text.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import type { Direction } from "../../tracer/session/scan.js";
import type { Typed } from "../../tracer/session/scope.js";
import type { Session } from "../../tracer/session/session.js";
import type { Size } from "../pane.js";
import { Pane } from "../pane.js";
import type { Viewer } from "../state.js";
import { CURSOR_KEYS } from "../state.js";
import type { Store } from "../store.js";
import { clamp, firstShown, STYLE, selectedIf } from "../text.js";
import { askNumber } from "./command.js";
import { ValueRows } from "./value-rows.js";

const SEARCHED_ROOM = 2000;
const COPIED_ROOM = 70_000;

export function ViewerPane({ viewer: { levels }, width, height }: Size & { viewer: Viewer }) {
  const { rows, cursor } = levels.at(-1)!;
  const count = rows.count(cursor + height);
  const first = firstShown(count, cursor, height - 2);
  const lines = Array.from({ length: Math.min(height - 2, count - first) }, (_, offset) => {
    const [label, value] = rows.text(first + offset, width);
    return selectedIf(first + offset === cursor, [" ", [label, STYLE.cyan], value]);
  });
  const place = `${grouped(cursor + 1)} of ${grouped(count)}${rows.isComplete ? "" : "+"}`;
  return (
    <Pane
      title={`${levels.map(({ title }) => title).join(" › ")}   ${place}`}
      lines={lines}
      width={width}
      height={height}
      focused
    />
  );
}

export function openViewer(store: Store, { scopes }: Session, title: string, whole: TreeNode): void {
  const { levels = [], search = "" } = store.state.viewer ?? {};
  const rows = new ValueRows(whole, scopes, store.size.width - 4);
  store.set({ viewer: { levels: [...levels, { title, rows, cursor: 0 }], search }, menu: undefined });
}

export function tellType(store: Store, { scopes }: Session, { type }: Typed): void {
  store.tell(
    type === undefined ? "its type is not known here" : typeText(scopes.types, type, store.size.width * 2 - 20),
  );
}

export function copyValue(store: Store, { scopes }: Session, typed: Typed): void {
  const text = scopes.print(typed, COPIED_ROOM);
  store.terminal?.copy(text);
  store.tell(
    `sent ${plural(text.length, "character")} to the terminal's clipboard${text.length >= COPIED_ROOM ? "; the value is longer" : ""}`,
  );
}

export async function viewerKey(store: Store, session: Session, viewer: Viewer, key: string): Promise<void> {
  const level = viewer.levels.at(-1)!;
  const { rows, cursor } = level;
  const row = rows.at(cursor);
  const selected = typeof row === "object" ? row : rows.whole;
  const moveTo = (wanted: number | undefined, search = viewer.search) => {
    const moved = { ...level, cursor: wanted === undefined ? cursor : clamp(wanted, rows.count(wanted + 1)) };
    store.set({ viewer: { search, levels: [...viewer.levels.slice(0, -1), moved] } });
  };
  async function find(text: string, direction: Direction, from = cursor): Promise<void> {
    const holds = (index: number) => rows.text(index, SEARCHED_ROOM).join("").includes(text);
    const found = await store.task("searching", rows.find(from, direction, holds));
    moveTo(found, text);
    if (found === undefined) store.tell(`no ${direction > 0 ? "later" : "earlier"} row holds ${text}`, true);
  }
  if (CURSOR_KEYS[key]) moveTo(cursor + CURSOR_KEYS[key] * (key.startsWith("page") ? 2 : 1));
  else if (key === "<") moveTo(0);
  else if (key === ">") moveTo(await store.task("counting", rows.find(cursor, 1)));
  else if (key === "g") askNumber(store, "go to row", (number) => moveTo(number - 1));
  else if (key === "/") store.ask("find", (text) => find(text, 1, cursor - 1));
  else if (/^[.,nN]$/.test(key)) await find(viewer.search, key === "." || key === "n" ? 1 : -1);
  else if (key === ":") tellType(store, session, selected);
  else if (key === "y" || key === "Y") copyValue(store, session, key === "y" ? selected : rows.whole);
  else if (["enter", "l", "right"].includes(key) && typeof row === "object")
    openViewer(store, session, row.name ?? String(cursor), row);
  else if (["h", "left", "backspace"].includes(key) && viewer.levels.length > 1)
    store.set({ viewer: { ...viewer, levels: viewer.levels.slice(0, -1) } });
  else if (["escape", "q", "v", "h", "left", "backspace"].includes(key)) store.set({ viewer: undefined });
}
