import { InputError } from "../../core/errors.js";
import { grouped, plural } from "../../core/format.js";
import { hasEnded } from "../../core/machine/machine.js";
import { pathAxis } from "../../core/noun/axis.js";
import { jam } from "../../core/noun/jam.js";
import { isCell } from "../../core/noun/noun.js";
import { type AtomStyle, brief } from "../../core/noun/print.js";
import { writeWhole } from "../../disk/files.js";
import { compareTrees } from "../../tracer/diff/compare.js";
import { treeOfTrace } from "../../tracer/diff/sides.js";
import { stackLines } from "../../tracer/record/summary.js";
import { standalone } from "../../tracer/replay/repro.js";
import type { Place } from "../../tracer/session/origin.js";
import { endOfCall } from "../../tracer/session/positions.js";
import type { ListedCall, Move, Session } from "../../tracer/session/session.js";
import { CURSOR_KEYS, type Focus, toggle } from "../state.js";
import type { Store } from "../store.js";
import { clamp } from "../text.js";
import { firstOwnRow, selection, shownProduct, treeRows } from "./model.js";
import { adopt, debugAt, findProduct, goTo, moveBy, runTo } from "./travel.js";

type Command = (store: Store, session: Session) => unknown;

const ATOM_STYLES: AtomStyle[] = ["auto", "decimal", "hex", "text"];
const MOST_CALLS_LISTED = 500;

function focusedTree({ state }: Store, session: Session) {
  const isProduct = state.focus === "product";
  const name = isProduct ? "productTree" : "subjectTree";
  const whole = isProduct ? shownProduct(session, state) : selection(session, state).subject;
  const rows = treeRows(session, whole, state[name], state.raw, isProduct);
  const cursor = clamp(state[name].cursor, rows.length);
  return { name, rows, cursor, row: rows[cursor], isProduct } as const;
}

function selectFrame(store: Store, session: Session, outwards: number): void {
  store.set({
    frame: clamp(store.state.frame + outwards, selection(session, store.state).rows.length),
    sourceOffset: 0,
    origin: undefined,
  });
  findProduct(store);
}

function moveCursor(store: Store, session: Session, by: number): void {
  const { state } = store;
  if (state.focus === "stack" && state.view === "debug") selectFrame(store, session, -by);
  else if (state.view === "log") goTo(store, state.position!.steps + by);
  else if (state.focus === "source") {
    const { spot } = selection(session, state);
    const line = (spot?.line ?? 1) - 1;
    store.set({
      sourceOffset: clamp(line + state.sourceOffset + by, session.names.source(spot)?.lines.length ?? 1) - line,
    });
  } else {
    const { name, rows, cursor } = focusedTree(store, session);
    store.set({ [name]: { ...state[name], cursor: clamp(cursor + by, rows.length) }, origin: undefined });
  }
}

const fold =
  (wantsOpen?: boolean): Command =>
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

const step =
  (move: Move, direction: 1 | -1): Command =>
  (store, session) => {
    const { position, granularity, view } = store.state;
    return moveBy(store, "stepping", session.move(position!, move, direction, view === "log" ? "nock" : granularity));
  };

function setGranularity(store: Store, session: Session, granularity: "nock" | "line" | "expression"): void {
  store.set({ granularity, frame: firstOwnRow(session, { ...store.state, granularity }) });
  store.tell(granularity === "nock" ? "stepping by Nock reductions" : `stepping by ${granularity}`);
  findProduct(store);
}

function toggleBreakpoint(store: Store, session: Session, text: string): void {
  const { breakpoints } = store.state;
  const others = breakpoints.filter((each) => each.text !== text);
  store.set({ breakpoints: others.length < breakpoints.length ? others : [...breakpoints, session.breakpoint(text)] });
  store.tell(
    others.length < breakpoints.length ? `removed the breakpoint ${text}` : `breakpoint at ${text}; c and C run to it`,
  );
}

