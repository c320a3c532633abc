import { Tier } from "../compiler/tier.js";
import { Memo } from "../hints/memo.js";
import { Dashboard, type JetOptions } from "../jets/dashboard.js";
import { type Atom, type Cell, isCell, type Noun } from "../noun/noun.js";
import { NounMap } from "../noun/noun-map.js";
import { ArmTable } from "./arm.js";
import type { JetInspector, Probe } from "./hooks.js";

/** Replaces part of the subject just before a step: a "what if". */
export interface Patch {
  step: number;
  axis: Atom;
  value: Noun;
}

export interface RuntimeOptions extends JetOptions {
  noMemo?: boolean;
  /** False keeps everything on the stepper. A number is how many times an arm runs before it is compiled. */
  compile?: boolean | number;
  /** Lets frames drop subjects that only a debugger would look at. */
  lean?: boolean;
  /** Registrations made by an earlier run, from `dashboard.save()`. */
  registrations?: Noun;
  /** Answers to opcode 12: a list of `[key value]`, where a key is a path or `[reference path]`. */
  scries?: Noun;
  patches?: readonly Patch[];
  /** Takes the lines of `%slog`, `%bout` and their kin. */
  print?: (line: string) => void;
  /** A replay knows where the run ended, so `%jinx` must not look at the clock again. */
  ignoresDeadlines?: boolean;
  probe?: Probe;
  inspectJet?: JetInspector;
}

/** What outlives a step: jet registrations, the memo cache and compiled code. Both tiers share it. */
export class Runtime {
  readonly arms: ArmTable;
  readonly dashboard: Dashboard;
  readonly tier: Tier;
  readonly memo = new Memo();
  readonly probe: Probe | undefined;
  readonly patches: readonly Patch[];
  readonly scries = new NounMap<Noun>();
  /** The step of the latest scry that a gate answered. What depends on one must not be cached. */
  lastScry = -1;

  constructor(readonly options: RuntimeOptions = {}) {
    this.probe = options.probe;
    this.patches = [...(options.patches ?? [])].sort((a, b) => a.step - b.step);
    this.arms = new ArmTable((unit) => this.tier.coldCode(unit));
    this.tier = new Tier(this);
    this.dashboard = new Dashboard(this.arms, options);
    this.dashboard.load(options.registrations ?? 0);
    for (let rest = options.scries ?? 0; isCell(rest); rest = rest.tail) {
      this.scries.add((rest.head as Cell).head, (rest.head as Cell).tail);
    }
  }

  /** A runtime that knows the same jets, for work that must leave this one as it is. */
  fork(options: RuntimeOptions = {}): Runtime {
    const { noJets, noJet, strictJets, jets, noMemo, scries } = this.options;
    return new Runtime({
      noJets,
      noJet,
      strictJets,
      jets,
      noMemo,
      scries,
      registrations: this.dashboard.save(),
      ...options,
    });
  }

  recall(subject: Noun, body: Noun): Noun | undefined {
    if (this.options.noMemo) return undefined;
    const product = this.memo.get(subject, body);
    this.probe?.memo(product !== undefined);
    return product;
  }

  remember(subject: Noun, body: Noun, product: Noun, startStep: number): void {
    if (!this.options.noMemo && this.lastScry < startStep) this.memo.put(subject, body, product);
  }
}
