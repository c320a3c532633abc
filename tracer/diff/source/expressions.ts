import { LimitError } from "../../../core/errors.js";
import { grouped } from "../../../core/format.js";
import { readSpot } from "../../../core/hints/spot.js";
import type { SpotProbe } from "../../../core/machine/hooks.js";
import type { Noun } from "../../../core/noun/noun.js";
import { startMachine } from "../../../core/program.js";
import type { Written } from "../../../hoon/outline.js";
import type { Names } from "../../replay/names.js";
import type { Task } from "../../replay/task.js";
import type { Session } from "../../session/session.js";
import { Prints } from "./prints.js";

/** In place of a fingerprint. */
export const CRASHED = -1;
export const UNFINISHED = -2;

const MOST_EXPRESSIONS = 30_000_000;
const STRETCH = 500_000;

/** The expressions of the user's source that a run evaluated, in the order they start. Number 0 is the whole run. */
export class Expressions implements SpotProbe {
  readonly written: (Written | undefined)[] = [undefined];
  readonly calls = [0];
  /** Expression `i` holds those up to `ends[i]`. */
  readonly ends = [0];
  readonly wholes = [UNFINISHED];
  readonly datas = [UNFINISHED];
  private readonly open = [0];
  private readonly byClue = new Map<Noun, Written | undefined>();
  private readonly prints: Prints;

  constructor(readonly names: Names) {
    this.prints = new Prints(names.program);
  }

  enter(clue: Noun, call: number): void {
    if (!this.byClue.has(clue)) this.byClue.set(clue, this.names.written(readSpot(clue)));
    const written = this.byClue.get(clue);
    if (written === undefined) return;
    if (this.ends.length === MOST_EXPRESSIONS)
      throw new LimitError(
        "size",
        `${this.names.program.name} evaluates more than ${grouped(MOST_EXPRESSIONS)} expressions; compare a smaller input, or a part with --max-steps`,
      );
    this.open.push(this.written.push(written) - 1);
    this.calls.push(call);
    this.ends.push(0);
    this.wholes.push(UNFINISHED);
    this.datas.push(UNFINISHED);
  }

  leave(call: number, _steps: number, product: Noun | undefined): void {
    this.close(call, product ?? "crash");
  }

  private close(call: number, outcome: Noun | "crash" | "limit"): void {
    const { open, calls } = this;
    while (open.length > 0 && calls[open[open.length - 1]!]! >= call) {
      const index = open.pop()!;
      const whole = outcome === "crash" ? CRASHED : outcome === "limit" ? UNFINISHED : this.prints.whole(outcome);
      this.ends[index] = calls.length;
      this.wholes[index] = whole;
      this.datas[index] = typeof outcome === "string" ? whole : this.prints.data(outcome, whole);
    }
  }

  /** Runs the program again, as far as it was recorded. */
  static *of({ replay, names }: Session): Task<Expressions> {
    const expressions = new Expressions(names);
    const machine = startMachine(replay.program, {
      ...replay.settings,
      ignoresDeadlines: true,
      lean: true,
      spots: expressions,
    });
    machine.maxDepth = Number.POSITIVE_INFINITY;
    while (!machine.done && machine.steps < replay.end) {
      machine.run(Math.min(replay.end, machine.steps + STRETCH));
      yield machine.steps;
    }
    expressions.close(0, machine.product ?? (machine.crash ? "crash" : "limit"));
    return expressions;
  }
}
