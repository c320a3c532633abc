import { LimitError } from "../../core/errors.js";
import { grouped, mugText } from "../../core/format.js";
import { hoonStack } from "../../core/hints/stack.js";
import { Memo } from "../../core/machine/memo.js";
import { Scries } from "../../core/machine/scries.js";
import { Cell } from "../../core/noun/noun.js";
import { Machine, type Runtime } from "../../core/runtime.js";
import type { Evaluated, Evaluation, EventHost, HostEvent, Mismatch, Outcome, Stage } from "../../hosts/events.js";
import type { DriveOptions } from "../record/drive.js";
import { breathe, drive } from "../record/drive.js";

export interface StageOptions extends DriveOptions {
  wanted: Stage["wanted"];
  from?: number;
  noMemo?: boolean;
  /** Whether the user gave events of their own. */
  hasOrders?: boolean;
  warn(message: string): void;
  forgetInterrupt?(): void;
  progress?(doing: string, steps: number): void;
}

/** A limit on steps is meant for the event that is wanted. Those that lead up to it have this many more. */
const STEPS_TO_PREPARE = 100_000_000;
const MOST_SCRIES = 10_000;
const MOST_LINES_KEPT = 1000;
const MS_BETWEEN_BREATHS = 20;

/** Runs a host's events under the limits. Each starts with an empty memo cache, as on a ship. */
export abstract class RunningStage implements Stage {
  readonly runtime: Runtime;
  readonly wanted: Stage["wanted"];
  readonly from: number | undefined;
  private startedAt = performance.now();
  private readonly warned = new Set<string>();
  private breathedAt = 0;

  constructor(
    protected readonly host: EventHost,
    protected readonly options: StageOptions,
  ) {
    this.runtime = host.runtime;
    this.wanted = options.wanted;
    this.from = options.from;
  }

  abstract tell(event: HostEvent, outcome: Outcome): void;
  abstract mismatch(mismatch: Mismatch): Promise<void>;

  warn(message: string): void {
    if (this.warned.size < this.warned.add(message).size) this.options.warn(message);
  }

  private get isLate(): boolean {
    return performance.now() - this.startedAt > (this.options.timeout ?? Number.POSITIVE_INFINITY) * 1000;
  }

  readonly isStopped = (): boolean => {
    if (!this.options.interrupted?.() && !this.isLate) return false;
    this.startedAt = performance.now();
    this.options.forgetInterrupt?.();
    return true;
  };

  check(): void {
    if (this.options.interrupted?.()) throw new LimitError("interrupt", "interrupted");
    if (this.isLate) throw new LimitError("time", `not done after ${this.options.timeout} s; raise --timeout`);
  }

  private async attempt(
    { subject, formula, scries }: Evaluation,
    doing: string,
    maxSteps: number | undefined,
  ): Promise<Evaluated & { unanswered?: Cell }> {
    const { runtime, options, startedAt } = this;
    const { memo, scries: outerScries } = runtime;
    const { print, noMemo } = runtime.options;
    const printed: string[] = [];
    const answers = new Scries(scries);
    Object.assign(runtime, { memo: new Memo(), scries: answers, lastScry: -1 });
    Object.assign(runtime.options, {
      noMemo: options.noMemo,
      print: (line: string) => printed.length < MOST_LINES_KEPT && printed.push(line),
    });
    runtime.jets.runsCompiler = false;
    try {
      const machine = new Machine(subject, formula, runtime);
      const onSlice = () => options.progress?.(doing, machine.steps);
      const { limit, ms } = await drive(machine, { ...options, startedAt, maxSteps, onSlice, stopsLoops: true });
      if (limit) throw new LimitError(limit.kind, `${doing}: ${limit.message}`);
      const { product, steps, crash } = machine;
      const stack = crash ? crashLines(machine) : [];
      return { product, stack, printed, steps, ms, unanswered: answers.unanswered };
    } finally {
      Object.assign(runtime, { memo, scries: outerScries });
      Object.assign(runtime.options, { print, noMemo });
      runtime.jets.runsCompiler = true;
    }
  }

  /** It leaves in `evaluation.scries` every answer that it was given. */
  protected async answered(evaluation: Evaluation, doing: string, maxSteps: number | undefined): Promise<Evaluated> {
    if (performance.now() - this.breathedAt > MS_BETWEEN_BREATHS) {
      await breathe();
      this.breathedAt = performance.now();
      this.check();
      this.options.progress?.(doing, 0);
    }
    for (let scries = 0; ; scries++) {
      const { unanswered, ...evaluated } = await this.attempt(evaluation, doing, maxSteps);
      const answer = unanswered && scries < MOST_SCRIES ? await evaluation.answer?.(unanswered) : undefined;
      if (answer === undefined) return evaluated;
      evaluation.scries = new Cell(new Cell(unanswered!, answer), evaluation.scries ?? 0);
    }
  }

  evaluate(evaluation: Evaluation, doing: string): Promise<Evaluated> {
    const { maxSteps } = this.options;
    return this.answered(evaluation, doing, maxSteps === undefined ? undefined : maxSteps + STEPS_TO_PREPARE);
  }

  run(event: HostEvent): Promise<Evaluated> {
    const doing = `event ${grouped(event.number)}`;
    return this.wanted === undefined ? this.answered(event, doing, this.options.maxSteps) : this.evaluate(event, doing);
  }
}

function crashLines({ frame, runtime, crash }: Machine): string[] {
  return [...hoonStack(frame, runtime), crash!.message ?? crash!.reason];
}

/** Thrown by a stage that has what it came for. */
export class Curtain extends Error {}

export async function playOn(host: EventHost, stage: Stage): Promise<void> {
  try {
    await host.play(stage);
  } catch (error) {
    if (!(error instanceof Curtain)) throw error;
  }
}

export const mismatchText = ({ event, logged, ours }: Mismatch): string =>
  `mug mismatch at event ${grouped(event.number)}: the ship logged ${mugText(logged)}, and we get ${mugText(ours)}`;
