import { grouped, mugText } from "../../core/format.js";
import type { State } from "../../core/machine/state.js";
import { equal } from "../../core/noun/equal.js";
import { mug } from "../../core/noun/mug.js";
import { type EventSink, hooksFor, mugOf } from "../../traces/events.js";
import { EventDecoder } from "../../traces/store/event-codec.js";
import type { Trace } from "../../traces/store/trace.js";
import { lastAtOrBefore, Replay } from "./replay.js";
import type { Task } from "./task.js";

const STRETCH = 65_536;

function decoderAt({ frame: top, call, calls, fresh }: State): EventDecoder {
  const open = fresh ? [] : [call];
  for (let frame = top; frame !== undefined; frame = frame.parent) open.push(frame.call);
  return new EventDecoder(open.reverse(), fresh ? call : calls);
}

/** Plays a trace's events: those that were stored as they were stored, and the rest by replay. */
export function* playTrace(trace: Trace, sink: EventSink): Task<void> {
  const needsReplay = trace.firstStep > 0 || trace.eventsEnd < trace.summary.steps;
  const replay = needsReplay ? Replay.of(trace) : undefined;
  const decoder = trace.firstStep > 0 ? decoderAt(replay!.stateAt(trace.firstStep)) : new EventDecoder();
  for (const chunk of trace.eventChunks) {
    decoder.play(trace.events(chunk), sink);
    yield chunk.steps;
  }
  const hooks = hooksFor(sink);
  for (let step = trace.eventsEnd; replay && step < replay.end; step += STRETCH) {
    replay.watch(step, step + STRETCH, () => hooks);
    yield step;
  }
}

/** Lists the mug in each step and each exit, as triples of call, event and fingerprint. */
function listener(into: number[]): EventSink {
  const onStep = (call: number, _depth: number, _opcode: number, subject: number) => void into.push(call, 0, subject);
  return { enter: onStep, tail: onStep, exit: (call, _depth, product) => void into.push(call, 1, product), note() {} };
}

/** Checks a replay against what was recorded, which another version of nockscope may have done otherwise. */
export class Verifier {
  private readonly checked = new Set<number>();
  /** The earliest disagreement found so far. */
  fault: { step: number; message: string } | undefined;

  constructor(
    private readonly replay: Replay,
    private readonly trace: Trace,
  ) {}

  private report(step: number, call: number, what: string): void {
    if (this.fault && this.fault.step <= step) return;
    const message = `replay disagrees with the recording (nockscope ${this.trace.header.recorder}) at call #${grouped(call)}: ${what}`;
    this.fault = { step, message };
  }

  private checkEvents(index: number): void {
    const { trace, replay } = this;
    const from = trace.eventChunks[index - 1]?.steps ?? trace.firstStep;
    const [stored, replayed]: [number[], number[]] = [[], []];
    decoderAt(replay.stateAt(from)).play(trace.events(trace.eventChunks[index]!), listener(stored));
    replay.watch(from, trace.eventChunks[index]!.steps, () => hooksFor(listener(replayed)));
    const differs = stored.findIndex((value, at) => value !== replayed[at]);
    if (differs < 0) return;
    const at = differs - (differs % 3);
    const [was, now] = [stored[at + 2]!, replayed[at + 2] ?? 0].map((print) => mugText(mugOf(print)));
    const what =
      differs % 3 === 2
        ? `its ${stored[at + 1] ? "product" : "subject"} had mug ${was}, and now has ${now}`
        : "it takes other steps";
    this.report(from, stored[at]!, what);
  }

  private checkCheckpoint(index: number): void {
    const { replay } = this;
    const stored = replay.checkpoint(index);
    const reached = replay.runFrom(index > 0 ? replay.checkpoint(index - 1) : replay.stateAt(0), stored.steps);
    if (
      reached.calls === stored.calls &&
      equal(reached.subject, stored.subject) &&
      equal(reached.formula, stored.formula)
    )
      return;
    const mugs = `${mugText(mug(stored.subject))}, and now has ${mugText(mug(reached.subject))}`;
    this.report(stored.steps, stored.call, `by step ${grouped(stored.steps)} its subject had mug ${mugs}`);
  }

  private checkEnd(): void {
    const { outcome, mug: recorded, steps } = this.trace.summary;
    const state = this.replay.stateAt(steps);
    const now =
      state.product !== undefined ? `gives mug ${mugText(mug(state.product))}` : state.crash ? "crashes" : "goes on";
    const then = outcome === "ok" ? `gives mug ${recorded}` : outcome === "crash" ? "crashes" : now;
    if (now !== then) this.report(steps, state.call, `as recorded it ${then}, and now it ${now}`);
  }

  /** Checks the stored events around one step, and the outcome if that is the last. */
  checkNear(step: number): void {
    const index = lastAtOrBefore(this.trace.eventChunks, step - 1) + 1;
    if (index < this.trace.eventChunks.length && !this.checked.has(index)) this.checkEvents(index);
    this.checked.add(index);
    if (step >= this.replay.end) this.checkEnd();
  }

  *checkAll(): Task<void> {
    const { eventChunks, checkpoints, firstStep } = this.trace;
    for (const [index, { steps }] of eventChunks.entries()) {
      this.checkEvents(index);
      if (this.fault) return;
      yield steps;
    }
    for (const [index, { steps }] of checkpoints.entries()) {
      if (steps > firstStep) this.checkCheckpoint(index);
      if (this.fault) return;
      yield steps;
    }
    this.checkEnd();
  }
}
