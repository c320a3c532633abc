import { Tier } from "./compiler/tier.js";
import { Hints } from "./hints/effects.js";
import { Dashboard, type JetOptions } from "./jets/dashboard.js";
import { Gates } from "./jets/gate.js";
import { Trials } from "./jets/infer.js";
import type { JetInspector, JetProbe } from "./jets/probe.js";
import { ArmTable } from "./machine/arm.js";
import type { Edition } from "./machine/edition.js";
import { EXACT_RULES } from "./machine/edition.js";
import type { HintWatch, SpotProbe } from "./machine/hooks.js";
import { BareMachine } from "./machine/machine.js";
import { Memo } from "./machine/memo.js";
import { Scries } from "./machine/scries.js";
import type { Patch, Services } from "./machine/services.js";
import type { Noun } from "./noun/noun.js";

export interface RuntimeOptions extends JetOptions {
  noMemo?: boolean;
  /** False keeps everything on the stepper. A number is how many times an arm is walked before it is compiled. */
  compile?: boolean | number;
  /** Lets frames drop subjects that only a debugger would look at. */
  lean?: boolean;
  /** Keeps a deep stack folded, and a loop's spots as a count. Such a state cannot be recorded or stepped through. */
  foldsFrames?: boolean;
  hintWatch?: HintWatch;
  /** Registrations made by an earlier run, from `dashboard.save()`. */
  registrations?: Noun;
  /** Answers to opcode 12: a list of `[key value]`, where a key is a path or `[reference path]`. */
  scries?: Noun;
  patches?: readonly Patch[];
  /** Takes the lines of `%slog`, `%bout` and their kin. */
  print?: (line: string) => void;
  /** Takes what is said of a run by us, and not by its hints. Without it, that is printed too. */
  warn?: (message: string) => void;
  /** A replay knows where the run ended, so `%jinx` must not look at the clock again. */
  ignoresDeadlines?: boolean;
  probe?: JetProbe;
  spots?: SpotProbe;
  inspectJet?: JetInspector;
}

/** What outlives a step: jet registrations, the memo cache and compiled code. All tiers share it. */
export class Runtime implements Services {
  readonly edition: Edition;
  readonly arms: ArmTable;
  readonly dashboard: Dashboard;
  readonly tier: Tier;
  readonly hints: Hints = new Hints(this);
  readonly jets: Gates = new Gates(this);
  /** These two may be swapped between two runs. */
  memo = new Memo();
  scries: Scries;
  readonly probe: JetProbe | undefined;
  readonly spots: SpotProbe | undefined;
  readonly hintWatch: HintWatch | undefined;
  readonly patches: readonly Patch[];
  lastScry = -1;

  constructor(
    readonly options: RuntimeOptions = {},
    private madeTrials?: Trials,
  ) {
    this.probe = options.probe;
    this.spots = options.spots;
    this.hintWatch = options.hintWatch;
    this.patches = [...(options.patches ?? [])].sort((a, b) => a.step - b.step);
    this.arms = new ArmTable((unit) => this.tier.coldCode(unit));
    this.tier = new Tier(this);
    this.dashboard = new Dashboard(this.arms, options, (jet, gate) => this.trials.passes(jet, gate));
    this.edition = this.dashboard.catalog.edition;
    this.dashboard.load(options.registrations ?? 0);
    this.scries = new Scries(options.scries, this.edition.rules >= EXACT_RULES);
  }

  /** A trial can start inside compiled code, so its runtime keeps off the native stack. */
  private get trials(): Trials {
    const { jets, edition } = this.options;
    this.madeTrials ??= new Trials((trials) => new Runtime({ jets, edition, compile: false }, trials));
    return this.madeTrials;
  }

  warn(message: string): void {
    const { warn, print } = this.options;
    if (warn) warn(message);
    else print?.(`nockscope: warning: ${message}`);
  }

  fork(options: RuntimeOptions = {}): Runtime {
    const { noJets, noJet, strictJets, jets, noMemo, scries, edition, sparesCompiler } = this.options;
    return new Runtime({
      edition,
      sparesCompiler,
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
}

/** A machine on a whole runtime, by default a new one. */
export class Machine extends BareMachine<Runtime> {
  constructor(subject: Noun, formula: Noun, runtime = new Runtime()) {
    super(subject, formula, runtime);
  }
}
