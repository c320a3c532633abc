import { isWellFormed } from "../../core/machine/formula.js";
import { slot } from "../../core/noun/axis.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, isCell, tuple } from "../../core/noun/noun.js";
import { printNoun } from "../../core/noun/print.js";
import { Machine, Runtime } from "../../core/runtime.js";
import type { PeerAnswer } from "./answer.js";
import { edgeCases } from "./edge-cases.js";
import { ProgramMaker, RULE_NAMES } from "./generate.js";
import type { Peer } from "./peer.js";
import { shrink } from "./shrink.js";
import type { FaultKind, Trial, Trier } from "./trial.js";
import { faultOf, isLimit } from "./trial.js";

export interface Fault extends Trial {
  /** An opcode, `CELL`, or `?` for a formula that fits no rule. */
  rule: string;
  kind: FaultKind;
  /** What sets it apart from other faults of its kind in its opcode. */
  note: string;
}

export interface Tally {
  tried: number;
  failed: number;
  /** Programs that were too deep or too slow for the runtime. */
  limits: number;
}

const MOST_STEPS = 100_000;
/** A run this short, on a program this small, gives no runtime cause to meet a limit. */
const TINY = { steps: 20, text: 100 };
const SMALL_ATOM = 2 ** 31 - 1;
/** Once an opcode has failed this often, more of its failures are only counted. */
const MOST_INQUIRIES = 24;
const LEAST_SECONDS = 1;

function ruleOf(formula: Noun): string {
  const name = !isCell(formula) ? "?" : isCell(formula.head) ? "CELL" : String(formula.head);
  return RULE_NAMES.includes(name) ? name : "?";
}

function largeAtoms(...nouns: Noun[]): Atom[] {
  const found = new Set<Atom>();
  for (let noun = nouns.pop(); noun !== undefined; noun = nouns.pop()) {
    if (isCell(noun)) nouns.push(noun.head, noun.tail);
    else if (noun > SMALL_ATOM) found.add(noun);
  }
  return [...found];
}

/** Runtimes differ on these for good reason: scries are not in the specification, and `+mink` refuses a cell as a tag. */
const isDisputed = (formula: Noun): boolean =>
  slot(2, formula) === 12 || (slot(2, formula) === 11 && isCell(slot(12, formula)));

/** Our run of a small program, with every step of it. */
function watch(subject: Noun, formula: Noun): { ours: Noun | "crash"; steps: Cell[] } | undefined {
  const steps: Cell[] = [];
  const machine = new Machine(subject, formula, new Runtime({ noJets: true, noMemo: true }));
  const note = (_call: number, _depth: number, on: Noun, step: Noun) => steps.push(new Cell(on, step));
  machine.hooks = { enter: note, tail: note };
  machine.run(MOST_STEPS);
  return machine.done && !steps.some(({ tail }) => isDisputed(tail))
    ? { ours: machine.product ?? "crash", steps }
    : undefined;
}

const evaluate = (subject: Noun, formula: Noun): Noun | string => watch(subject, formula)?.ours ?? "undecided";
const textOf = (subject: Noun, formula: Noun): string => printNoun(new Cell(subject, formula));

const ON_A_LARGE_ATOM = "on a large atom";
const WHERE_IT_CRASHES = "where the Nock crashes";

function describe(trial: Trial): Fault {
  const { subject, formula, ours } = trial;
  const kind = faultOf(trial)!;
  const notes: [string, boolean][] = [
    [WHERE_IT_CRASHES, kind === "died" && ours === "crash"],
    [ON_A_LARGE_ATOM, largeAtoms(subject, formula, ours === "crash" ? 0 : ours).length > 0],
    ["on a malformed formula", !isWellFormed(formula)],
  ];
  return { ...trial, rule: ruleOf(formula), kind, note: notes.find(([, holds]) => holds)?.[0] ?? "" };
}

/** Faults with one key are taken for one. */
const keyOf = ({ rule, kind, note }: Fault): string =>
  note === WHERE_IT_CRASHES ? note : note === ON_A_LARGE_ATOM ? `${rule} ${note}` : `${rule} ${kind} ${note}`;

/** Tests a runtime on the rules of Nock, and keeps the smallest program for each distinct fault. */
export class Conformance {
  readonly tallies = new Map<string, Tally>(
    [...RULE_NAMES, "?"].map((rule) => [rule, { tried: 0, failed: 0, limits: 0 }]),
  );
  private readonly found = new Map<string, Fault>();
  private readonly answers = new Map<string, PeerAnswer>();
  private readonly seconds: number;

