import { InputError } from "../../core/errors.js";
import { subFormulas } from "../../core/machine/formula.js";
import { slot } from "../../core/noun/axis.js";
import { Cell, isCell, type Noun } from "../../core/noun/noun.js";
import { NounMap } from "../../core/noun/noun-map.js";
import { parseNoun } from "../../core/noun/parse.js";
import { printNoun } from "../../core/noun/print.js";
import type { Program } from "../../core/program.js";
import type { Runtime } from "../../core/runtime.js";
import { Machine } from "../../core/runtime.js";
import { HoonCompiler } from "../../hoon/compiler.js";
import { HostCrash } from "../../hoon/host.js";
import { runPlan } from "../../hoon/plan.js";
import { Toolkit } from "../../hoon/toolkit.js";
import type { Types } from "../../hoon/types.js";
import { printValue } from "../../hoon/values.js";
import { asLimit } from "../record/drive.js";
import { stackLines } from "../record/summary.js";
import type { Expression } from "./stack.js";

/** A subject or a product, with its type if that is known. */
export interface Typed {
  value: Noun;
  type?: Noun;
}

/** Evaluating at the prompt holds up the debugger, so it gets about a second. */
const MOST_STEPS = 200_000_000;

function evaluateNow(runtime: Runtime, subject: Noun, formula: Noun): Noun {
  const machine = new Machine(subject, formula, runtime);
  machine.maxDepth = 2_000_000;
  try {
    machine.run(MOST_STEPS);
  } catch (error) {
    throw new InputError(asLimit(error).message);
  }
  if (machine.crash)
    throw new HostCrash(machine.crash.message ?? machine.crash.reason, stackLines(machine.save(), runtime));
  if (machine.product === undefined) throw new InputError("this takes too many steps to evaluate here");
  return machine.product;
}

/** Text that is all digits and brackets is Nock. */
export const isNock = (text: string): boolean => /^\s*\[[\d\s.[\]]*$/.test(text);

/** The types of a program's subjects, and evaluation against them. It keeps off the replay's runtime. */
export class Scopes {
  readonly types: Types;
  readonly toolkit: Toolkit;
  private readonly runtime: Runtime;
  private readonly typesBySpot = new NounMap<Noun[]>();
  private readonly compiled = new NounMap<Map<string, Cell>>();
  private readonly failures = new NounMap<Set<string>>();
  private compiler: HoonCompiler | undefined;

  constructor(
    private readonly program: Program,
    replayed: Runtime,
  ) {
    this.runtime = replayed.fork({ noJets: false, noJet: [] });
    this.toolkit = new Toolkit(program.hoon?.toolkit ?? 0, this.runtime);
    this.types = this.toolkit.types;
    for (let rest = program.hoon?.scopes; isCell(rest); rest = rest.tail) {
      const { head: spot, tail: type } = rest.head as Cell;
      this.typesBySpot.add(spot, [type])?.push(type);
    }
  }

  /** A rune may compile one expression against several subjects. The type that fits this one is taken. */
  subjectOf({ clue, subject: value }: Expression): Typed {
    return { value, type: this.typesBySpot.get(clue)?.find((type) => this.types.fits(type, value, 6)) };
  }

  print({ type, value }: Typed, limit = 200): string {
    return type === undefined ? printNoun(value, limit, "auto") : printValue(this.types, type, value, limit);
  }

  private compile(text: string, type: Noun): Cell {
    const known = this.compiled.get(type) ?? new Map<string, Cell>();
    this.compiled.add(type, known);
    const { runtime } = this;
    this.compiler ??= new HoonCompiler(runtime, this.toolkit);
    if (!known.has(text)) {
      const compiling = this.compiler.compile({ path: "/expression", name: "expression", text }, type, false);
      const { type: productType, formula } = runPlan(compiling, (subject, formula) =>
        evaluateNow(runtime, subject, formula),
      );
      known.set(text, new Cell(productType, formula));
    }
    return known.get(text)!;
  }

  /** Throws InputError if the text does not compile there. */
  check(text: string, subjectType: Noun): Noun {
    return this.compile(text, subjectType).head;
  }

  /** Undefined if the text does not compile there. */
  typeOf(text: string, subjectType: Noun): Noun | undefined {
    const failures = this.failures.add(subjectType, new Set()) ?? this.failures.get(subjectType)!;
    if (failures.has(text) || !this.program.hoon?.toolkit) return undefined;
    try {
      return this.check(text, subjectType);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.add(text);
      return undefined;
    }
  }

  /** Whether a wing that compiles is a part of the subject, as against an arm. */
  isLeg(wing: string, subjectType: Noun): boolean {
    const parts = [this.compile(wing, subjectType).tail];
    for (const part of parts) if (slot(2, part) === 7) parts.push(...subFormulas(part));
    return parts.every((part) => slot(2, part) === 7 || slot(2, part) === 0);
  }

  /** The type of a library arm such as `+put:by`, or of what its gate gives. */
  libraryType(name: string, ofProduct = false): Noun | undefined {
    return /^\+[a-z][a-z0-9:-]*$/.test(name)
      ? this.typeOf(`${ofProduct ? "$:" : ""}${name.slice(1)}`, this.types.library)
      : undefined;
  }

  /** A value that the user types: noun text, or else Hoon. */
  readValue(text: string, subject: Typed): Noun {
    try {
      return parseNoun(text);
    } catch (error) {
      if (subject.type === undefined) throw error;
      return this.evaluate(text, subject).value;
    }
  }

  /** Runs a Nock formula, or Hoon where the subject has a type. Throws InputError. */
  evaluate(text: string, typed: Typed, raw: Noun = typed.value): Typed {
    try {
      const speaksHoon = typed.type !== undefined && this.program.hoon?.toolkit !== 0;
      if (isNock(text) || (!speaksHoon && text.trimStart().startsWith("[")))
        return { value: evaluateNow(this.runtime, raw, parseNoun(text)) };
      const variable =
        typed.type === undefined
          ? undefined
          : this.types.variables(typed.type, typed.value).find(({ name }) => name === text.trim());
      if (variable) return variable;
      if (!speaksHoon)
        throw new InputError(
          "Hoon needs the subject's type, which is not known here; give a Nock formula, such as [0 6]",
        );
      const { head: type, tail: formula } = this.compile(text, typed.type!);
      return { type, value: evaluateNow(this.runtime, typed.value, formula) };
    } catch (error) {
      throw error instanceof HostCrash ? new InputError(`crash: ${error.message}`) : error;
    }
  }
}
