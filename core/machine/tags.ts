import { cord } from "../noun/atom.js";
import type { Atom } from "../noun/noun.js";

export const SPOT = cord("spot");
export const MEAN = cord("mean");
export const HUNK = cord("hunk");
export const HAND = cord("hand");
export const LOSE = cord("lose");
export const FAST = cord("fast");
export const MEMO = cord("memo");
export const SLOG = cord("slog");
export const BOUT = cord("bout");
export const SPIN = cord("spin");
export const JINX = cord("jinx");
export const XRAY = cord("xray");
export const NARA = cord("nara");
export const HELA = cord("hela");

/** The hints that make a frame of Hoon's stack trace. */
export const isFrameTag = (tag: Atom): boolean =>
  tag === SPOT || tag === MEAN || tag === HUNK || tag === HAND || tag === LOSE;

export const hasEffect = (tag: Atom): boolean =>
  tag === FAST ||
  tag === MEMO ||
  tag === SLOG ||
  tag === BOUT ||
  tag === JINX ||
  tag === XRAY ||
  tag === NARA ||
  tag === HELA;