const showOrigin =
  (input: number): Command =>
  async (store, session) => {
    const { origin: shown, position } = store.state;
    const { row, isProduct } = focusedTree(store, session);
    const selected = selection(session, store.state);
    let place: Place | undefined = shown ? shown.inputs[input] : row && selected.placeOf(row.node.path);
    if (!shown && row && isProduct) {
      const depth = hasEnded(position!) ? 0 : selected.row.depth;
      const end = await store.task("following the value", endOfCall(session.replay, position!, depth));
      place = end === undefined ? undefined : { of: "product", step: end, depth, path: row.node.path };
    }
    if (place === undefined)
      return store.tell(shown ? `${shown.text}: it was made from nothing further` : "select a value first");
    const origin = await store.task("following the value", session.origins.find(place));
    if (origin === undefined) return;
    goTo(store, origin.step);
    store.set({ origin });
    store.tell(
      `origin: ${origin.text}${["", "; w follows its input", "; w and W follow its inputs"][Math.min(2, origin.inputs.length)]}`,
    );
  };

const whatIf: Command = (store, session) => {
  const { row, isProduct } = focusedTree(store, session);
  const { subject, placeOf } = selection(session, store.state);
  const place = row && !isProduct ? placeOf(row.node.path) : undefined;
  if (place?.of !== "subject") return store.tell("select a part of the subject first", true);
  store.ask(`what if ${row!.node.name ?? `+${pathAxis(place.path)}`} were`, async (text) => {
    const value = session.scopes.readValue(text, subject);
    const other = await store.work((job) =>
      store.options.whatIf(session, { step: place.step, axis: pathAxis(place.path), value }, job),
    );
    store.set({ content: { session, sides: [session, other] } });
    await adopt(store, other, place.step);
    const { outcome, product = "" } = other.summary;
    store.tell(
      `now in the new run, which ${outcome === "ok" ? `gives ${product.slice(0, 30)}` : outcome === "crash" ? "crashes" : "was stopped"}; 5 diffs it against the old`,
    );
  });
};

/** The Diff view of a what-if is worked out when it is first opened. */
export async function compareSides(store: Store): Promise<void> {
  const [old, changed] = store.state.content.sides ?? [];
  if (!old || !changed || store.state.content.comparison) return;
  const a = await store.task("reading the old run", treeOfTrace(old.trace, "the old run"));
  const b = a && (await store.task("reading the new run", treeOfTrace(changed.trace, "what if")));
  if (b)
    store.set({
      content: { ...store.state.content, comparison: compareTrees(a!, b, true) },
      diff: { difference: 0, cursor: undefined, toggled: new Set() },
    });
}