  constructor(private readonly peer: Peer) {
    this.seconds = LEAST_SECONDS + peer.secondsToGreet * 10;
  }

  get faults(): Fault[] {
    const place = ({ rule }: Fault) => (rule === "CELL" ? 12 : rule === "?" ? 13 : Number(rule));
    return [...this.found.values()].sort((a, b) => place(a) - place(b));
  }

  get tried(): number {
    return [...this.tallies.values()].reduce((sum, { tried }) => sum + tried, 0);
  }

  private readonly trier: Trier = async (subject, formula) => {
    const ours = watch(subject, formula)?.ours;
    if (ours === undefined) return undefined;
    const text = textOf(subject, formula);
    if (!this.answers.has(text)) {
      const program = new Cell(subject, formula);
      const hasty = await this.peer.run(program, this.seconds);
      // A busy machine must not pass for a fault.
      const isInDoubt = hasty.outcome === "timeout" && ours !== "crash" && this.isTiny(subject, formula);
      this.answers.set(text, isInDoubt ? await this.peer.run(program, this.seconds * 5) : hasty);
    }
    return { subject, formula, ours, theirs: this.answers.get(text)! };
  };

  private isTiny(subject: Noun, formula: Noun): boolean {
    return watch(subject, formula)!.steps.length <= TINY.steps && textOf(subject, formula).length <= TINY.text;
  }

  /** The specification writes a crash as a loop, so a runtime may loop there. */
  private isWrong(trial: Trial | undefined): trial is Trial {
    const kind = trial && faultOf(trial);
    return (
      kind !== undefined && (!isLimit(kind) || (trial!.ours !== "crash" && this.isTiny(trial!.subject, trial!.formula)))
    );
  }

  /** The smallest step of a failing program that fails by itself, or an atom that the runtime cannot even hold. */
  private async innermost(trial: Trial): Promise<Trial> {
    const { subject, formula } = trial;
    const echoes = largeAtoms(subject, formula).map((large) => tuple(0, 1, large));
    const steps = new Map(
      watch(subject, formula)!
        .steps.slice(1, 200)
        .map((step) => [printNoun(step), step]),
    );
    const bySize = [...steps.values()].sort((a, b) => printNoun(a.tail).length - printNoun(b.tail).length);
    for (const { head, tail } of [...echoes, ...bySize]) {
      const inner = await this.trier(head, tail);
      // A step that crashes is no cause of a fault in a program that does not.
      if (this.isWrong(inner) && (inner.ours !== "crash" || trial.ours === "crash")) return inner;
    }
    return trial;
  }

  /** An opcode that is wrong on a plain program spoils every program that uses it. */
  private isBroken(rule: string): boolean {
    return this.faults.some((fault) => fault.rule === rule && fault.note === "" && fault.ours !== "crash");
  }

  /** Gives the opcode that is to blame. */
  private async inquire(trial: Trial): Promise<string> {
    const inner = describe(await this.innermost(trial));
    const used = watch(inner.subject, inner.formula)!.steps.map(({ tail }) => ruleOf(tail));
    const spoiler = used.slice(inner.note === ON_A_LARGE_ATOM ? 0 : 1).find((rule) => this.isBroken(rule));
    const isKnown =
      this.found.has(keyOf(inner)) || (inner.note === ON_A_LARGE_ATOM && this.found.has(keyOf({ ...inner, note: "" })));
    if (spoiler !== undefined || isKnown) return spoiler ?? inner.rule;
    const fault = describe(await shrink(inner, this.trier, evaluate));
    if (!this.found.has(keyOf(fault))) this.found.set(keyOf(fault), fault);
    return fault.rule;
  }

  /** A program counts for the opcode that it fails by. */
  private async test({ head: subject, tail: formula }: Cell, isEdgeCase: boolean): Promise<void> {
    const trial = await this.trier(subject, formula);
    if (trial === undefined) return;
    let tally = this.tallies.get(ruleOf(formula))!;
    const [kind, crashes] = [faultOf(trial), trial.ours === "crash"];
    if (this.isWrong(trial)) {
      if (isEdgeCase || tally.failed < MOST_INQUIRIES) tally = this.tallies.get(await this.inquire(trial))!;
      tally.failed++;
    } else if (isLimit(kind) && !crashes) tally.limits++;
    tally.tried++;
  }

  async run(programs: number, seed: number): Promise<void> {
    for (const program of edgeCases()) await this.test(program, true);
    const maker = new ProgramMaker(seed, evaluate, (rule) => !this.isBroken(rule));
    for (let index = 0; index < programs; index++)
      await this.test(maker.program(RULE_NAMES[index % RULE_NAMES.length]!), false);
  }
}
