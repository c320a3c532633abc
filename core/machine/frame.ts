import { Cell, type Noun, tuple } from "../noun/noun.js";
import type { Arm } from "./arm.js";

/** What a call is waiting for. Checkpoints store these numbers, so new ones go at the end. */
export enum Wait {
  Head,
  Tail,
  NewSubject,
  NewFormula,
  CellTest,
  Increment,
  Left,
  Right,
  Test,
  Compose,
  Push,
  Core,
  EditTarget,
  EditValue,
  Clue,
  /** The body of `%spot`, `%mean` or their kin. */
  Framed,
  Memo,
  Fast,
  Bout,
  Jinx,
  ScryReference,
  ScryPath,
  ScryGate,
  /** A gate that a jet is calling. */
  Jet,
  /** The Nock of a gate whose jet only caches it. */
  Cache,
  Virtual,
  /** Many frames that are not made until they are wanted. It holds the depth that it counts for. */
  Folded,
}

/**
 * A call that waits for a child. Frames never change, so saving a stack costs one pointer.
 * Write the fields of a literal in this order, so that V8 gives all frames one shape.
 */
export interface Frame {
  readonly wait: Wait;
  readonly parent: Frame | undefined;
  readonly subject: Noun;
  readonly formula: Cell;
  /** The first child's product, a hint's clue, or a jet's state. */
  readonly held: Noun;
  readonly call: number;
  /** The step that reduced `formula`. */
  readonly step: number;
  /** The arm that this call last entered, if any. */
  readonly arm: Arm | undefined;
}

const NEEDS_NO_SUBJECT = [Wait.Tail, Wait.CellTest, Wait.Increment, Wait.Right, Wait.EditValue, Wait.Framed].reduce(
  (bits, wait) => bits | (1 << wait),
  0,
);

/** Whether only a debugger would look at such a frame's subject. */
export const needsNoSubject = (wait: Wait): boolean => ((NEEDS_NO_SUBJECT >> wait) & 1) === 1;

/** What a frame of `Wait.Folded` stands for. It holds no virtualisation. */
export interface Fold {
  size: number;
  /** They are the spots of a loop's turns, and would only pass a product on. */
  isOnlySpots: boolean;
  /** That of the outermost. */
  call: number;
  /** Where they take no more steps: what they make of a product, unless they crash. */
  finish: ((product: Noun) => Noun | undefined) | undefined;
  /** What the compiled tier needs to return to them itself, if that is worth its while. */
  levels: unknown[] | undefined;
  /** The innermost of them, on top of `parent`. */
  unfold(parent: Frame | undefined): Frame;
}

/** The subject of such a frame. A WeakMap would keep each fold alive until V8's next full collection. */
export class FoldHolder implements Cell {
  head = 0;
  tail = 0;
  mug = 0;

  constructor(readonly fold: Fold) {}
}

export const foldOf = (frame: Frame): Fold => (frame.subject as FoldHolder).fold;

/** The frames of a stack from the top down to `end`, with each fold opened unless it is to be `kept`. */
export function* framesOf(top: Frame | undefined, end?: Frame, kept?: (fold: Fold) => boolean): Generator<Frame> {
  for (let frame = top; frame !== end; ) {
    const fold = frame!.wait === Wait.Folded ? foldOf(frame!) : undefined;
    const isKept = fold === undefined || kept?.(fold);
    if (isKept) yield frame!;
    frame = isKept ? frame!.parent : fold.unfold(frame!.parent);
  }
}

/** For `framesOf`: opens folds until they have given this many frames. */
export function keptAfter(most: number): (fold: Fold) => boolean {
  let opened = 0;
  return ({ size }) => {
    opened += size;
    return opened > most;
  };
}

/**
 * The virtualisation that the top of the stack runs in, with the hint frames inside it, innermost first.
 * A scry gate runs outside the virtualisation that asked it.
 */
export function innermostVirtual(
  top: Frame | undefined,
  framed?: Frame[],
): { frame: Frame; above: number } | undefined {
  let asking = 0;
  for (let frame = top, above = 1; frame !== undefined; frame = frame.parent, above++) {
    if (frame.wait === Wait.Framed && asking === 0) framed?.push(frame);
    else if (frame.wait === Wait.Folded) {
      above += (frame.held as number) - 1;
      if (framed && asking === 0)
        for (const each of framesOf(frame, frame.parent)) if (each.wait === Wait.Framed) framed.push(each);
    } else if (frame.wait === Wait.ScryGate) asking++;
    else if (frame.wait === Wait.Virtual && asking-- === 0) return { frame, above };
  }
  return undefined;
}

/** `known` is a frame for which this holds. */
export function isVirtual(top: Frame | undefined, known?: Frame): boolean {
  let frame = top;
  while (frame !== undefined && frame !== known && frame.wait !== Wait.Virtual && frame.wait !== Wait.ScryGate)
    frame = frame.parent;
  return frame !== undefined && (frame === known || innermostVirtual(frame) !== undefined);
}

/** Runs the gate that is the subject. */
export const KICK = tuple(9, 2, 0, 1);
/** The same, bypassing the gate's jet. */
export const KICK_UNJETTED = tuple(2, new Cell(0, 1), 0, 2);