const listCalls: Command = (store, session) => {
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

const saveCall: Command = (store, { replay }) =>
  store.ask("save this call as (a jam)", (path) => {
    const { subject, formula, registrations } = store.state.position!;
    replay.runtime.dashboard.show(registrations);
    writeWhole(path, jam(standalone(subject, formula, replay.runtime, [{ ...replay.settings, patches: [] }])));
    store.tell(`wrote ${path}`);
  });

const listMarks: Command = (store) => {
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

export function wholeNumber(text: string): number {
  if (!/^\s*#?\d[\d,.]*\s*$/.test(text)) throw new InputError(`${text} is not a number`);
  return Number(text.replace(/\D/g, ""));
}

const searchAgain =
  (direction: 1 | -1): Command =>
  (store) =>
    store.state.search ? runTo(store, direction, [store.state.search], true) : store.tell("search with / first");

const COMMANDS: Record<string, Command> = {
  s: step("into", 1),
  S: step("into", -1),
  n: step("over", 1),
  N: step("over", -1),
  o: step("out", 1),
  O: step("out", -1),
  c: (store) => runTo(store, 1, store.state.breakpoints),
  C: (store) => runTo(store, -1, store.state.breakpoints),
  "<": (store) => goTo(store, 0),
  ">": (store, { replay }) => goTo(store, replay.end),
  x: (store, { replay, summary }) =>
    summary.crash ? goTo(store, replay.end) : store.tell("this run does not crash; > goes to its end"),
  g: (store, session) =>
    store.ask("go to call", (text) => moveBy(store, "seeking", session.goToCall(wholeNumber(text)))),
  G: (store) => store.ask("go to step", (text) => goTo(store, wholeNumber(text))),
  i: (store, session) =>
    setGranularity(store, session, store.state.granularity === "nock" && session.hasSource ? "line" : "nock"),
  e: (store, session) =>
    setGranularity(
      store,
      session,
      !session.hasSource ? "nock" : store.state.granularity === "expression" ? "line" : "expression",
    ),
  u: (store, session) => selectFrame(store, session, 1),
  d: (store, session) => selectFrame(store, session, -1),
  tab(store, session) {
    const order: Focus[] = ["subject", ...(session.hasSource ? (["source"] as const) : []), "product", "stack"];
    store.set({ focus: order[(order.indexOf(store.state.focus) + 1) % order.length] });
  },
  l: fold(true),
  right: fold(true),
  h: fold(false),
  left: fold(false),
  enter: fold(),
  r: (store) => store.set({ raw: !store.state.raw }),
  f(store) {
    store.set({ atoms: ATOM_STYLES[(ATOM_STYLES.indexOf(store.state.atoms) + 1) % ATOM_STYLES.length] });
    store.tell(`atoms as ${store.state.atoms}`);
  },
  b(store, session) {
    const { spot } = selection(session, store.state);
    if (store.state.focus === "source" && spot)
      toggleBreakpoint(
        store,
        session,
        `${session.names.source(spot)!.file.name}:${spot.line + store.state.sourceOffset}`,
      );
    else store.ask("break at", (text) => toggleBreakpoint(store, session, text.trim()));
  },
  B: listMarks,
  "'": listMarks,
  m: (store) =>
    store.ask(
      "bookmark",
      (name) => store.set({ bookmarks: [...store.state.bookmarks, { name, step: store.state.position!.steps }] }),
      `mark ${store.state.bookmarks.length + 1}`,
    ),
  "/": (store, session) =>
    store.ask("search for", async (text) => {
      const { position } = store.state;
      store.set({ search: session.breakpoint(text) });
      await runTo(store, 1, [store.state.search!], true);
      if (store.state.position === position && store.state.message?.isError)
        await runTo(store, -1, [store.state.search!], true);
    }),
  ".": searchAgain(1),
  ",": searchAgain(-1),
  t: listCalls,
  w: showOrigin(0),
  W: showOrigin(1),
  p: (store, session) =>
    store.ask("evaluate", (text) =>
      store.tell(
        session.scopes.print(
          session.scopes.evaluate(text, selection(session, store.state).subject),
          store.size.width * 3,
        ),
      ),
    ),
  a: (store) => store.ask("watch", (text) => store.set({ watches: [...store.state.watches, text] })),
  "=": whatIf,
  E: saveCall,
  T: (store, { replay }) =>
    store.list(
      "Stack trace, outermost first",
      stackLines(store.state.position!, replay.runtime).map((text) => ({ text })),
    ),
  P: (store) =>
    store.list(
      "What the program printed",
      store.state.output.map((text) => ({ text })),
    ),
};

export function debugKey(store: Store, session: Session, key: string): unknown {
  const by = CURSOR_KEYS[key];
  return by ? moveCursor(store, session, by) : COMMANDS[key]?.(store, session);
}

/** Another runtime's log has calls to move between, and nothing else. */
export function logKey(store: Store, key: string): void {
  const { logCall: call, content } = store.state;
  const tree = content.log!;
  const goToCall = (text: string) => {
    const logCall = tree.indexOf(wholeNumber(text));
    if (logCall === undefined) throw new InputError(`the log has no call #${text}`);
    store.set({ logCall });
  };
  if (key === "g") store.ask("go to call", goToCall);
  const parent = tree.path(call).at(-2) ?? call;
  const previous = tree.path(Math.max(0, call - 1)).find((each) => each > parent) ?? parent;
  const moves: Record<string, number> = {
    s: call + 1,
    S: call - 1,
    n: tree.ends[call]!,
    N: previous,
    o: tree.ends[parent]!,
    O: parent,
    "<": 0,
    ">": tree.size,
  };
  store.set({ logCall: clamp(moves[key] ?? call + (CURSOR_KEYS[key] ?? 0), tree.size) });
}
