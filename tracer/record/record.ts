import { LimitError } from "../../core/errors.js";
import { stateToNoun } from "../../core/machine/snapshot.js";
import type { State } from "../../core/machine/state.js";
import { type Program, type Settings, startMachine } from "../../core/program.js";
import type { Machine } from "../../core/runtime.js";
import manifest from "../../package.json" with { type: "json" };
import { hooksFor } from "../../traces/events.js";
import { EventEncoder } from "../../traces/store/event-codec.js";
import type { Level, Summary } from "../../traces/store/header.js";
import { TraceWriter } from "../../traces/store/writer.js";
import { type DriveOptions, drive } from "./drive.js";
import { summarize } from "./summary.js";

export interface RecordOptions extends DriveOptions {
  level?: Exclude<Level, "tail">;
  /** Keeps only the last this many steps. */
  tail?: number;
  print?(line: string): void;
  /** Writes a checkpoint at this interval of steps, instead of by the clock. */
  checkpointEvery?: number;
}

export interface Recorded {
  summary: Summary;
  bytes: number;
  machine: Machine;
}

/** At the `auto` level, events are stored for this many steps. */
export const AUTO_EVENT_STEPS = 1_000_000;
const CHUNK_STEPS = 65_536;
/** A seek replays about this much. */
const CHECKPOINT_MS = 25;
const FIRST_CHECKPOINT_STEPS = 2_000_000;
/** The run gets this many times as long as each checkpoint took. */
const RUN_PER_CHECKPOINT = 5;
const MS_PER_FRAME_SAVED = 0.002;

class Recorder {
  private encoder: EventEncoder | undefined;
  private eventsWritten = 0;
  private lastCheckpoint = { steps: 0, at: performance.now(), cost: 0 };
  /** For `--tail`: states from which the last steps can be run again. */
  private readonly recent: State[];

  constructor(
    private readonly machine: Machine,
    private readonly writer: TraceWriter,
    private readonly options: RecordOptions,
  ) {
    this.recent = options.tail === undefined ? [] : [machine.save()];
    if (options.level !== "arm" && options.tail === undefined) this.startEvents();
  }

  private startEvents(): void {
    const { machine } = this;
    this.encoder = new EventEncoder(machine.depth + (machine.fresh ? 0 : 1));
    this.eventsWritten = machine.steps;
    machine.hooks = hooksFor(this.encoder);
  }

  longestSlice(): number {
    const forEvents = this.encoder ? this.eventsWritten + CHUNK_STEPS - this.machine.steps : Number.POSITIVE_INFINITY;
    return Math.min(forEvents, this.options.checkpointEvery ?? forEvents);
  }

  private flushEvents(): void {
    if (this.encoder?.count) this.writer.events(this.machine, this.encoder.take());
    this.eventsWritten = this.machine.steps;
  }

  private checkpoint(): void {
    const { machine } = this;
    const startedAt = performance.now();
    this.flushEvents();
    this.writer.checkpoint(machine, stateToNoun(machine.save(), machine.runtime));
    this.lastCheckpoint = { steps: machine.steps, at: performance.now(), cost: performance.now() - startedAt };
  }

  private isCheckpointDue(): boolean {
    const { steps, at, cost } = this.lastCheckpoint;
    const { machine, options } = this;
    if (options.checkpointEvery !== undefined) return machine.steps - steps >= options.checkpointEvery;
    const elapsed = performance.now() - at;
    // Replay runs compiled, so the stepper covers too little ground in that time to need one.
    if (machine.steps - steps < FIRST_CHECKPOINT_STEPS && (this.encoder || steps === 0) && elapsed < 1000) return false;
    return elapsed > Math.max(CHECKPOINT_MS, RUN_PER_CHECKPOINT * Math.max(cost, machine.depth * MS_PER_FRAME_SAVED));
  }

  afterSlice(): void {
    const { machine, options, recent } = this;
    if (options.tail !== undefined) {
      recent.push(machine.save());
      while (recent.length > 1 && recent[1]!.steps <= machine.steps - options.tail) recent.shift();
      return;
    }
    if (machine.steps - this.eventsWritten >= CHUNK_STEPS) this.flushEvents();
    if (this.encoder && options.level !== "step" && machine.steps >= AUTO_EVENT_STEPS) {
      this.flushEvents();
      this.encoder = machine.hooks = undefined;
    }
    if (this.isCheckpointDue()) this.checkpoint();
  }

  private writeTail(tail: number): void {
    const { machine } = this;
    const end = machine.save();
    Object.assign(machine.runtime.options, { print: undefined, ignoresDeadlines: true });
    machine.restore(this.recent[0]!);
    try {
      machine.run(end.steps - tail);
      this.checkpoint();
      this.startEvents();
      while (!machine.done && machine.steps < end.steps) {
        machine.run(Math.min(end.steps, machine.steps + CHUNK_STEPS));
        this.flushEvents();
      }
    } catch (error) {
      // The limit that ended the run ends this one at the same place.
      if (!(error instanceof LimitError)) throw error;
    }
    machine.restore(end);
  }

  finish(summary: Summary): void {
    if (this.options.tail !== undefined) this.writeTail(this.options.tail);
    this.flushEvents();
    this.writer.finish(this.machine, summary);
  }
}

/** Runs a program into a trace file. A run that reaches a limit or is interrupted still leaves a whole trace. */
export async function record(
  program: Program,
  path: string,
  settings: Settings = {},
  options: RecordOptions = {},
): Promise<Recorded> {
  const level = options.tail === undefined ? (options.level ?? "auto") : "tail";
  const machine = startMachine(program, { ...settings, print: options.print });
  const writer = new TraceWriter(path, { program, settings, level, recorder: manifest.version });
  try {
    const recorder = new Recorder(machine, writer, options);
    const ending = await drive(machine, {
      ...options,
      longestSlice: () => recorder.longestSlice(),
      onSlice() {
        recorder.afterSlice();
        options.onSlice?.(machine);
      },
    });
    const summary = summarize(machine, ending);
    recorder.finish(summary);
    return { summary, bytes: writer.bytes, machine };
  } finally {
    writer.close();
  }
}
