import { LimitError } from "../errors.js";
import { duration, grouped } from "../format.js";
import { type Frame, Wait } from "../machine/frame.js";
import type { Machine } from "../machine/machine.js";
import { type Atom, type Cell, isCell, type Noun } from "../noun/noun.js";
import { hoonStack } from "./stack.js";
import { BOUT, FAST, HELA, JINX, MEMO, NARA, SLOG, XRAY } from "./tags.js";
import { tankLines, tankText } from "./tank.js";

export interface Timer {
  step: number;
  startedAt: number;
  /** For `%jinx`: the milliseconds allowed. */
  deadline?: number;
}

/** The tank of a `[priority tank]` clue, on one line. */
export const clueLabel = (clue: Noun | undefined): string => (isCell(clue) ? tankText(clue.tail) : "");

export function tookText(ms: number): string {
  const microseconds = Math.round(ms * 1000);
  return `took ${microseconds >= 1e6 ? "s" : microseconds >= 1e3 ? "ms" : "µs"}/${grouped(microseconds, ".")}`;
}

function report(machine: Machine, tag: Atom, clue: Noun | undefined, body: Noun): string[] {
  if (tag === SLOG) return isCell(clue) ? tankLines(clue.tail) : [];
  const label = isCell(clue) ? [clueLabel(clue)] : [];
  if (tag === XRAY) return [...label, ...machine.runtime.tier.listing(body)];
  if (tag === HELA || tag === NARA) return [...label, ...hoonStack(machine.frame, machine.runtime, tag === NARA)];
  return [];
}

/** The machine's formula is a hint with an effect, and its clue, if it has one, has been evaluated. */
export function beginHint(machine: Machine, clue: Noun | undefined, step: number): void {
  const { runtime, subject } = machine;
  const { head: hint, tail: body } = (machine.formula as Cell).tail as Cell;
  const tag = (isCell(hint) ? hint.head : hint) as Atom;
  if (tag === BOUT) {
    machine.callChild(Wait.Bout, clue ?? 0, step, subject, body);
    runtime.probe?.span(clueLabel(clue), machine.call, machine.steps);
    machine.timers.push({ step, startedAt: performance.now() });
  } else if (clue !== undefined && tag === FAST) {
    machine.callChild(Wait.Fast, clue, step, subject, body);
  } else if (clue !== undefined && tag === MEMO) {
    machine.product = runtime.recall(subject, body);
    if (machine.product === undefined) machine.callChild(Wait.Memo, clue, step, subject, body);
    else machine.hooks?.memo?.(machine.call, machine.depth);
  } else if (clue !== undefined && tag === JINX) {
    machine.callChild(Wait.Jinx, clue, step, subject, body);
    if (isCell(clue) || clue === 0 || runtime.options.ignoresDeadlines) return;
    machine.timers.push({ step, startedAt: performance.now(), deadline: (Number(clue) / 2 ** 64) * 1000 });
  } else {
    const { print } = runtime.options;
    if (print !== undefined) for (const line of report(machine, tag, clue, body)) print(line);
    machine.formula = body;
    machine.product = undefined;
  }
}

/** The body of a hint has given its product. */
export function endHint(machine: Machine, { wait, subject, formula, held, call, step }: Frame, product: Noun): void {
  const { runtime, timers } = machine;
  if (wait === Wait.Fast) runtime.dashboard.register(product, held);
  else if (wait === Wait.Memo) runtime.remember(subject, (formula.tail as Cell).tail, product, step);
  const timer = timers.at(-1)?.step === step ? timers.pop() : undefined;
  if (wait !== Wait.Bout) return;
  runtime.probe?.leave(call + 1, machine.steps);
  if (timer === undefined) return;
  const took = tookText(performance.now() - timer.startedAt);
  runtime.options.print?.(isCell(held) ? `${clueLabel(held)}: ${took}` : took);
}

export function checkDeadlines({ timers }: Machine): void {
  for (const { startedAt, deadline } of timers) {
    if (deadline === undefined || performance.now() - startedAt <= deadline) continue;
    throw new LimitError("jinx", `the body of a %jinx hint took longer than its ${duration(deadline)}`);
  }
}
