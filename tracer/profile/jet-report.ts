import { inert, rounded } from "../../core/format.js";
import { Registration } from "../../core/jets/registration.js";
import type { Arm } from "../../core/machine/arm.js";
import type { MissReason } from "../../core/machine/hooks.js";
import { outermost } from "../../traces/profile.js";
import { likelyRuntime, type OtherRuntime, onOtherRuntime, runtimesWith } from "./native-jets.js";
import type { Profiler } from "./profiler.js";
import type { Context } from "./tallies.js";
import { armOf } from "./tallies.js";

export interface JetRow {
  /** The label. */
  name: string;
  hits: number;
  misses: number;
  /** The commonest reason. */
  reason: MissReason | null;
  reasons: Partial<Record<MissReason, number>>;
  /** Time in the jet itself. */
  ms: number;
  /** The steps that ran under the gate's own Nock. */
  missedSteps: number;
  inferred: boolean;
  /** A fault in the kernel's Hoon that the jet hides. */
  mends: string | undefined;
  /** Other names that the same core was registered under later. */
  clashes: string[];
  /** The other runtimes that have a jet for the label. */
  native: OtherRuntime[];
  /** What the user's own runtime would have done. */
  elsewhere?: string;
  /** Steps at which to look at one. */
  firstHit: number | null;
  firstMiss: number | null;
}

function stepsUnderEachArm({ tree }: Profiler): Map<unknown, number> {
  const totals = new Map<Context, number>(tree.all.map((context) => [context, context.steps]));
  for (const context of tree.all.toReversed())
    if (context.parent) totals.set(context.parent, totals.get(context.parent)! + totals.get(context)!);
  const byArm = new Map<unknown, number>();
  for (const context of outermost(tree.root, ({ id }) => id))
    byArm.set(armOf(context.callee), (byArm.get(armOf(context.callee)) ?? 0) + totals.get(context)!);
  return byArm;
}

/** One row for each label that was called or that clashed, the costliest misses first. */
export function jetReport(
  profiler: Profiler,
  registrations: Registration[],
  runtime = likelyRuntime(registrations),
): JetRow[] {
  const rows = new Map<string, JetRow>();
  const rowFor = ({ label: name, inferred, jet, clashes }: Registration): JetRow => {
    const empty = {
      hits: 0,
      misses: 0,
      reason: null,
      reasons: {},
      ms: 0,
      missedSteps: 0,
      firstHit: null,
      firstMiss: null,
    };
    const row = rows.get(name) ?? {
      name,
      ...empty,
      inferred: inferred && jet !== undefined,
      mends: jet?.mends,
      clashes: [...clashes],
      native: runtimesWith(name),
    };
    return rows.set(name, row).get(name)!;
  };
  for (const { callee, calls, ms, firstAt } of profiler.tree.all) {
    if (!(callee instanceof Registration)) continue;
    const row = rowFor(callee);
    row.hits += calls;
    row.ms += ms;
    row.firstHit = Math.min(row.firstHit ?? firstAt, firstAt - 1);
  }
  const steps = stepsUnderEachArm(profiler);
  const charged = new Set<Arm>();
  for (const [registration, reasons] of profiler.misses) {
    const row = rowFor(registration);
    if (!charged.has(registration.arm)) row.missedSteps += steps.get(registration.arm) ?? 0;
    charged.add(registration.arm);
    for (const [reason, { count, firstAt }] of reasons) {
      row.misses += count;
      row.reasons[reason] = (row.reasons[reason] ?? 0) + count;
      row.firstMiss = Math.min(row.firstMiss ?? firstAt, firstAt);
      if (row.reason === null || row.reasons[reason] > row.reasons[row.reason]!) row.reason = reason;
    }
  }
  for (const registration of registrations) if (registration.clashes.size > 0) rowFor(registration);
  for (const row of rows.values()) row.elsewhere = onOtherRuntime(row, runtime);
  return [...rows.values()].sort((a, b) => b.missedSteps - a.missedSteps || b.hits - a.hits);
}

export function jetRemarks({ reasons, inferred, mends, clashes, elsewhere }: JetRow): string {
  const named = Object.entries(reasons).map(([reason, times], _index, all) =>
    all.length > 1 ? `${reason} (${rounded(times)})` : reason,
  );
  return [
    ...named,
    ...(elsewhere ? [elsewhere] : []),
    ...(inferred ? ["inferred"] : []),
    ...(mends ? [`as on a ship, not as its Hoon: ${mends}`] : []),
    ...clashes.map((name) => `also registered as ${inert(name)}; the first label stands`),
  ].join("; ");
}
