import { namesLabel, shortLabel } from "../../core/jets/catalog.js";
import type { Registration } from "../../core/jets/registration.js";
import { attempt } from "../../core/machine/evaluate.js";
import { slot } from "../../core/noun/axis.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, list, tuple } from "../../core/noun/noun.js";
import { printedLength, printNoun } from "../../core/noun/print.js";
import { Runtime } from "../../core/runtime.js";
import type { Kernel } from "../../hoon/kernel.js";
import { libraryCores, makeGates } from "../../hoon/library-cores.js";
import { Toolkit } from "../../hoon/toolkit.js";
import { Samples } from "../diff/jet-samples.js";
import { sampleOf } from "../diff/verify-jets.js";
import { selfContained } from "../replay/repro.js";
import type { PeerAnswer } from "./answer.js";
import type { Peer } from "./peer.js";
import type { Trial } from "./trial.js";
import { faultOf, isLimit } from "./trial.js";

export interface JetFault extends Trial {
  sample: Noun;
}

export interface JetTally {
  label: string;
  tried: number;
  /** It could not finish the samples that need a jet, so it seems to have none. */
  isMissing: boolean;
  fault: JetFault | undefined;
}

const SAMPLES = 80;
const MOST_CRASHES = 2;
/** Samples whose Nock is this short need no jet at all. */
const LIGHT_STEPS = 20_000;
const MOST_STEPS = 200_000;
const LONGEST_PRODUCT = 20_000;
/** A runtime that cannot take this many gates in a row cannot take a kernel. */
const MOST_REFUSALS = 3;

interface Case {
  sample: Noun;
  formula: Noun;
  ours: Noun | "crash";
  isLight: boolean;
}

function casesFor(registration: Registration, gate: Noun, runtime: Runtime): Case[] {
  const jet = registration.jet!;
  const [jetted, bare] = [runtime.fork(), runtime.fork({ noJets: true })];
  const samples = new Samples();
  const cases = new Map<string, Case>();
  for (let index = 0; index < SAMPLES; index++) {
    // Even ones keep to the gate's type, outside which a runtime may do as it likes.
    const core = samples.like(jet, [gate], index * 2);
    const axes = jet.parameters
      .map(({ axis }) => (axis === 1 ? 6 : axis))
      .filter((axis) => slot(axis, core) !== slot(axis, gate));
    const edited = axes.reduce<Noun>((inner, axis) => tuple(10, tuple(axis, 1, slot(axis, core)!), inner), tuple(0, 1));
    const formula = tuple(9, 2, edited);
    const ours = attempt(jetted, gate, formula, MOST_STEPS);
    if (ours === "undecided" || (ours !== "crash" && printedLength(ours, LONGEST_PRODUCT) >= LONGEST_PRODUCT)) continue;
    const isLight = attempt(bare, gate, formula, LIGHT_STEPS) !== "undecided";
    cases.set(printNoun(formula), { sample: sampleOf({ registration, core }), formula, ours, isLight });
  }
  return [...cases.values()].sort((a, b) => printNoun(a.sample).length - printNoun(b.sample).length);
}

/** Sends a runtime the gates of a kernel, each with the edge cases of its jet. Samples go together, to save starts. */
export class JetConformance {
  readonly tallies: JetTally[] = [];
  /** Why the runtime could not take the kernel's gates. */
  refusal: PeerAnswer | undefined;
  private readonly runtime: Runtime;

  constructor(
    private readonly peer: Peer,
    private readonly kernel: Kernel,
  ) {
    this.runtime = new Runtime({ registrations: kernel.registrations, strictJets: true });
  }

  private async send(gate: Noun, cases: Case[], seconds?: number): Promise<Trial> {
    const together = (nouns: Noun[]) => list(nouns.slice(0, -1), nouns.at(-1));
    const formula = selfContained(gate, together(cases.map((each) => each.formula)), this.runtime);
    const ours = cases[0]!.ours === "crash" ? "crash" : together(cases.map((each) => each.ours as Noun));
    return { subject: gate, formula, ours, theirs: await this.peer.run(new Cell(gate, formula), seconds) };
  }

  /** Gives the trial if the runtime met a limit. */
  private async check(tally: JetTally, gate: Noun, cases: Case[], seconds?: number): Promise<Trial | undefined> {
    if (cases.length === 0 || tally.fault) return undefined;
    let trial = await this.send(gate, cases, seconds);
    if (isLimit(faultOf(trial))) return trial;
    tally.tried += cases.length;
    let suspects = cases;
    while (faultOf(trial) !== undefined && suspects.length > 1) {
      const halves = [suspects.slice(0, suspects.length >> 1), suspects.slice(suspects.length >> 1)];
      const before = suspects;
      for (const half of halves) {
        const smaller = await this.send(gate, half, seconds);
        if (faultOf(smaller) === undefined || isLimit(faultOf(smaller))) continue;
        [trial, suspects] = [smaller, half];
        break;
      }
      if (suspects === before) break;
    }
    const sample = suspects.length === 1 ? suspects[0]!.sample : list(suspects.map((each) => each.sample));
    if (faultOf(trial) !== undefined) tally.fault = { ...trial, sample };
    return undefined;
  }

  async run(only?: string): Promise<void> {
    const { runtime, kernel, peer } = this;
    const cores = libraryCores(kernel.library, new Toolkit(kernel.toolkit, runtime));
    const gates = new Map(makeGates(cores, runtime, () => true).map((gate) => [runtime.dashboard.locate(gate), gate]));
    let [refusals, misses, hasAnyJet] = [0, 0, false];
    for (const [registration, gate] of gates) {
      const jet = registration?.jet;
      if (!jet || jet.kind === "cache" || jet.mends || !namesLabel(only ?? registration.label, registration.label))
        continue;
      const cases = casesFor(registration, gate, runtime);
      const tally: JetTally = { label: registration.label, tried: 0, isMissing: false, fault: undefined };
      const products = cases.filter(({ ours }) => ours !== "crash");
      const refused = await this.check(
        tally,
        gate,
        products.filter(({ isLight }) => isLight),
      );
      refusals = refused ? refusals + 1 : 0;
      if (refused && (refusals === MOST_REFUSALS || only)) this.refusal = refused.theirs;
      if (this.refusal) return;
      if (refused) continue;
      this.tallies.push(tally);
      const seconds = 1 + peer.seconds * 4;
      for (const crashing of cases.filter(({ ours, isLight }) => ours === "crash" && isLight).slice(0, MOST_CRASHES))
        await this.check(tally, gate, [crashing], seconds);
      const heavy = products.filter(({ isLight }) => !isLight);
      if (heavy.length === 0) continue;
      // Waiting for each jet of a runtime that has none would take many minutes.
      const isHopeless = !hasAnyJet && misses >= MOST_REFUSALS * 2;
      tally.isMissing = isHopeless || (await this.check(tally, gate, heavy, seconds)) !== undefined;
      if (tally.isMissing) misses++;
      else hasAnyJet ||= shortLabel(tally.label) === "dec";
    }
  }
}
