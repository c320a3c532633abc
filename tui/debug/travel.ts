import { grouped } from "../../core/format.js";
import { tankText } from "../../core/hints/tank.js";
import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import { listItems } from "../../core/noun/noun.js";
import { endingText } from "../../tracer/record/ending.js";
import { inTurns, type Task } from "../../tracer/replay/task.js";
import type { Breakpoint } from "../../tracer/session/breakpoint.js";
import type { Direction } from "../../tracer/session/scan.js";
import type { Session } from "../../tracer/session/session.js";
import type { UiState } from "../state.js";
import type { Store } from "../store.js";
import { firstOwnRow, isAtSource, selection } from "./model.js";

const TIMELINE_SAMPLES = 200;

/** Runs the selected call on to its end in the background, for as long as it stays selected. */
export function findProduct(store: Store): void {
  const { position, frame, granularity, content } = store.state;
  if (isAtSource(content.session!, store.state) && position!.product === undefined) return;
  const isWanted = () =>
    store.state.position === position && store.state.frame === frame && store.state.granularity === granularity;
  const task = content.session!.productOf(position!, selection(content.session!, store.state).row.depth);
  const found = function* (): Task<void> {
    const value = yield* task;
    if (isWanted()) store.set({ product: { value } });
  };
  store.set({ product: undefined });
  inTurns(found(), isWanted).catch((error: Error) => store.tell(error.message, true));
}

function variablesOf(session: Session, state: UiState): { name?: string; values: Map<string, Noun> } {
  const frame = state.position && isAtSource(session, state) ? selection(session, state).row.frame : undefined;
  return {
    name: frame?.name,
    values: new Map(frame ? session.frames.variablesOf(frame).map(({ name, value }) => [name, value]) : []),
  };
}

export function goTo(store: Store, step: number | undefined): void {
  const { content, granularity } = store.state;
  if (step === undefined) return;
  const session = content.session!;
  const position = session.replay.stateAt(step);
  session.verifier.checkNear(position.steps);
  const before = variablesOf(session, store.state);
  store.dispatch({ type: "moved", position, frame: firstOwnRow(session, { position, granularity }) });
  const { name, values } = variablesOf(session, store.state);
  const isChanged = (face: string) => !before.values.has(face) || !equal(before.values.get(face)!, values.get(face)!);
  store.set({ changed: new Set(name === before.name ? [...values.keys()].filter(isChanged) : []) });
  findProduct(store);
}

export async function moveBy(store: Store, doing: string, task: Task<number>): Promise<void> {
  goTo(store, await store.task(doing, task));
}

/** Leaves another view for the debugger, at a step. */
export function debugAt(store: Store, step: number): void {
  store.set({ view: "debug", menu: undefined });
  goTo(store, step);
}

export async function runTo(
  store: Store,
  direction: Direction,
  breakpoints: Breakpoint[],
  isSearch = false,
  from = store.state.position!.steps,
): Promise<void> {
  const stop = await store.task("searching", store.state.content.session!.continueFrom(from, direction, breakpoints));
  if (stop && !stop.breakpoint && isSearch)
    return store.tell(`no ${direction > 0 ? "later" : "earlier"} match for ${breakpoints[0]!.text}`, true);
  goTo(store, stop?.step);
  if (stop?.breakpoint) store.tell(`${isSearch ? "found" : "breakpoint"}: ${stop.breakpoint.text}`);
}

/** Makes a session the one being debugged. */
export async function adopt(store: Store, session: Session, step?: number): Promise<void> {
  const { content, breakpoints } = store.state;
  if (session !== content.session || store.state.position === undefined) {
    const position = session.replay.stateAt(0);
    const kept = { ...content, ...(session !== content.session && { profile: undefined, jets: undefined }), session };
    const granularity = session.hasSource ? "line" : "nock";
    store.set({
      content: kept,
      position,
      granularity,
      frame: 0,
      depths: [],
      search: undefined,
      breakpoints: breakpoints.map(({ text, from }) => session.breakpoint(text, from)),
    });
  }
  goTo(store, step ?? (await store.task("opening", session.opening())) ?? 0);
  void inTurns(session.depths(TIMELINE_SAMPLES), () => true).then((depths) => store.set({ depths }));
}

export const positionText = (
  { replay }: Session,
  { call, steps, depth }: { call: number; steps: number; depth: number },
): string => `call #${grouped(call)}  step ${grouped(steps)} of ${grouped(replay.end)}  depth ${grouped(depth)}`;

const endings = new WeakMap<Session, { text: string; isError: boolean }>();
const PRODUCT_ROOM = 120;

/** How a run ended, in one line. */
export function endingOf(session: Session, isTest = false): { text: string; isError: boolean } {
  const { ending, replay, scopes } = session;
  if (!endings.has(session)) {
    const { hoon } = replay.program;
    const product = ending.outcome === "ok" && hoon?.toolkit ? replay.stateAt(replay.end).product : undefined;
    const tang = isTest ? listItems(product)?.map(tankText) : undefined;
    const verdict =
      tang && (tang.length === 0 ? "the test passes" : `the test fails: ${tang.join("; ").slice(0, PRODUCT_ROOM)}`);
    const text =
      product === undefined
        ? endingText(ending)
        : `it gives ${scopes.print({ type: hoon!.productType, value: product }, PRODUCT_ROOM)}`;
    endings.set(session, { text: verdict ?? text, isError: ending.outcome !== "ok" || Boolean(tang?.length) });
  }
  return endings.get(session)!;
}

/** What stands under the panes when there is no other message. */
export function standingMessage(
  session: Session,
  step: number,
  isTest?: boolean,
): { text: string; isError?: boolean } | undefined {
  const { fault } = session.verifier;
  if (fault) return { text: fault.message, isError: true };
  return step === session.replay.end ? endingOf(session, isTest) : undefined;
}
