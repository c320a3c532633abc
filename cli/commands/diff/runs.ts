import { compareTrees } from "../../../tracer/diff/compare.js";
import { treeOfTrace } from "../../../tracer/diff/sides.js";
import { differInSource } from "../../../tracer/diff/source/report.js";
import { Session } from "../../../tracer/session/session.js";
import type { CallTree } from "../../../traces/call-tree.js";
import { logTree, traceOf } from "../../input/recorded.js";
import { EXIT, say, sayJson, warn } from "../../output.js";
import { withProgress } from "../../process.js";
import { openUi } from "../debug.js";
import { loggedCall } from "../show.js";
import type { DiffFlags, DiffSide } from "./flags.js";
import type { Witness } from "./report.js";
import { comparisonLines, differingAxis, witness } from "./report.js";
import { saveRepro } from "./repro.js";
import { diffSources } from "./source.js";

export async function diffRuns(sides: DiffSide[], flags: DiffFlags): Promise<void> {
  const sessions: (Session | undefined)[] = [];
  for (const { input, flags: own } of sides)
    sessions.push(input.kind === "log" ? undefined : new Session(await traceOf(input, own)));
  const [a, b] = sessions;
  if (a && b && differInSource(a.replay.program, b.replay.program)) return diffSources([a, b], flags);
  const trees: CallTree[] = [];
  for (const [at, { input }] of sides.entries()) {
    const session = sessions[at];
    const reading = session && treeOfTrace(session.trace, input.name);
    trees.push(reading ? await withProgress(`reading ${input.name}, at step`, reading) : await logTree(input));
  }
  const comparison = compareTrees(trees[0]!, trees[1]!, sessions.some(Boolean));
  const { culprit, verdict, alignment, tolerated, shortSide } = comparison;
  process.exitCode = verdict === "same" ? EXIT.ok : verdict === "undecided" ? EXIT.limit : EXIT.failed;
  if (flags.ui)
    return openUi({
      view: "diff",
      load: async () => ({ comparison, sides: sessions, session: sessions.find(Boolean) }),
    });
  const witnesses: (Witness | undefined)[] = [];
  for (const [at, index] of culprit ? [culprit.a, culprit.b].entries() : []) {
    witnesses.push(
      sessions[at] && (await withProgress("seeking, at step", witness(sessions[at], trees[at]!.number(index)))),
    );
  }
  const warnings = trees.flatMap((tree) => tree.warnings);
  warnings.forEach(warn);
  if (flags.json) {
    const calls = culprit ? { a: loggedCall(trees[0]!, culprit.a), b: loggedCall(trees[1]!, culprit.b) } : null;
    const [axis, jet] = [differingAxis(witnesses)?.axis.toString(), witnesses.find((each) => each?.jet)?.jet?.label];
    sayJson({
      same: verdict === "same",
      kind: verdict,
      side: shortSide,
      culprit: calls,
      twins: culprit?.twins?.map(({ a, b }) => ({ a: loggedCall(trees[0]!, a), b: loggedCall(trees[1]!, b) })),
      axis,
      jet,
      compared: alignment.compared,
      tolerated,
      warnings,
    });
  } else say(...comparisonLines(comparison, witnesses));
  if (flags.repro !== undefined && culprit)
    saveRepro(
      flags.repro,
      witnesses.filter((each) => each !== undefined),
    );
}
