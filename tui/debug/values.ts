import { grouped } from "../../core/format.js";
import { hasEnded } from "../../core/machine/state.js";
import { pathAxis } from "../../core/noun/axis.js";
import { jam } from "../../core/noun/jam.js";
import { writeWhole } from "../../disk/files.js";
import { compareTrees } from "../../tracer/diff/compare.js";
import { treeOfTrace } from "../../tracer/diff/sides.js";
import { standalone } from "../../tracer/replay/repro.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import type { Origin } from "../../tracer/session/origin.js";
import type { Place } from "../../tracer/session/place.js";
import { endOfCall } from "../../tracer/session/positions.js";
import type { Typed } from "../../tracer/session/scope.js";
import type { Session } from "../../tracer/session/session.js";
import type { Store } from "../store.js";
import type { KeyCommand } from "./command.js";
import { focusedTree } from "./cursor.js";
import { selection } from "./model.js";
import { adopt, goTo } from "./travel.js";
import { openViewer } from "./viewer.js";

export const showOrigin =
  (input: number): KeyCommand =>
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
    showTrail(store, [...(shown ? store.state.trail : []), origin]);
  };

function showTrail(store: Store, trail: Origin[]): void {
  const origin = trail.at(-1)!;
  goTo(store, origin.step);
  store.set({ origin, trail, menu: undefined });
  store.tell(
    `origin: ${origin.text}${["", "; w follows its input", "; w and W follow its inputs"][Math.min(2, origin.inputs.length)]}`,
  );
}

const originPlaces = new WeakMap<Origin, string>();

export function originText({ sourceMoves, replay, names }: Session, origin: Origin): string {
  if (!originPlaces.has(origin)) {
    const spot = sourceMoves.own(replay.stateAt(origin.step))?.expression?.spot;
    originPlaces.set(origin, spot ? names.place(spot) : `#${grouped(origin.call)}`);
  }
  return `${originPlaces.get(origin)}  ${origin.text}`;
}

export const backAlongTrail: KeyCommand = (store) =>
  store.state.trail.length > 1
    ? showTrail(store, store.state.trail.slice(0, -1))
    : store.tell("w starts a trail, and this goes back along it");

export const listTrail: KeyCommand = (store, session) => {
  const { trail } = store.state;
  const items = trail.map((origin, index) => ({
    text: originText(session, origin),
    open: () => showTrail(store, trail.slice(0, index + 1)),
  }));
  store.list("The trail of origins, as it was followed", items, Math.max(0, items.length - 1));
};

/** For the keys that act on the value under the cursor. */
export const onValue =
  (act: (store: Store, session: Session, node: TreeNode) => void): KeyCommand =>
  (store, session) => {
    const { row } = focusedTree(store, session);
    return row ? act(store, session, row.node) : store.tell("select a value first", true);
  };

export function addResult(store: Store, { scopes }: Session, label: string, typed: Typed): string {
  store.set({ results: [...store.state.results, { label, typed, step: store.state.position!.steps }] });
  return scopes.print(typed, store.size.width * 2);
}

export const evaluate: KeyCommand = (store, session) =>
  store.ask("evaluate", (text) =>
    store.announce("evaluating", () =>
      store.tell(
        addResult(store, session, text, session.scopes.evaluate(text, selection(session, store.state).subject)),
      ),
    ),
  );

export const listResults: KeyCommand = (store, session) => {
  const items = store.state.results.map(({ label, typed, step }) => ({
    text: `step ${grouped(step)}  ${label} → ${session.scopes.print(typed, store.size.width)}`,
    open: () => openViewer(store, session, label, { ...typed, path: "" }),
  }));
  store.list("Results of p and o (Enter opens one)", items, Math.max(0, items.length - 1));
};

export const whatIf: KeyCommand = (store, session) => {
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
    const { outcome } = other.summary;
    const { product: given = 0 } = other.replay.stateAt(other.replay.end);
    const product = other.scopes.print({ value: given, type: other.replay.program.hoon?.productType }, 30);
    store.tell(
      `now in the new run, which ${outcome === "ok" ? `gives ${product}` : outcome === "crash" ? "crashes" : "was stopped"}; 5 diffs it against the old`,
    );
  });
};

/** The Diff view of a what-if is worked out when it is first opened. */
export async function compareSides(store: Store): Promise<void> {
  const [old, changed] = store.state.content.sides ?? [];
  if (!old || !changed || store.state.content.comparison || store.state.content.sourceDiff) return;
  const a = await store.task("reading the old run", treeOfTrace(old.trace, "the old run"));
  const b = a && (await store.task("reading the new run", treeOfTrace(changed.trace, "what if")));
  if (b)
    store.set({
      content: { ...store.state.content, comparison: compareTrees(a!, b, true) },
      diff: { difference: 0, cursor: undefined, toggled: new Set() },
    });
}

export const saveCall: KeyCommand = (store, { replay }) =>
  store.ask("save this call as (a jam)", (path) => {
    const { subject, formula, registrations } = store.state.position!;
    replay.runtime.dashboard.show(registrations);
    writeWhole(path, jam(standalone(subject, formula, replay.runtime, [{ ...replay.settings, patches: [] }])));
    store.tell(`wrote ${path}`);
  });
