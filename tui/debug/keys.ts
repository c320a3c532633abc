import { grouped } from "../../core/format.js";
import { hasEnded } from "../../core/machine/state.js";
import type { AtomStyle } from "../../core/noun/print.js";
import { typeText } from "../../hoon/type-text.js";
import { stackLines } from "../../tracer/record/summary.js";
import { endOfCall } from "../../tracer/session/positions.js";
import type { Move, Session } from "../../tracer/session/session.js";
import { CURSOR_KEYS, type Focus } from "../state.js";
import type { Store } from "../store.js";
import type { KeyCommand } from "./command.js";
import { askNumber } from "./command.js";
import { fold, moveCursor, selectFrame } from "./cursor.js";
import { listCalls, listMarks, search, searchAgain, setBreakpoint } from "./marks.js";
import { firstOwnRow, isAtSource, selection } from "./model.js";
import { findProduct, goTo, moveBy, runTo } from "./travel.js";
import {
  addResult,
  backAlongTrail,
  evaluate,
  listResults,
  listTrail,
  onValue,
  saveCall,
  showOrigin,
  whatIf,
} from "./values.js";
import { copyValue, openViewer, tellType } from "./viewer.js";

const ATOM_STYLES: AtomStyle[] = ["auto", "decimal", "hex", "text"];
const step =
  (move: Move, direction: 1 | -1): KeyCommand =>
  (store, session) => {
    const { position, granularity, view } = store.state;
    return moveBy(store, "stepping", session.move(position!, move, direction, view === "log" ? "nock" : granularity));
  };

/** At the source, it leaves the selected function, and shows what that gave. */
const stepOut: KeyCommand = async (store, session) => {
  const { position, view } = store.state;
  const { frame } = selection(session, store.state).row;
  if (!frame || view === "log" || hasEnded(position!)) return step("out", 1)(store, session);
  const { depth } = frame.entry;
  const end = await store.task("stepping", endOfCall(session.replay, position!, depth));
  const value = end === undefined ? end : await store.task("stepping", session.productOf(position!, depth));
  goTo(store, end);
  if (value === undefined) return;
  const type = await store.announce("working out the type", () => session.frames.productType(frame));
  const fits = type !== undefined && session.scopes.types.fits(type, value);
  const text = addResult(store, session, frame.name, { value, type: fits ? type : undefined });
  store.tell(
    `${frame.name} gave ${text}${fits ? `, of type ${typeText(session.scopes.types, type, store.size.width / 2)}` : ""}`,
  );
};

const goToTurn: KeyCommand = (store, session) => {
  const { frame } = selection(session, store.state).row;
  if (!frame?.repeated) return store.tell("select a function with a loop first", true);
  askNumber(store, `go to turn (this is ${grouped(frame.times)})`, async (turn) => {
    const found =
      turn < 1 ? undefined : await store.task("seeking", session.sourceMoves.turn(store.state.position!, frame, turn));
    if (found === undefined) store.tell(`${frame.name} has no turn ${grouped(turn)}`, true);
    goTo(store, found);
  });
};

function setGranularity(store: Store, session: Session, granularity: "nock" | "line" | "expression"): void {
  store.set({ granularity, focus: "subject", frame: firstOwnRow(session, { ...store.state, granularity }) });
  store.tell(granularity === "nock" ? "stepping by Nock reductions" : `stepping by ${granularity}`);
  findProduct(store);
}

const COMMANDS: Record<string, KeyCommand> = {
  s: step("into", 1),
  S: step("into", -1),
  n: step("over", 1),
  N: step("over", -1),
  o: stepOut,
  L: goToTurn,
  z: (store) => store.set({ isZoomed: !store.state.isZoomed }),
  v: onValue((store, session, node) => openViewer(store, session, node.name ?? "value", node)),
  ":": onValue(tellType),
  y: onValue(copyValue),
  U: listTrail,
  backspace: backAlongTrail,
  R: listResults,
  O: step("out", -1),
  c: (store) => runTo(store, 1, store.state.breakpoints),
  C: (store) => runTo(store, -1, store.state.breakpoints),
  "<": (store, session) =>
    isAtSource(session, store.state) ? moveBy(store, "seeking", session.firstExpression()) : goTo(store, 0),
  ">": (store, { replay }) => goTo(store, replay.end),
  x: (store, { replay, summary }) =>
    summary.crash ? goTo(store, replay.end) : store.tell("this run does not crash; > goes to its end"),
  g: (store, session) => askNumber(store, "go to call", (call) => moveBy(store, "seeking", session.goToCall(call))),
  G: (store) => askNumber(store, "go to step", (wanted) => goTo(store, wanted)),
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
    const order: Focus[] = [
      "subject",
      ...(session.hasSource ? (["source"] as const) : []),
      ...(isAtSource(session, store.state) ? [] : (["product"] as const)),
      "stack",
    ];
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
  b: setBreakpoint,
  B: listMarks,
  "'": listMarks,
  m: (store) =>
    store.ask(
      "bookmark",
      (name) => store.set({ bookmarks: [...store.state.bookmarks, { name, step: store.state.position!.steps }] }),
      `mark ${store.state.bookmarks.length + 1}`,
    ),
  "/": search,
  ".": searchAgain(1),
  ",": searchAgain(-1),
  t: listCalls,
  w: showOrigin(0),
  W: showOrigin(1),
  p: evaluate,
  a: (store) => store.ask("watch", (text) => store.set({ watches: [...store.state.watches, text] })),
  "=": whatIf,
  E: saveCall,
  T(store, { replay }) {
    const items = stackLines(store.state.position!, replay.runtime).map((text) => ({ text }));
    store.list("Stack trace, outermost first", items, items.length - 1);
  },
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
