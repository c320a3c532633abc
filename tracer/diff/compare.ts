import { type CallTree, Ending } from "../../traces/call-tree.js";
import { HINT_OPCODE } from "../../traces/events.js";
import { Alignment, type Difference } from "./align.js";
import { type Dialect, dialectOf, type Hiding, hiddenCalls, lastOfHints } from "./dialect.js";
import type { Reading } from "./lockstep.js";
import { Lockstep } from "./lockstep.js";

export type Verdict = "same" | Difference["kind"] | "input" | "unrelated" | "undecided";

export interface Comparison {
  a: CallTree;
  b: CallTree;
  verdict: Verdict;
  /** There is none where a log was cut off, or the two runs are of different programs. */
  culprit: Difference | undefined;
  /** The side that ends early, or that crashed. */
  shortSide: "a" | "b" | undefined;
  alignment: Alignment;
  /** The ways in which the logs differ that do not count. */
  tolerated: string[];
}

type Dialects = readonly [Dialect, Dialect];

const FEW_CALLS = 200;
const NO_HIDING: Hiding = { tails: false, hintBodies: false };

/** Ways to read the two logs, the likeliest first. */
function guesses(a: Dialect, b: Dialect): [Hiding, Hiding][] {
  const hints = a.opcodes.has(HINT_OPCODE) && b.opcodes.has(HINT_OPCODE) ? [true, false] : [true];
  const ways = hints.map((hintBodies) => ({ tails: true, hintBodies }));
  const hideInA = a.countsTails ? ways.map((way): [Hiding, Hiding] => [way, NO_HIDING]) : [];
  const hideInB = b.countsTails ? ways.map((way): [Hiding, Hiding] => [NO_HIDING, way]) : [];
  const plain: [Hiding, Hiding] = [NO_HIDING, NO_HIDING];
  return a.countsTails === b.countsTails ? [plain, ...hideInA, ...hideInB] : [...hideInA, ...hideInB, plain];
}

/** A short log can be read in several ways. The one under which the most calls agree is taken. */
function bestAlignment(a: CallTree, b: CallTree, dialects: Dialects): { alignment: Alignment; hidesTails: boolean } {
  let best: { alignment: Alignment; hidesTails: boolean } | undefined;
  for (const [inA, inB] of guesses(...dialects)) {
    const sides = [
      { tree: a, hidden: hiddenCalls(a, dialects[1], inA) },
      { tree: b, hidden: hiddenCalls(b, dialects[0], inB) },
    ] as const;
    for (const lenient of [false, true]) {
      const alignment = new Alignment(...sides, lenient);
      // After a fault, calls match by chance. That must not outvote a fault that was plain to see.
      const isOverruled =
        best?.alignment.reachedPlainly && !alignment.reachedPlainly && alignment.differences.length > 0;
      if (isOverruled) continue;
      const gain = alignment.agreeing - (best?.alignment.agreeing ?? -1);
      if (gain > 0 || (gain === 0 && alignment.compared > best!.alignment.compared))
        best = { alignment, hidesTails: inA.tails || inB.tails };
      const pairsAll = sides.every(
        ({ tree, hidden }) => alignment.compared === tree.size - hidden.reduce((sum, each) => sum + each, 0),
      );
      const isWhole = pairsAll || alignment.agreeing === Math.min(a.size, b.size);
      if (isWhole) return best!;
    }
  }
  return best!;
}

/** Where the logs are alike enough to be read call for call, that reading is the surer one. */
function takeSecondOpinion(alignment: Alignment, a: CallTree, b: CallTree, dialects: Dialects): void {
  const [found] = alignment.differences;
  // A log that stops early may not show whether it counts tail steps.
  const mayCount = (tree: CallTree, { countsTails }: Dialect) => countsTails || tree.size < FEW_CALLS;
  const mayHideClue = [a, b].some(
    (tree, at) => mayCount(tree, dialects[at]!) && dialects[at]!.opcodes.has(HINT_OPCODE),
  );
  if (!found && alignment.agreeing === (mayHideClue ? Math.max : Math.min)(a.size, b.size)) return;
  const sideOf = (tree: CallTree, other: Dialect, tails: boolean) => ({
    tree,
    hidden: hiddenCalls(tree, other, { tails, hintBodies: false }),
    mayBeTail: tails ? lastOfHints(tree) : new Uint8Array(tree.size),
  });
  const ways = [
    [false, false],
    ...(mayCount(a, dialects[0]) ? [[true, false]] : []),
    ...(mayCount(b, dialects[1]) ? [[false, true]] : []),
  ];
  let best: Reading | undefined;
  for (const [inA, inB] of ways) {
    const reading = new Lockstep(sideOf(a, dialects[1], inA!), sideOf(b, dialects[0], inB!)).read();
    if (reading.faults === 0) return reading.isWhole ? alignment.acquit() : undefined;
    if (reading.faults === 1 && (found || reading.isWhole) && reading.paired > (best?.paired ?? -1)) best = reading;
  }
  if (best?.fault === undefined) return;
  if (found?.a === best.fault.a && found.b === best.fault.b) found.twins = best.fault.twins;
  else alignment.overrule(best.fault, best.path!);
}

