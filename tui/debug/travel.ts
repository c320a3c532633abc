import { grouped } from "../../core/format.js";
import { endingText } from "../../tracer/record/ending.js";
import { inTurns, type Task } from "../../tracer/replay/task.js";
import type { Breakpoint } from "../../tracer/session/breakpoints.js";
import type { Direction } from "../../tracer/session/scan.js";
import type { Session } from "../../tracer/session/session.js";
import type { Store } from "../store.js";
import { firstOwnRow, selection } from "./model.js";

const TIMELINE_SAMPLES = 200;

/** Runs the selected call on to its end in the background, for as long as it stays selected. */
export function findProduct(store: Store): void {
  const { position, frame, granularity, content } = store.state;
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

export function goTo(store: Store, step: number | undefined): void {
  const { content, granularity } = store.state;
  if (step === undefined) return;
  const session = content.session!;
  const position = session.replay.stateAt(step);
  session.verifier.checkNear(position.steps);
  store.dispatch({ type: "moved", position, frame: firstOwnRow(session, { position, granularity }) });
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
    const position = session.replay.stateAt(step ?? 0);
    const kept = { ...content, ...(session !== content.session && { profile: undefined, jets: undefined }), session };
    const granularity = session.hasSource ? "line" : "nock";
    store.set({
      content: kept,
      position,
      granularity,
      frame: 0,
      depths: [],
      search: undefined,
      breakpoints: breakpoints.map(({ text }) => session.breakpoint(text)),
    });
  }
  goTo(store, step ?? (await store.task("opening", session.opening())) ?? 0);
  void inTurns(session.depths(TIMELINE_SAMPLES), () => true).then((depths) => store.set({ depths }));
}

export const positionText = (
  { replay }: Session,
  { call, steps, depth }: { call: number; steps: number; depth: number },
): string => `call #${grouped(call)}  step ${grouped(steps)} of ${grouped(replay.end)}  depth ${grouped(depth)}`;

/** What stands under the panes when there is no other message. */
export function standingMessage(session: Session, step: number): { text: string; isError?: boolean } | undefined {
  const { fault } = session.verifier;
  if (fault) return { text: fault.message, isError: true };
  return step === session.replay.end
    ? { text: endingText(session.summary), isError: session.summary.outcome !== "ok" }
    : undefined;
}
