import { mugText } from "../../core/format.js";
import type { Registration } from "../../core/jets/registration.js";
import { attempt } from "../../core/machine/evaluate.js";
import { mug } from "../../core/noun/mug.js";
import type { Runtime } from "../../core/runtime.js";
import type { EventHost, HostEvent, Mismatch, Outcome } from "../../hosts/events.js";
import { JetVerifier } from "../diff/verify-jets.js";
import { labelName } from "../replay/names.js";
import { finish } from "../replay/task.js";
import { replayedCrash } from "../session/crash.js";
import type { StageOptions } from "./stage.js";
import { Curtain, playOn, RunningStage } from "./stage.js";

/** What an event did, as plain data. */
export interface EventRow {
  number: number;
  kind: string;
  outcome: "ok" | "crash";
  steps: number;
  ms: number;
  mug: string;
  /** It came of another event. */
  isCaused?: boolean;
  effects?: string[];
  changes?: string[];
  printed?: string[];
  stack?: string[];
}

export interface MismatchReport {
  number: number;
  logged: string;
  ours: string;
  /** The jets that may be at fault, the likeliest first. */
  suspects: string[];
  verdict: string;
}

const STEPS_WITHOUT_JETS = 2_000_000_000;
const MOST_STACK_LINES = 40;
const present = (lines: string[] | undefined): string[] | undefined => (lines?.length ? lines : undefined);

/** Checks each jet that the event calls against its Nock. If ours are right, the ship's are the suspects. */
function suspectsOf(
  { event, logged }: Mismatch,
  runtime: Runtime,
  firedBefore: ReadonlySet<Registration>,
): Pick<MismatchReport, "suspects" | "verdict"> {
  const verifier = new JetVerifier();
  const watchedRuntime = runtime.fork({ inspectJet: verifier.inspect, print: () => {} });
  attempt(watchedRuntime, event.subject, event.formula, STEPS_WITHOUT_JETS);
  finish(verifier.check(watchedRuntime));
  const named = (labels: string[]) => labels.map(labelName).join(", ");
  const wrong = verifier.mismatches.map(({ registration }) => registration.label);
  if (wrong.length > 0)
    return {
      suspects: wrong,
      verdict: `our jet for ${named(wrong)} disagrees with its Nock, so the fault may be ours; --no-jet switches it off`,
    };
  const earlier = new Set([...firedBefore].map(({ label }) => label));
  const called = verifier.verdicts.map(({ name }) => name);
  const fresh = called.filter((label) => !earlier.has(label));
  const undecided = verifier.verdicts.filter(({ passed }) => passed === 0).map(({ name }) => name);
  if (called.length === 0)
    return {
      suspects: [],
      verdict: `the event calls no jet that we have. Suspect one that only the ship has, its memory, or the log's ${mugText(logged)} itself`,
    };
  const checked =
    undecided.length > 0
      ? `none of our jets was found wrong, though the Nock of ${named(undecided)} is too slow to check`
      : "our jets agree with their Nock";
  const firstUse =
    fresh.length > 0 && fresh.length < called.length ? `; no event before it called ${named(fresh)}` : "";
  const suspects = [...new Set([...fresh, ...called])];
  return {
    suspects,
    verdict: `${checked}. Suspect the ship's jet for ${named(suspects.slice(0, 8))}${suspects.length > 8 ? " and others" : ""}${firstUse}`,
  };
}

/** Plays a host's events and reports each, up to the first mismatch. */
class Listing extends RunningStage {
  found: MismatchReport | undefined;
  private firedBefore = new Set<Registration>();
  private firedSoFar = new Set<Registration>();

  constructor(
    host: EventHost,
    options: StageOptions,
    private readonly onRow: (row: EventRow) => void,
  ) {
    super(host, options);
  }

  private stackOf(event: HostEvent, { stack, steps, product }: Outcome): string[] {
    if (product !== undefined || event.source === "logged") return stack;
    const program = { ...event.program(), registrations: this.runtime.dashboard.save() };
    const { noJets, noJet, strictJets } = this.runtime.options;
    const summary = {
      outcome: "crash",
      crash: { reason: stack.at(-1)!, call: 0, stack },
      steps,
      calls: 0,
      ms: 0,
    } as const;
    const settings = { noJets, noJet, strictJets, noMemo: this.options.noMemo, scries: event.scries };
    return program.hoon?.toolkit
      ? [...stack.slice(0, -1), replayedCrash(summary, program, settings).summary.crash!.reason]
      : stack;
  }

  tell(event: HostEvent, outcome: Outcome): void {
    const { number, kind, source } = event;
    const { failed, steps, ms, core, printed } = outcome;
    this.firedBefore = this.firedSoFar;
    const fired = source === "logged" ? this.runtime.dashboard.registrations.filter(({ hasFired }) => hasFired) : [];
    if (fired.length > this.firedSoFar.size) this.firedSoFar = new Set(fired);
    if (source === "logged" && number < (this.from ?? 0)) return;
    this.onRow({
      number,
      kind,
      outcome: failed ? "crash" : "ok",
      steps,
      ms: Math.round(ms * 1000) / 1000,
      mug: mugText(mug(core)),
      isCaused: source === "caused" || undefined,
      effects: present(outcome.effects?.()),
      changes: present(outcome.changes?.()),
      printed: present(printed),
      stack: present(this.stackOf(event, outcome).slice(-MOST_STACK_LINES)),
    });
  }

  async mismatch(mismatch: Mismatch): Promise<void> {
    const { event, logged, ours } = mismatch;
    this.found = {
      number: event.number,
      logged: mugText(logged),
      ours: mugText(ours),
      ...suspectsOf(mismatch, this.runtime, this.firedBefore),
    };
    throw new Curtain();
  }
}

export async function listEvents(
  host: EventHost,
  options: Omit<StageOptions, "wanted">,
  onRow: (row: EventRow) => void,
): Promise<MismatchReport | undefined> {
  const stage = new Listing(host, { ...options, wanted: undefined }, onRow);
  await playOn(host, stage);
  return stage.found;
}
