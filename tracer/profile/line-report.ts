import { inert } from "../../core/format.js";
import type { Spot } from "../../core/hints/spot.js";
import { type Cost, isSpan, type ProfileNode } from "../../traces/profile.js";
import type { Names } from "../replay/names.js";
import type { Assembled } from "./assemble.js";
import type { Profiler } from "./profiler.js";
import type { Context, JetUse } from "./tallies.js";

/** What a line has spent in one gate of the library's that a jet ran, or that called a jet. */
export interface LineJet extends Pick<JetUse, "hits" | "ms" | "work" | "grew" | "shrank"> {
  name: string;
  /** The jet itself: `+weld` for `+snoc`. */
  jet: string;
}

export interface Allocated {
  cells: number;
  /** The cells at Vere's size, and the atoms that are too large for a word. */
  bytes: number;
}

/** Costs include the library code that the line calls. */
export interface LineCost extends Cost, Allocated {
  file: string;
  line: number;
  text: string;
  /** The function that it is in. */
  arm: string | undefined;
  /** The costliest first. */
  jets: LineJet[];
  spot: Spot;
  /** Where to look at it: its costliest jet hit, or else its first run. */
  step: number;
}

export const CELL_BYTES = 16;

export const allocated = ({ cells, atomBytes }: Pick<Context, "cells" | "atomBytes">): Allocated => ({
  cells,
  bytes: cells * CELL_BYTES + atomBytes,
});

/** The nearest node above that is the user's, and the one that it called on the way here. */
export function callerOf(node: ProfileNode): { caller: ProfileNode; called: ProfileNode } {
  let called = node;
  let caller = node.parent ?? node;
  for (; caller.parent && caller.frame.kind !== "own"; caller = caller.parent)
    if (!isSpan(caller.frame)) called = caller;
  return { caller, called };
}

function jetsOf(uses: JetUse[], { nodeOf }: Assembled): LineJet[] {
  const jets = new Map<string, LineJet>();
  for (const use of uses) {
    const node = nodeOf.get(use.context)!;
    const [name, jet] = [callerOf(node).called.frame.name, node.frame.name];
    const sum = jets.get(name + jet) ?? { name, jet, hits: 0, ms: 0, work: 0, grew: 0, shrank: 0 };
    for (const field of ["hits", "ms", "work", "grew", "shrank"] as const) sum[field] += use[field];
    jets.set(name + jet, sum);
  }
  return [...jets.values()].sort((a, b) => b.ms - a.ms);
}

/** The lines that ran, the most time first. */
export function lineReport({ lines }: Profiler, assembled: Assembled, names: Names): LineCost[] {
  return [...lines.byPlace.values()]
    .filter(({ firstAt }) => firstAt >= 0)
    .map((tally) => {
      const spot = tally.spot!;
      const source = names.source(spot);
      const uses = [...tally.jets.values()].sort((a, b) => b.longestMs - a.longestMs);
      const inJets = uses.reduce((sum, { ms }) => sum + ms, 0);
      const arm = source?.armAt(spot)?.name;
      return {
        file: source?.file.name ?? spot.path,
        line: spot.line,
        text: source?.lines[spot.line - 1]?.trim() ?? "",
        arm: arm && inert(`+${arm}`),
        steps: tally.steps,
        ms: tally.ms + inJets,
        ...allocated(tally),
        jets: jetsOf(uses, assembled),
        spot,
        step: inJets > tally.ms ? uses[0]!.longestAt - 1 : tally.firstAt,
      };
    })
    .sort((a, b) => b.ms - a.ms || b.steps - a.steps);
}
