import { existsSync } from "node:fs";
import { diffArrays } from "diff";
import { InputError, LimitError, refuse } from "../../core/errors.js";
import { plural } from "../../core/format.js";
import type { Spot } from "../../core/hints/spot.js";
import type { State } from "../../core/machine/state.js";
import { readText } from "../../disk/text.js";
import { Source } from "../../hoon/source.js";
import type { Task } from "../../tracer/replay/task.js";
import type { Breakpoint } from "../../tracer/session/breakpoint.js";
import type { Session } from "../../tracer/session/session.js";
import type { UiState } from "../state.js";
import type { Store } from "../store.js";
import { selection } from "./model.js";
import { adopt, endingOf } from "./travel.js";

/** Counting further would make a save slow. */
const MOST_HITS_COUNTED = 10_000;

/** Where a line has gone. One that was changed or removed gives its place to what stands there now. */
export function movedLine(before: readonly string[], after: readonly string[], line: number): number {
  let [old, next] = [1, 1];
  for (const { added, removed, count } of diffArrays([...before], [...after])) {
    if (!added && line < old + count) return Math.min(next + line - old, Math.max(1, after.length));
    if (!added) old += count;
    if (!removed) next += count;
  }
  return Math.min(next, after.length);
}

function lineIn(old: Session, next: Session, { path, line }: { path: string; line: number }): string | undefined {
  const [before, after] = [old, next].map(({ names }) => names.source({ path }));
  return before && after && `${after.file.name}:${movedLine(before.lines, after.lines, line)}`;
}

function tryBreakpoint(session: Session, text: string | undefined, here?: Spot): Breakpoint | undefined {
  try {
    return text === undefined ? undefined : session.breakpoint(text, here);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}

/** The same visit to the same line, in the new run. */
function* samePlace(old: Session, next: Session, position: State): Task<number | undefined> {
  if (position.steps === old.replay.end) return next.replay.end;
  const spot = old.sourceMoves.own(position)?.expression?.spot;
  const [was, now] = [
    tryBreakpoint(old, spot && `${spot.path}:${spot.line}`),
    tryBreakpoint(next, spot && lineIn(old, next, spot)),
  ];
  if (!was || !now) return undefined;
  let visits = 0;
  let found: number | undefined;
  yield* old.hits(was, -1, (step) => step > position.steps || ++visits >= MOST_HITS_COUNTED);
  yield* next.hits(now, -1, (step) => {
    found = step;
    return --visits <= 0;
  });
  return found;
}

function buildErrorOf({ message }: Error): UiState["buildError"] {
  const [, name, line, column] = /^(.+?):(\d+):(\d+): /.exec(message) ?? [];
  if (name === undefined || !existsSync(name)) return { message };
  const source = new Source({ path: "", name, text: readText(name) });
  const width = /\^+/.exec(message.split("\n")[2] ?? "")?.[0].length ?? 1;
  return {
    message,
    source,
    spot: {
      path: "",
      line: Number(line),
      column: Number(column),
      endLine: Number(line),
      endColumn: Number(column) + width,
    },
  };
}

/** Builds and runs the program again. Breakpoints, watches and the position follow the edit. */
export async function rerun(store: Store): Promise<void> {
  const { content, position, breakpoints } = store.state;
  const { session: old } = content;
  let next: Session | undefined;
  try {
    store.set({ output: [], busy: "building" });
    ({ session: next } = await store.work(store.options.load));
  } catch (error) {
    if (!(error instanceof InputError || error instanceof LimitError)) throw error;
    return store.set({ buildError: buildErrorOf(error), message: undefined });
  }
  if (!next) return;
  const kept = breakpoints.flatMap(
    ({ text, line, options, from }) =>
      tryBreakpoint(next, line && old ? `${lineIn(old, next, line)}${options}` : text, from) ?? [],
  );
  const step = old && position && (await store.task("finding the same place", samePlace(old, next, position)));
  store.set({
    content: {},
    breakpoints: [],
    bookmarks: [],
    results: [],
    buildError: undefined,
    viewer: undefined,
    menu: undefined,
    view: "debug",
  });
  await adopt(store, next, step);
  store.set({ breakpoints: kept });
  const lost = breakpoints.length - kept.length;
  const ending = endingOf(next, store.options.isTest);
  store.tell(
    `ran again: ${ending.text}${lost > 0 ? `; ${plural(lost, "breakpoint")} had no place any more` : ""}`,
    ending.isError,
  );
}

export function editSource(store: Store): void {
  const { buildError, content, sourceOffset } = store.state;
  const { source, spot } =
    buildError?.source || !content.session ? (buildError ?? {}) : selection(content.session, store.state);
  const file = source?.file.name;
  if (!store.options.watch || file === undefined || !existsSync(file))
    refuse("there is no file of this program's to edit here");
  store.terminal?.edit(file, (spot?.line ?? 1) + (buildError ? 0 : sourceOffset));
}
