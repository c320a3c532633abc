import { render } from "@urbit/aura";
import { grouped, inert } from "../format.js";
import { attempt } from "../machine/evaluate.js";
import { type Frame, foldOf, framesOf, innermostVirtual, keptAfter, Wait } from "../machine/frame.js";
import type { Services } from "../machine/services.js";
import { HAND, HUNK, MEAN, SPOT } from "../machine/tags.js";
import { traceEntry } from "../machine/virtual.js";
import { cordText, pathText } from "../noun/atom.js";
import { slot } from "../noun/axis.js";
import { mug } from "../noun/mug.js";
import { Cell, isCell, type Noun } from "../noun/noun.js";
import { brief } from "../noun/print.js";
import type { Spot } from "./spot.js";
import { readSpot, spotOnLine, spotText } from "./spot.js";
import { tankLines } from "./tank.js";

/** The steps that all the message traps of one stack may take. */
const MESSAGE_STEPS = 400_000_000;
const STEPS_FOR_ONE_MESSAGE = 100_000_000;
const LONGEST_CYCLE = 12;
const LINES_AT_EACH_END = 40;

/** Renders the frames of Hoon's stack trace, as `+mook` does. */
export class FrameRenderer {
  private scratch: Services | undefined;
  private stepsLeft = MESSAGE_STEPS;
  private readonly constant = new WeakMap<Cell, boolean>();
  private readonly messages = new WeakMap<Cell, string>();

  constructor(private readonly runtime: Services) {}

  text(frame: Frame): string {
    const { head: tag, tail: clue } = traceEntry(frame);
    if (tag === SPOT) {
      const spot = readSpot(clue);
      return spot ? inert(spotText(spot)) : `%spot ${brief(clue)}`;
    }
    if (tag === HAND) return render("p", BigInt(mug(clue)));
    if (tag === HUNK) return inert((isCell(clue) && pathText(clue.tail)) || `%hunk ${brief(clue)}`);
    if (!isCell(clue)) return inert(cordText(clue));
    if (tag !== MEAN) return `%lose ${brief(clue)}`;
    if (!this.messages.has(clue)) this.messages.set(clue, this.runTrap(clue));
    return this.messages.get(clue)!;
  }

  /** Whether two frames of one hint must read the same, since its message needs nothing from its subject. */
  isConstant(frame: Frame): boolean {
    const { formula, held } = frame;
    if (!this.constant.has(formula)) {
      const isTrap =
        isCell(held) && traceEntry(frame).head === MEAN && slot(53, formula) !== undefined && slot(52, formula) === 1;
      this.constant.set(
        formula,
        isTrap && [0, 1].every((subject) => this.runTrap(new Cell(held.head, subject)) === this.text(frame)),
      );
    }
    return this.constant.get(formula)!;
  }

  private runTrap(trap: Cell): string {
    this.scratch ??= this.runtime.fork();
    const tank: Noun | string = attempt(this.scratch, trap, trap.head, Math.min(this.stepsLeft, STEPS_FOR_ONE_MESSAGE));
    if (tank === "undecided") this.stepsLeft -= STEPS_FOR_ONE_MESSAGE;
    if (typeof tank !== "string") return tankLines(tank).join("\n");
    return tank === "crash" ? "(the message itself crashed)" : "(the message took too long to make)";
  }
}

export interface Folded<Item> {
  items: Item[];
  times: number;
}

/** Groups a sequence so that each run of a short cycle stands once. */
export function foldRepeats<Item>(items: readonly Item[], same: (a: Item, b: Item) => boolean): Folded<Item>[] {
  const folded: Folded<Item>[] = [];
  for (let at = 0; at < items.length; ) {
    let best = { length: 1, times: 1 };
    for (let length = 1; length <= LONGEST_CYCLE; length++) {
      let end = at + length;
      while (end < items.length && same(items[end]!, items[end - length]!)) end++;
      const times = Math.floor((end - at) / length);
      if (times > 2 && times * length > best.times * best.length) best = { length, times };
      if (best.times > LONGEST_CYCLE) break;
    }
    folded.push({ items: items.slice(at, at + best.length), times: best.times });
    at += best.length * best.times;
  }
  return folded;
}

/** One line for each item, with the count beside a repeat, and the middle of a very long stack left out. */
export function foldedLines<Item>(folded: Folded<Item>[], text: (item: Item) => string): string[] {
  const lines = (groups: Folded<Item>[]) =>
    groups.flatMap(({ items, times }) =>
      items.flatMap((item) => `${text(item)}${times > 1 ? `  x ${grouped(times)}` : ""}`.split("\n")),
    );
  if (folded.length <= LINES_AT_EACH_END * 2) return lines(folded);
  const skipped = folded.slice(LINES_AT_EACH_END, -LINES_AT_EACH_END);
  const count = skipped.reduce((total, { items, times }) => total + items.length * times, 0);
  const gap = `[skipped ${grouped(count)} frames]`;
  return [...lines(folded.slice(0, LINES_AT_EACH_END)), gap, ...lines(folded.slice(-LINES_AT_EACH_END))];
}

/** Messages that close over different subjects may read differently, so only a few are run to find out. */
const MOST_TRAPS_COMPARED = 20_000;

/** Past this many frames, those that were folded stay so, and show as a count. */
export const MOST_UNFOLDED = 4_000_000;

/** The `%spot` and `%mean` frames as Hoon programmers know them, outermost first. */
export function hoonStack(
  top: Frame | undefined,
  runtime: Services,
  virtualOnly = false,
  most = MOST_UNFOLDED,
): string[] {
  const [inner, outer]: [Frame[], Frame[]] = [[], []];
  let skipped = 0;
  if (virtualOnly) innermostVirtual(top, inner);
  else {
    for (const frame of framesOf(top, undefined, keptAfter(most))) {
      if (frame.wait === Wait.Framed) (skipped > 0 ? outer : inner).push(frame);
      else if (frame.wait === Wait.Folded) skipped += foldOf(frame).size + outer.splice(0).length;
    }
  }
  if (inner.length + outer.length === 0) return [];
  const gap = skipped > 0 ? [...stackOf(outer, runtime), `[skipped ${grouped(skipped)} frames]`] : [];
  return [...gap, ...stackOf(inner, runtime)];
}

function stackOf(frames: Frame[], runtime: Services): string[] {
  const renderer = new FrameRenderer(runtime);
  const byText = frames.length <= MOST_TRAPS_COMPARED;
  const same = (a: Frame, b: Frame) =>
    (a.formula === b.formula && (a.held === b.held || renderer.isConstant(a))) ||
    (byText && renderer.text(a) === renderer.text(b));
  return foldedLines(foldRepeats(frames.reverse(), same), (frame) => renderer.text(frame));
}

/** The places in source that a stack is at, innermost first: its spots, and those that a compiler is working on. */
export function* spotsOf(top: Frame | undefined, runtime: Services): Generator<Spot> {
  const renderer = new FrameRenderer(runtime);
  const otherHints = new Set<Cell>();
  for (const frame of framesOf(top, undefined, (fold) => fold.isOnlySpots)) {
    if (frame.wait !== Wait.Framed || otherHints.has(frame.formula)) continue;
    const spot = spotOnLine(renderer.text(frame));
    if (spot) yield spot;
    else otherHints.add(frame.formula);
  }
}
