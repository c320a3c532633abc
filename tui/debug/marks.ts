import { grouped, plural } from "../../core/format.js";
import type { Spot } from "../../core/hints/spot.js";
import type { Noun } from "../../core/noun/noun.js";
import type { Breakpoint } from "../../tracer/session/breakpoint.js";
import type { ListedCall, Session } from "../../tracer/session/session.js";
import type { Menu } from "../state.js";
import type { Store } from "../store.js";
import type { KeyCommand } from "./command.js";
import { selection } from "./model.js";
import { debugAt, runTo } from "./travel.js";

const MOST_CALLS_LISTED = 500;

const MOST_HITS_LISTED = 2000;

const placeOf = (store: Store, session: Session): Spot | undefined => {
  const { spot } = selection(session, store.state);
  return session.names.source(spot) ? spot : session.sourceMoves.own(store.state.position!)?.expression?.spot;
};

/** A log point lists its value at every hit of the whole run, at once. */
export async function listLog(store: Store, session: Session, logPoint: Breakpoint): Promise<void> {
  const items: Menu["items"] = [];
  const note = (step: number) =>
    items.push({
      text: `step ${grouped(step).padEnd(12)} ${session.valueAt(step, logPoint.log!, store.size.width)}`,
      open: () => debugAt(store, step),
    }) >= MOST_HITS_LISTED;
  await store.task("listing", session.hits(logPoint, session.replay.start - 1, note));
  store.list(
    `${items.length === MOST_HITS_LISTED ? "The first " : ""}${plural(items.length, "hit")} of ${logPoint.text}`,
    items,
  );
}

async function toggleBreakpoint(store: Store, session: Session, wanted: string): Promise<void> {
  const added = await store.announce("checking", () => session.breakpoint(wanted, placeOf(store, session)));
  if (added.log !== undefined) return listLog(store, session, added);
  const { text, remark } = added;
  const { breakpoints } = store.state;
  const others = breakpoints.filter((each) => each.text !== text);
  const isNew = others.length === breakpoints.length;
  store.set({ breakpoints: isNew ? [...breakpoints, added] : others });
  store.tell(
    isNew
      ? `breakpoint at ${text}${remark ? ` (${remark})` : ""}; c and C run to it`
      : `removed the breakpoint ${text}`,
  );
}

export const listCalls: KeyCommand = (store, session) => {
  const { name } = selection(session, store.state).row;
  const list = async (arm: string) => {
    const calls: ListedCall[] = [];
    await store.task(`listing the calls of ${arm}`, session.listCalls(arm, calls, MOST_CALLS_LISTED));
    const print = (value: Noun, type?: Noun) => session.scopes.print({ value, type }, store.size.width / 3);
    const items = calls.map(({ step: at, call, sample, product, sampleType, productType }) => ({
      text: `#${grouped(call).padEnd(10)} ${print(sample, sampleType)}  →  ${product === undefined ? "no product" : print(product, productType)}`,
      open: () => debugAt(store, at),
    }));
    store.list(
      `${calls.length === MOST_CALLS_LISTED ? "The first " : ""}${plural(calls.length, "call")} of ${arm}`,
      items,
    );
  };
  store.ask("calls of", list, name.endsWith(".hoon") ? "" : name);
};

export const listMarks: KeyCommand = (store) => {
  const { breakpoints, bookmarks, watches } = store.state;
  const without =
    <Name extends "breakpoints" | "bookmarks" | "watches">(name: Name, item: unknown) =>
    () =>
      store.set({ [name]: store.state[name].filter((each) => each !== item) });
  store.list("Bookmarks, breakpoints and watches (x removes one)", [
    ...bookmarks.map((mark) => ({
      text: `bookmark    ${mark.name}, step ${grouped(mark.step)}`,
      open: () => debugAt(store, mark.step),
      remove: without("bookmarks", mark),
    })),
    ...breakpoints.map((each) => ({ text: `breakpoint  ${each.text}`, remove: without("breakpoints", each) })),
    ...watches.map((text) => ({ text: `watch       ${text}`, remove: without("watches", text) })),
  ]);
};

export const searchAgain =
  (direction: 1 | -1): KeyCommand =>
  (store) =>
    store.state.search ? runTo(store, direction, [store.state.search], true) : store.tell("search with / first");

export const setBreakpoint: KeyCommand = (store, session) => {
  const { spot } = selection(session, store.state);
  if (store.state.focus === "source" && spot && session.names.source(spot))
    return toggleBreakpoint(
      store,
      session,
      `${session.names.source(spot)!.file.name}:${spot.line + store.state.sourceOffset}`,
    );
  return store.ask("break at", (text) => toggleBreakpoint(store, session, text.trim()));
};

export const search: KeyCommand = (store, session) =>
  store.ask("search for", async (text) => {
    const { position } = store.state;
    store.set({ search: session.breakpoint(text, placeOf(store, session)) });
    await runTo(store, 1, [store.state.search!], true);
    if (store.state.position === position && store.state.message?.isError)
      await runTo(store, -1, [store.state.search!], true);
  });
