import { cord, pathText } from "../noun/atom.js";
import { edit } from "../noun/axis.js";
import { Cell, isCell, list, type Noun } from "../noun/noun.js";
import { brief } from "../noun/print.js";
import type { Answer } from "./detour.js";
import { EXACT_RULES } from "./edition.js";
import { type Frame, innermostVirtual, isVirtual, KICK, Wait } from "./frame.js";
import type { Crash } from "./hooks.js";
import type { Registers } from "./registers.js";
import type { Services } from "./services.js";
import { HUNK, MEAN } from "./tags.js";

interface Virtualising extends Registers {
  readonly runtime: Services;
  takeAnswer(answer: Answer, step: number): void;
  fail(reason: string, message?: string, innermost?: Noun): void;
}

/** A frame of Hoon's stack trace: `[tag clue]`. */
export const traceEntry = (frame: Frame): Cell =>
  new Cell(((frame.formula.tail as Cell).head as Cell).head, frame.held);

/** `[%2 trace]`, from the hint frames inside a virtualisation and an entry that the crash itself adds. */
export function crashTone(framed: Frame[], added?: Noun): Cell {
  const trace = list(framed.map(traceEntry));
  return new Cell(2, added === undefined ? trace : new Cell(added, trace));
}

function unwind(machine: Virtualising, { frame, above }: { frame: Frame; above: number }, tone: Noun): void {
  machine.runtime.probe?.leave(frame.call + 1, machine.steps);
  machine.runtime.spots?.leave(frame.call + 1, machine.steps, undefined);
  machine.frame = frame.parent;
  machine.depth -= above;
  machine.subject = frame.subject;
  machine.formula = frame.formula;
  machine.call = frame.call;
  machine.arm = frame.arm;
  machine.timers = machine.timers.filter(({ step }) => step < frame.step);
  machine.takeAnswer(machine.runtime.jets.resume(frame, tone, true), frame.step);
}

/** Turns a crash into `[%2 trace]`, if it happened under virtualisation. */
export function catchCrash(machine: Virtualising, crash: Crash, innermost: Noun | undefined): boolean {
  if (!isVirtual(machine.frame)) return false;
  const framed: Frame[] = [];
  const virtual = innermostVirtual(machine.frame, framed)!;
  machine.hooks?.crash?.(crash, true);
  const added = crash.message === undefined ? innermost : new Cell(MEAN, cord(crash.message));
  unwind(machine, virtual, crashTone(framed, added));
  return true;
}

const pathLabel = (path: Noun): string => {
  const text = pathText(path);
  return text !== undefined && /^[!-~]{1,200}$/.test(text) ? text : brief(path, 80);
};

/** Opcode 12: asks the scry gate of the virtualisation, or outside of any, the table of answers. */
export function scry(machine: Virtualising, frame: Frame, path: Noun): void {
  const { runtime } = machine;
  const question = new Cell(frame.held, path);
  const virtual = innermostVirtual(machine.frame);
  if (virtual !== undefined || runtime.edition.rules >= EXACT_RULES) runtime.lastScry = machine.steps;
  if (virtual === undefined) {
    machine.product = runtime.scries.answer(question);
    if (machine.product === undefined)
      machine.fail(`opcode 12 has no answer for ${pathLabel(path)}; give one with --scry`);
    return;
  }
  const gate = edit(6, question, (virtual.frame.held as Cell).tail);
  if (gate === undefined) machine.fail(`there is no scry gate to ask for ${pathLabel(path)}`);
  else machine.callChild(Wait.ScryGate, question, frame.step, gate, KICK);
}

export function receiveScry(machine: Virtualising, question: Noun, answer: Noun): void {
  const path = (question as Cell).tail;
  if (!isCell(answer)) {
    const { call, depth } = machine;
    machine.hooks?.crash?.({ reason: `the scry of ${pathLabel(path)} is blocked`, call, depth }, true);
    unwind(machine, innermostVirtual(machine.frame)!, new Cell(1, path));
  } else if (isCell(answer.tail)) machine.product = answer.tail.tail;
  else machine.fail(`the scry gate has no value at ${pathLabel(path)}`, undefined, new Cell(HUNK, question));
}
