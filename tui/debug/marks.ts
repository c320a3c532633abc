import { grouped, plural } from "../../core/format.js";
import { brief } from "../../core/noun/print.js";
import type { ListedCall, Session } from "../../tracer/session/session.js";
import type { Store } from "../store.js";
import type { KeyCommand } from "./command.js";
import { selection } from "./model.js";
import { debugAt, runTo } from "./travel.js";

const MOST_CALLS_LISTED = 500;

function toggleBreakpoint(store: Store, session: Session, text: string): void {
  const { breakpoints } = store.state;
  const others = breakpoints.filter((each) => each.text !== text);
  store.set({ breakpoints: others.length < breakpoints.length ? others : [...breakpoints, session.breakpoint(text)] });
  store.tell(
    others.length < breakpoints.length ? `removed the breakpoint ${text}` : `breakpoint at ${text}; c and C run to it`,
  );
}

export const listCalls: KeyCommand = (store, session) => {
  const { name } = selection(session, store.state).row;
  const list = async (arm: string) => {
    const calls: ListedCall[] = [];
    await store.task(`listing the calls of ${arm}`, session.listCalls(arm, calls, MOST_CALLS_LISTED));
    const items = calls.map(({ step: at, call, sample, product }) => ({
      text: `#${grouped(call).padEnd(10)} ${brief(sample, store.size.width / 3)}  →  ${product === undefined ? "no product" : brief(product, store.size.width / 3)}`,
      open: () => debugAt(store, at),
    }));
    store.list(
      `${calls.length === MOST_CALLS_LISTED ? "The first " : ""}${plural(calls.length, "call")} of ${arm}`,
      items,
    );
  };
  store.ask("calls of", list, name.startsWith("+") ? name : "");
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
    toggleBreakpoint(
      store,
      session,
      `${session.names.source(spot)!.file.name}:${spot.line + store.state.sourceOffset}`,
    );
  else store.ask("break at", (text) => toggleBreakpoint(store, session, text.trim()));
};

export const search: KeyCommand = (store, session) =>
  store.ask("search for", async (text) => {
    const { position } = store.state;
    store.set({ search: session.breakpoint(text) });
    await runTo(store, 1, [store.state.search!], true);
    if (store.state.position === position && store.state.message?.isError)
      await runTo(store, -1, [store.state.search!], true);
  });
