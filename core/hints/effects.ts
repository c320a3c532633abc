import { grouped } from "../format.js";
import { type Frame, Wait } from "../machine/frame.js";
import type { Registers } from "../machine/registers.js";
import type { CompiledTier, HintService, Registry, Services } from "../machine/services.js";
import { BOUT, FAST, HELA, JINX, MEMO, NARA, SLOG, XRAY } from "../machine/tags.js";
import { type Atom, type Cell, isCell, type Noun } from "../noun/noun.js";
import { hoonStack } from "./stack.js";
import { tankLines, tankText } from "./tank.js";

/** The tank of a `[priority tank]` clue, on one line. */
export const clueLabel = (clue: Noun | undefined): string => (isCell(clue) ? tankText(clue.tail) : "");

const PRIORITY_MARKS = ["", ">   ", ">>  ", ">>> "];

/** Vere marks a priority in front of the first line. */
function slogLines({ head: priority, tail: tank }: Cell): string[] {
  const mark = (typeof priority === "number" && PRIORITY_MARKS[priority]) || "";
  return tankLines(tank).map((line, index) => (index === 0 ? mark : " ".repeat(mark.length)) + line);
}

export function tookText(ms: number): string {
  const microseconds = Math.round(ms * 1000);
  return `took ${microseconds >= 1e6 ? "s" : microseconds >= 1e3 ? "ms" : "µs"}/${grouped(microseconds, ".")}`;
}

/** What hints need of the runtime. */
export interface HintContext extends Services {
  readonly options: { print?: (line: string) => void; ignoresDeadlines?: boolean; noMemo?: boolean };
  readonly dashboard: Registry & { register(core: Noun, clue: Noun): void };
  readonly tier: CompiledTier & { listing(formula: Noun): string[] };
}

export class Hints implements HintService {
  constructor(private readonly runtime: HintContext) {}

  private report(machine: Registers, tag: Atom, clue: Noun | undefined, body: Noun): string[] {
    if (tag === SLOG) return isCell(clue) ? slogLines(clue) : [];
    const label = isCell(clue) ? [clueLabel(clue)] : [];
    if (tag === XRAY) return [...label, ...this.runtime.tier.listing(body)];
    if (tag === HELA || tag === NARA) return [...label, ...hoonStack(machine.frame, this.runtime, tag === NARA)];
    return [];
  }

  begin(machine: Registers, clue: Noun | undefined, step: number): void {
    const { runtime } = this;
    const { subject } = machine;
    const { head: hint, tail: body } = (machine.formula as Cell).tail as Cell;
    const tag = (isCell(hint) ? hint.head : hint) as Atom;
    if (tag === BOUT) {
      machine.callChild(Wait.Bout, clue ?? 0, step, subject, body);
      runtime.probe?.span(BOUT, clue, machine.call, machine.steps);
      machine.timers.push({ step, startedAt: performance.now() });
    } else if (clue !== undefined && tag === FAST) {
      machine.callChild(Wait.Fast, clue, step, subject, body);
    } else if (clue !== undefined && tag === MEMO) {
      machine.product = this.recall(subject, body);
      if (machine.product === undefined) machine.callChild(Wait.Memo, clue, step, subject, body);
      else machine.hooks?.memo?.(machine.call, machine.depth);
    } else if (clue !== undefined && tag === JINX) {
      machine.callChild(Wait.Jinx, clue, step, subject, body);
      if (isCell(clue) || clue === 0 || runtime.options.ignoresDeadlines) return;
      machine.timers.push({ step, startedAt: performance.now(), deadline: (Number(clue) / 2 ** 64) * 1000 });
    } else {
      const { print } = runtime.options;
      if (print !== undefined) for (const line of this.report(machine, tag, clue, body)) print(line);
      machine.formula = body;
      machine.product = undefined;
    }
  }

  end({ timers }: Registers, { wait, subject, formula, held, step }: Frame, product: Noun): void {
    const { runtime } = this;
    if (wait === Wait.Fast) runtime.dashboard.register(product, held);
    else if (wait === Wait.Memo) this.remember(subject, (formula.tail as Cell).tail, product, step);
    const timer = timers.at(-1)?.step === step ? timers.pop() : undefined;
    if (wait !== Wait.Bout) return;
    if (timer === undefined) return;
    const took = tookText(performance.now() - timer.startedAt);
    runtime.options.print?.(isCell(held) ? `${clueLabel(held)}: ${took}` : took);
  }

  recall(subject: Noun, body: Noun): Noun | undefined {
    if (this.runtime.options.noMemo) return undefined;
    const product = this.runtime.memo.get(subject, body);
    this.runtime.probe?.memo(product !== undefined);
    return product;
  }

  remember(subject: Noun, body: Noun, product: Noun, startStep: number): void {
    if (!this.runtime.options.noMemo && this.runtime.lastScry < startStep)
      this.runtime.memo.put(subject, body, product);
  }
}
