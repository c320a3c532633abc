import { hasEffect, isFrameTag } from "../hints/tags.js";
import { increment } from "../noun/atom.js";
import { edit, slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { Cell, NO, type Noun, YES } from "../noun/noun.js";
import { Wait } from "./frame.js";
import type { Machine } from "./machine.js";
import { MOST_SHORTCUT_STEPS, SHORTCUT_DEPTH, shortcut, takeShortcut } from "./shortcut.js";

/** Why the stepper has handed control back to the machine. */
export enum Pause {
  Stop,
  Done,
  Crash,
  Arm,
  Gate,
  StaticHint,
  /** `machine.resumed` needs more than the rules of Nock. */
  Resume,
}

/**
 * Nock 4K. Runs until step `stop`, or until something
 * beyond the bare rules is needed. Each turn of the loop either starts a step or returns a product.
 */
export function reduce(machine: Machine, stop: number): Pause {
  const { hooks, maxDepth, watchesArms } = machine;
  const { arms, probe } = machine.runtime;
  let { subject, formula, product, frame, call, depth, arm, fresh, steps, calls } = machine;
  // The step in hand, as its frame would hold it.
  let wait = Wait.Head;
  let held: Noun = 0;
  let step = 0;
  /** Whether `product` comes from a child that needed no frame. */
  let fromShortcut = false;
  let pause = Pause.Crash;

  running: for (;;) {
    let child: Noun;

    if (product === undefined) {
      if (steps >= stop || depth > maxDepth) {
        pause = Pause.Stop;
        break;
      }
      if (hooks !== undefined) {
        machine.steps = steps;
        if (fresh) hooks.enter?.(call, depth, subject, formula);
        else hooks.tail?.(call, depth, subject, formula);
        machine.steps = steps + 1;
      }
      step = steps++;
      held = 0;
      fresh = false;
      if (typeof formula !== "object") break;
      const { head: opcode, tail: operands } = formula;
      if (typeof opcode === "object") {
        wait = Wait.Head;
        child = opcode;
      } else if (opcode === 0) {
        product = slot(operands, subject);
        if (product === undefined) break;
        continue;
      } else if (opcode === 1) {
        product = operands;
        continue;
      } else if (opcode === 3 || opcode === 4) {
        wait = opcode === 3 ? Wait.CellTest : Wait.Increment;
        child = operands;
      } else {
        if (typeof operands !== "object") break;
        child = operands.head;
        switch (opcode) {
          case 2:
            wait = Wait.NewSubject;
            break;
          case 5:
            wait = Wait.Left;
            break;
          case 6:
            if (typeof operands.tail !== "object") break running;
            wait = Wait.Test;
            break;
          case 7:
            wait = Wait.Compose;
            break;
          case 8:
            wait = Wait.Push;
            break;
          case 9:
            if (typeof child === "object") break running;
            wait = Wait.Core;
            child = operands.tail;
            break;
          case 10:
            if (typeof child !== "object" || typeof child.head === "object") break running;
            // The target runs before the new value, as in Vere: when both crash, the same one is reported.
            wait = Wait.EditTarget;
            child = operands.tail;
            break;
          case 11:
            if (typeof child !== "object") {
              hooks?.hint?.(call, depth, child, undefined);
              if (hasEffect(child)) {
                pause = Pause.StaticHint;
                break running;
              }
              formula = operands.tail;
              continue;
            }
            if (typeof child.head === "object") break running;
            wait = Wait.Clue;
            child = child.tail;
            break;
          case 12:
            wait = Wait.ScryReference;
            break;
          default:
            break running;
        }
      }
    } else {
      if (!fromShortcut) {
        if (hooks !== undefined) hooks.exit?.(call, depth, product);
        if (arm !== undefined) probe?.leave(call, steps);
        if (frame === undefined) {
          pause = Pause.Done;
          break;
        }
        ({ wait, subject, formula, held, call, step, arm } = frame);
        frame = frame.parent;
        depth--;
      }
      fromShortcut = false;
      const operands = (formula as Cell).tail as Cell;
      switch (wait) {
        case Wait.Head:
          wait = Wait.Tail;
          child = operands;
          break;
        case Wait.Tail:
          product = new Cell(held, product);
          continue;
        case Wait.NewSubject:
          wait = Wait.NewFormula;
          child = operands.tail;
          break;
        case Wait.CellTest:
          product = typeof product === "object" ? YES : NO;
          continue;
        case Wait.Increment:
          if (typeof product === "object") break running;
          product = increment(product);
          continue;
        case Wait.Left:
          wait = Wait.Right;
          child = operands.tail;
          break;
        case Wait.Right:
          product = equal(held, product) ? YES : NO;
          continue;
        case Wait.Test:
          if (typeof product !== "number" || product > NO) break running;
          formula = product === YES ? (operands.tail as Cell).head : (operands.tail as Cell).tail;
          product = undefined;
          continue;
        case Wait.Compose:
        case Wait.Push:
          subject = wait === Wait.Push ? new Cell(product, subject) : product;
          formula = operands.tail;
          product = undefined;
          continue;
        case Wait.NewFormula:
        case Wait.Core: {
          const axis = wait === Wait.Core ? operands.head : 0;
          const next: Noun | undefined = wait === Wait.Core ? slot(axis, product) : product;
          if (next === undefined) break running;
          subject = wait === Wait.Core ? product : held;
          formula = next;
          product = undefined;
          if (typeof next !== "object") continue;
          arm = arms.of(next, subject, axis);
          if (hooks !== undefined) hooks.arm?.(call, depth, subject, next);
          if (arm.newest !== undefined && axis === 2) pause = Pause.Gate;
          else if (watchesArms) pause = Pause.Arm;
          else continue;
          break running;
        }
        case Wait.EditTarget:
          wait = Wait.EditValue;
          child = (operands.head as Cell).tail;
          break;
        case Wait.EditValue: {
          const edited = edit((operands.head as Cell).head, product, held);
          if (edited === undefined) break running;
          product = edited;
          continue;
        }
        case Wait.Clue: {
          const tag = (operands.head as Cell).head as number;
          hooks?.hint?.(call, depth, tag, product);
          if (isFrameTag(tag)) {
            wait = Wait.Framed;
            child = operands.tail;
            break;
          }
          if (hasEffect(tag)) {
            pause = Pause.Resume;
            break running;
          }
          formula = operands.tail;
          product = undefined;
          continue;
        }
        case Wait.Framed:
          continue;
        case Wait.ScryReference:
          wait = Wait.ScryPath;
          child = operands.tail;
          break;
        default:
          pause = Pause.Resume;
          break running;
      }
      held = product;
      product = undefined;
    }

    if (steps + MOST_SHORTCUT_STEPS < stop && depth + SHORTCUT_DEPTH < maxDepth) {
      // Hooks must hear of every step, so with them the shortcut goes no further than a slot or a constant.
      shortcut.steps = 0;
      product = takeShortcut(subject, child, hooks === undefined ? SHORTCUT_DEPTH : 0);
      if (product !== undefined) {
        if (hooks !== undefined) {
          hooks.enter?.(calls, depth + 1, subject, child);
          machine.steps = steps + 1;
          hooks.exit?.(calls, depth + 1, product);
        }
        steps += shortcut.steps;
        calls += shortcut.steps;
        fromShortcut = true;
        continue;
      }
    }
    frame = { wait, parent: frame, subject, formula: formula as Cell, held, call, step, arm };
    formula = child;
    call = calls++;
    depth++;
    arm = undefined;
    fresh = true;
  }

  machine.subject = subject;
  machine.formula = formula;
  machine.product = product;
  machine.frame = frame;
  machine.call = call;
  machine.depth = depth;
  machine.arm = arm;
  machine.fresh = fresh;
  machine.steps = steps;
  machine.calls = calls;
  machine.step = step;
  // Only a step that has a child's product in hand can still have one here.
  const resumes = product !== undefined && pause !== Pause.Done;
  machine.resumed = resumes
    ? { wait, parent: frame, subject, formula: formula as Cell, held, call, step, arm }
    : undefined;
  return pause;
}