function tolerated(
  a: CallTree,
  b: CallTree,
  { partnersOfA, partnersOfB, swaps, compared }: Alignment,
  hidesTails: boolean,
  isSame: boolean,
): string[] {
  let [renumbered, jets] = [false, false];
  let extraUnderJets = 0;
  for (let index = 0; index < a.size; index++) {
    const partner = partnersOfA[index]! - 1;
    if (partner < 0) continue;
    renumbered ||= a.number(index) !== b.number(partner);
    const [inA, inB] = [a.ends[index]! - index, b.ends[partner]! - partner];
    // Under a jet, one side's call stops with its gate made, and the other's goes on.
    const goesOn =
      inA > inB
        ? !partnersOfA[a.ends[index]! - 1] && b.isJetted(partner)
        : inB > inA && !partnersOfB[b.ends[partner]! - 1] && a.isJetted(index);
    jets ||= goesOn;
    if (goesOn) extraUnderJets += Math.abs(inA - inB);
  }
  const extra = a.size + b.size - 2 * compared - extraUnderJets;
  const seen = {
    numbering: renumbered,
    "tail calls": hidesTails,
    "sibling order": swaps > 0,
    jets,
    granularity: isSame && extra > 0 && !hidesTails,
  };
  return Object.entries(seen).flatMap(([name, isSeen]) => (isSeen ? [name] : []));
}

/** The top-level runs that matched nothing, and whether they all come after those that did. */
function loneRuns(tree: CallTree, partners: Uint32Array): { lone: number[]; areLast: boolean } {
  const runs = [...tree.children(-1)];
  const lone = runs.filter((run) => !partners[run]);
  return { lone, areLast: lone.length > 0 && lone.length < runs.length && !partners[runs.at(-1)!] };
}

/** `singleRun` is for a side that is one program, which cannot have lost later runs. */
export function compareTrees(a: CallTree, b: CallTree, singleRun = false): Comparison {
  const dialects = [dialectOf(a), dialectOf(b)] as const;
  const { alignment, hidesTails } = bestAlignment(a, b, dialects);
  takeSecondOpinion(alignment, a, b, dialects);
  const result = (verdict: Verdict, shortSide?: "a" | "b", culprit?: Difference): Comparison => {
    return {
      a,
      b,
      verdict,
      culprit,
      shortSide,
      alignment,
      tolerated: tolerated(a, b, alignment, hidesTails, verdict === "same"),
    };
  };
  if (alignment.compared === 0) return result("unrelated");
  const [first] = alignment.differences;
  if (first && (first.kind === "product" || first.kind === "subject")) return result(first.kind, undefined, first);
  if (first) {
    const side = a.ending(first.a) === Ending.Exited ? "b" : "a";
    return result(first.kind, side, first.kind === "ended" && { a, b }[side].isCut ? undefined : first);
  }
  const [inA, inB] = [loneRuns(a, alignment.partnersOfA), loneRuns(b, alignment.partnersOfB)];
  if (inA.lone.length > 0 && inB.lone.length > 0) return result("input");
  const isOpen = (tree: CallTree) => tree.ending(tree.path(tree.size - 1)[0]!) === Ending.Open;
  const [goesOnA, goesOnB] = [!alignment.partnersOfA[a.size - 1], !alignment.partnersOfB[b.size - 1]];
  if (isOpen(a) && a.isCut && (goesOnB || !isOpen(b))) return result("ended", "a");
  if (isOpen(b) && b.isCut && (goesOnA || !isOpen(a))) return result("ended", "b");
  if (!singleRun && (inA.areLast || inB.areLast)) return result("ended", inA.areLast ? "b" : "a");
  // Two runs that were both cut off agree only as far as they go.
  return result(alignment.gaveUp || (isOpen(a) && a.isCut && isOpen(b) && b.isCut) ? "undecided" : "same");
}
