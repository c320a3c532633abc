import { runJet } from "../../core/jets/caller.js";
import type { Registration } from "../../core/jets/registration.js";
import { JetCrash } from "../../core/machine/detour.js";
import { attempt } from "../../core/machine/evaluate.js";
import { KICK, KICK_UNJETTED } from "../../core/machine/frame.js";
import { firstDifference, slot } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import { type Atom, Cell, isCell, type Noun } from "../../core/noun/noun.js";
import type { Runtime } from "../../core/runtime.js";
import { withinBudget } from "../../core/watchdog.js";
import type { Task } from "../replay/task.js";

export interface Mismatch {
  registration: Registration;
  /** One on which the core is registered. */
  runtime: Runtime;
  core: Noun;
  jet: Noun | "crash";
  nock: Noun | "crash";
  /** Where the two products first differ. */
  axis: Atom | undefined;
}

export interface Verdicts {
  name: string;
  passed: number;
  undecided: number;
  skipped: number;
  failed: number;
}

export const DEFAULT_BUDGET = 2_000_000;
/** The first distinct samples are all kept, and later ones ever more rarely. */
const FIRST_SAMPLES = 48;
const SPACING = 1.5;
/** After this many undecided checks in a row, a jet's other samples are not likely to do better. */
const MOST_UNDECIDED = 6;

export interface Collected {
  calls: number;
  nextAt: number;
  cores: Noun[];
}

/** Collects gates as their jets are called, and then runs each both ways. */
export class JetVerifier {
  readonly verdicts: Verdicts[] = [];
  readonly mismatches: Mismatch[] = [];
  /** Those that a jet is meant to have, since the kernel's Hoon is at fault. */
  readonly mended: Mismatch[] = [];
  readonly collected = new Map<Registration, Collected>();

  constructor(private readonly budget = DEFAULT_BUDGET) {}

  readonly inspect = (registration: Registration, core: Noun): void => {
    const seen =
      this.collected.get(registration) ??
      this.collected.set(registration, { calls: 0, nextAt: 0, cores: [] }).get(registration)!;
    if (++seen.calls < seen.nextAt) return;
    const sameSample = (other: Noun) =>
      registration.jet!.parameters.every(({ axis }) => equal(slot(axis, core) ?? 0, slot(axis, other) ?? 0));
    if (!seen.cores.some(sameSample)) seen.cores.push(core);
    if (seen.cores.length >= FIRST_SAMPLES || seen.calls > FIRST_SAMPLES * 20) seen.nextAt = seen.calls * SPACING;
  };

  /** Runs the gate with its jet and without. `jetted` and `unjetted` differ only in that one jet. */
  compare(
    registration: Registration,
    core: Noun,
    jetted: Runtime,
    unjetted: Runtime,
    budget = this.budget,
  ): "passed" | "undecided" | "skipped" | Mismatch {
    try {
      if (withinBudget(budget, () => runJet(registration.jet!, core)) === undefined) return "skipped";
    } catch (error) {
      if (!(error instanceof JetCrash)) return "undecided";
    }
    const nock = attempt(unjetted, core, KICK_UNJETTED, budget);
    const jet = nock === "undecided" ? nock : attempt(jetted, core, KICK, budget);
    if (jet === "undecided" || nock === "undecided") return "undecided";
    const axis = jet === "crash" || nock === "crash" ? undefined : firstDifference(jet, nock);
    return jet === nock || (axis === undefined && isCell(jet as Noun) && isCell(nock as Noun))
      ? "passed"
      : { registration, runtime: jetted, core, jet, nock, axis };
  }

  /** Counts a verdict, and keeps each jet's first mismatch. */
  note(verdicts: Verdicts, verdict: ReturnType<JetVerifier["compare"]>): void {
    if (typeof verdict === "string") verdicts[verdict]++;
    else if (verdict.registration.jet!.mends === undefined) {
      if (++verdicts.failed === 1) this.mismatches.push(verdict);
    } else if (!this.mended.some(({ registration }) => registration === verdict.registration))
      this.mended.push(verdict);
  }

  /** `runtime` is the one that the samples were collected on. */
  *check(runtime: Runtime): Task<void> {
    const jetted = runtime.fork();
    let checks = 0;
    for (const [registration, { calls, cores }] of this.collected) {
      const unjetted = runtime.fork({ noJet: [...(runtime.options.noJet ?? []), registration.label] });
      const verdicts = { name: registration.label, passed: 0, undecided: 0, skipped: calls, failed: 0 };
      this.verdicts.push(verdicts);
      let undecidedInARow = 0;
      for (const core of cores) {
        const verdict = this.compare(registration, core, jetted, unjetted);
        verdicts.skipped--;
        this.note(verdicts, verdict);
        undecidedInARow = verdict === "undecided" ? undecidedInARow + 1 : 0;
        yield ++checks;
        if (undecidedInARow >= MOST_UNDECIDED) break;
      }
    }
  }
}

/** The sample as the jet sees it: the gate's, after the door's if it reads that too. */
export function sampleOf({ registration, core }: Pick<Mismatch, "registration" | "core">): Noun {
  const door = registration.jet?.parameters.find(({ axis }) => axis === 30 || axis === 14);
  const sample = slot(6, core) ?? 0;
  return door ? new Cell(slot(door.axis, core) ?? 0, sample) : sample;
}
