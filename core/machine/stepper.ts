import { increment } from "../noun/atom.js";
import { edit, slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { Cell, NO, type Noun, YES } from "../noun/noun.js";
import { EXACT_RULES } from "./edition.js";
import { isVirtual, Wait } from "./frame.js";
import type { Registers } from "./registers.js";
import type { Services } from "./services.js";
import { MOST_SHORTCUT_STEPS, SHORTCUT_DEPTH, shortcut, takeShortcut } from "./shortcut.js";
import { hasEffect, isFrameTag, SPIN, SPOT } from "./tags.js";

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
 * Nock 4K, with each rule of the specification by its case: `a` is the subject. Runs until step `stop`, or until
 * something beyond the rules is needed. Leaving the loop with no other reason is a crash, the specification's `*a`.
 *
 * Each turn of the loop does one of two things. With no product in hand, it starts a step, and picks the rule's first
 * `*[a x]` as `child`. With the product of a child, it goes on with the rule: to a second child, a product of its own,
 * or a tail step, which replaces the subject and formula. The end of the loop starts the child as a new call.
 */
export function reduce(machine: Registers, { arms, probe, spots, hintWatch, edition }: Services, stop: number): Pause {
  const { hooks, maxDepth, watchesArms } = machine;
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
        // *[a [b c] d]  →  [*[a b c] *[a d]]
        wait = Wait.Head;
        child = opcode;
      } else if (opcode === 0) {
        // *[a 0 b]  →  /[b a]
        product = slot(operands, subject);
        if (product === undefined) break;
        continue;
      } else if (opcode === 1) {
        // *[a 1 b]  →  b
        product = operands;
        continue;
      } else if (opcode === 3 || opcode === 4) {
        // *[a 3 b]  →  ?*[a b]
        // *[a 4 b]  →  +*[a b]
        wait = opcode === 3 ? Wait.CellTest : Wait.Increment;
        child = operands;
      } else {
        if (typeof operands !== "object") break;
        child = operands.head;
        switch (opcode) {
          case 2: // *[a 2 b c]  →  *[*[a b] *[a c]]
            wait = Wait.NewSubject;
            break;
          case 5: // *[a 5 b c]  →  =[*[a b] *[a c]]
            wait = Wait.Left;
            break;
          case 6: // *[a 6 b c d]  →  *[a *[[c d] 0 *[[2 3] 0 *[a 4 4 b]]]]
            if (typeof operands.tail !== "object") break running;
            wait = Wait.Test;
            break;
          case 7: // *[a 7 b c]  →  *[*[a b] c]
            wait = Wait.Compose;
            break;
          case 8: // *[a 8 b c]  →  *[[*[a b] a] c]
            wait = Wait.Push;
            break;
          case 9: // *[a 9 b c]  →  *[*[a c] 2 [0 1] 0 b]
            if (typeof child === "object") break running;
            wait = Wait.Core;
            child = operands.tail;
            break;
          case 10: // *[a 10 [b c] d]  →  #[b *[a c] *[a d]]
            if (typeof child !== "object" || typeof child.head === "object") break running;
            // Only a trace or a blocked scry could tell, but +mink looks at the axis before it runs anything.
            if (child.head === 0 && edition.rules >= EXACT_RULES && isVirtual(frame)) break running;
            // The target runs before the new value, as in Vere: when both crash, the same one is reported.
            wait = Wait.EditTarget;
            child = operands.tail;
            break;
          case 11: // *[a 11 b c]  →  *[a c]
            if (typeof child !== "object") {
              hooks?.hint?.(call, depth, child, undefined);
              if (hintWatch?.tag === child) hintWatch.tell(steps);
              if (hasEffect(child)) {
                pause = Pause.StaticHint;
                break running;
              }
              formula = operands.tail;
              continue;
            }
            // *[a 11 [b c] d]  →  *[[*[a c] *[a d]] 0 3]
            if (typeof child.head === "object") break running;
            wait = Wait.Clue;
            child = child.tail;
            break;
          case 12: // Not in the specification: *[a 12 b c] asks the namespace for [*[a b] *[a c]].
            wait = Wait.ScryReference;
            break;
          default:
            break running;
        }
      }
    } else {
      if (!fromShortcut) {
        if (hooks !== undefined) hooks.exit?.(call, depth, product);
        probe?.leave(call, steps);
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
        case Wait.Head: // [head *[a d]]
          wait = Wait.Tail;
          child = operands;
          break;
        case Wait.Tail: // [head tail]
          product = new Cell(held, product);
          continue;
        case Wait.NewSubject: // *[subject *[a c]]
          wait = Wait.NewFormula;
          child = operands.tail;
          break;
        case Wait.CellTest: // ?[a b]  →  0, and ?a  →  1
          product = typeof product === "object" ? YES : NO;
          continue;
        case Wait.Increment: // +a  →  1 + a, and +[a b] crashes
          if (typeof product === "object") break running;
          product = increment(product);
          continue;
        case Wait.Left: // =[left *[a c]]
          wait = Wait.Right;
          child = operands.tail;
          break;
        case Wait.Right: // =[a a]  →  0, and =[a b]  →  1
          product = equal(held, product) ? YES : NO;
          continue;
        case Wait.Test: // 0 picks c, and 1 picks d
          if (typeof product !== "number" || product > NO) break running;
          formula = product === YES ? (operands.tail as Cell).head : (operands.tail as Cell).tail;
          product = undefined;
          continue;
        case Wait.Compose: // *[product c]
        case Wait.Push: // *[[product a] c]
          subject = wait === Wait.Push ? new Cell(product, subject) : product;
          formula = operands.tail;
          product = undefined;
          continue;
        case Wait.NewFormula:
        case Wait.Core: {
          // *[subject formula] for opcode 2, and *[core /[b core]] for opcode 9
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
        case Wait.EditTarget: // #[b *[a c] target]
          wait = Wait.EditValue;
          child = (operands.head as Cell).tail;
          break;
        case Wait.EditValue: {
          // #[b value target]
          const edited = edit((operands.head as Cell).head, product, held);
          if (edited === undefined) break running;
          product = edited;
          continue;
        }
        case Wait.Clue: {
          // *[a d], with the clue dropped
          const tag = (operands.head as Cell).head as number;
          hooks?.hint?.(call, depth, tag, product);
          if (hintWatch?.tag === tag) hintWatch.tell(steps);
          if (isFrameTag(tag)) {
            if (tag === SPOT) spots?.enter(product, calls, steps);
            wait = Wait.Framed;
            child = operands.tail;
            break;
          }
          if (hasEffect(tag)) {
            pause = Pause.Resume;
            break running;
          }
          if (tag === SPIN) probe?.span(tag, product, call, steps);
          formula = operands.tail;
          product = undefined;
          continue;
        }
        case Wait.Framed:
          spots?.leave(call + 1, steps, product);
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
