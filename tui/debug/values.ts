import { hasEnded } from "../../core/machine/state.js";
import { pathAxis } from "../../core/noun/axis.js";
import { jam } from "../../core/noun/jam.js";
import { writeWhole } from "../../disk/files.js";
import { compareTrees } from "../../tracer/diff/compare.js";
import { treeOfTrace } from "../../tracer/diff/sides.js";
import { standalone } from "../../tracer/replay/repro.js";
import type { Place } from "../../tracer/session/origin.js";
import { endOfCall } from "../../tracer/session/positions.js";
import type { Store } from "../store.js";
import type { KeyCommand } from "./command.js";
import { focusedTree } from "./cursor.js";
import { selection } from "./model.js";
import { adopt, goTo } from "./travel.js";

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
    goTo(store, origin.step);
    store.set({ origin });
    store.tell(
      `origin: ${origin.text}${["", "; w follows its input", "; w and W follow its inputs"][Math.min(2, origin.inputs.length)]}`,
    );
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

export const saveCall: KeyCommand = (store, { replay }) =>
  store.ask("save this call as (a jam)", (path) => {
    const { subject, formula, registrations } = store.state.position!;
    replay.runtime.dashboard.show(registrations);
    writeWhole(path, jam(standalone(subject, formula, replay.runtime, [{ ...replay.settings, patches: [] }])));
    store.tell(`wrote ${path}`);
  });
