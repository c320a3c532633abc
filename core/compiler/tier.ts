import { type Arm, type Code, Unit } from "../machine/arm.js";
import type { Detour } from "../machine/detour.js";
import type { Registers } from "../machine/registers.js";
import type { CompiledTier } from "../machine/services.js";
import { increment } from "../noun/atom.js";
import { equal } from "../noun/equal.js";
import { Cell, isCell, type Noun } from "../noun/noun.js";
import { brief } from "../noun/print.js";
import type { CompilerContext } from "./context.js";
import { JetCalls } from "./jet-calls.js";
import { STACK_BUDGET, unitSource } from "./source.js";
import { Spill } from "./spill.js";
import { Trail } from "./trail.js";
import { type Clock, Unwinding } from "./unwinding.js";
import { Walker } from "./walker.js";

/** A small program is compiled soon. In a wide one, such as a kernel's compiler, most arms never repay it. */
const RUNS_BEFORE_COMPILING = { first: 100, more: 50, most: 3000 };
const WRONG_GUESSES_ALLOWED = 20;
const COLD_STACK = 80;

const incrementLarge = (noun: Noun): Noun | undefined => (isCell(noun) ? undefined : increment(noun));

let functionsMade = 0;

/**
 * Runs compiled code for a machine. Compiled code keeps its frames on the native stack. When it must
 * stop, crash or go deeper, each function returns undefined and leaves an exit, which rebuilds the
 * frames that the stepper would have had.
 */
export class Tier implements CompiledTier {
  readonly enabled: boolean;
  /** Compiled code checks its stop only as it enters a function or loops. */
  readonly overshoot = STACK_BUDGET + 10_000;
  private threshold: number;
  private readonly clock: Clock = { steps: 0, calls: 0, stop: 0 };
  private readonly spill: Spill;
  private readonly unwinding: Unwinding;
  private readonly trail: Trail;
  private readonly walker: Walker;
  private readonly jetCalls: JetCalls;

  constructor(private readonly runtime: CompilerContext) {
    const { compile = true, foldsFrames = false, lean = false } = runtime.options;
    const { clock } = this;
    // A probe that wants each spot's product needs each spot's frame.
    this.spill = new Spill(foldsFrames && (runtime.spots === undefined || runtime.spots.entrance !== undefined));
    this.unwinding = new Unwinding(this.spill.leave, lean);
    this.trail = new Trail(this.spill, this.unwinding, clock, runtime.spots);
    this.walker = new Walker(runtime, clock, this.unwinding, (arm, step, core, call, used) =>
      this.jetCalls.callGate(arm, step, core, call, used),
    );
    this.jetCalls = new JetCalls(runtime, clock, this.unwinding, this.walker);
    this.enabled = compile !== false;
    this.threshold = typeof compile === "number" ? compile : RUNS_BEFORE_COMPILING.first;
  }

  piece(formula: Cell, arm: Arm | undefined, fresh: boolean): Unit {
    const unit: Unit = new Unit(
      formula,
      this.coldCode(() => unit),
      arm,
      fresh,
    );
    return unit;
  }

  coldCode(unit: () => Unit): Code {
    return (subject, call, used) => this.runCold(unit(), subject, call, used + COLD_STACK);
  }

  private runCold(unit: Unit, subject: Noun, call: number, used: number): Noun | undefined {
    const { clock } = this;
    const { formula, arm, fresh } = unit;
    if (used > STACK_BUDGET || clock.steps >= clock.stop) return this.unwinding.beforeUnit(unit, subject, call);
    if (++unit.heat > this.threshold) this.compile(unit, subject);
    if (unit.compiled) return unit.run(subject, call, used);
    if (arm === unit) {
      this.runtime.probe?.enter(arm, call, clock.steps, subject);
      arm.watch?.(subject);
    }
    return this.walker.walk(formula, subject, call, used, arm, fresh);
  }

  private compile(unit: Unit, example: Noun): void {
    const { runtime, clock, unwinding, jetCalls, trail } = this;
    const { probe, spots, arms } = runtime;
    const startedAt = performance.now();
    const { text, constants } = unitSource(runtime, unit, example);
    const MAX_SMALL = Number.MAX_SAFE_INTEGER;
    const scope = {
      runtime,
      unwinding,
      jetCalls,
      trail,
      levels: trail.levels,
      clock,
      probe,
      spots,
      arms,
      leave: this.spill.leave,
      Cell,
      equal,
      incrementLarge,
      MAX_SMALL,
    };
    // V8 shares type feedback between functions with the same text, hence the serial number.
    const body = `"use strict"; // ${functionsMade++}
      const { ${Object.keys(scope).join(", ")} } = scope;
      const ${[...constants.values()].map((name, index) => `${name} = constants[${index}]`).join(", ")};
      return (${text});`;
    try {
      unit.run = new Function("scope", "constants", body)(scope, [...constants.keys()]);
      unit.compiled = true;
      unit.heat = 0;
      if (typeof runtime.options.compile !== "number")
        this.threshold = Math.min(this.threshold + RUNS_BEFORE_COMPILING.more, RUNS_BEFORE_COMPILING.most);
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
      // The host forbids code generation.
      this.threshold = Number.POSITIVE_INFINITY;
    }
    probe?.overhead(performance.now() - startedAt);
  }

  guessedWrong(unit: Unit, about: Noun): void {
    if (!unit.compiled || ++unit.heat < WRONG_GUESSES_ALLOWED) return;
    unit.unsure = (unit.unsure ?? new Set<Noun>()).add(about);
    unit.compiled = false;
    unit.heat = this.threshold;
    unit.run = this.coldCode(() => unit);
  }

  /** For `%xray`: a formula as it would be compiled. */
  listing(formula: Noun): string[] {
    if (!isCell(formula)) return [brief(formula)];
    const { text, constants } = unitSource(this.runtime, this.piece(formula, undefined, false), undefined);
    const nouns = [...constants].filter(
      ([value]) => value instanceof Cell || ["number", "bigint"].includes(typeof value),
    );
    return [...nouns.map(([noun, name]) => `// ${name} = ${brief(noun as Noun)}`), ...text.split("\n")];
  }

  run(machine: Registers, stop: number, detour?: Detour, step = 0): boolean {
    const { clock } = this;
    const { subject, call } = machine;
    const arm = machine.arm!;
    clock.steps = machine.steps;
    clock.calls = machine.calls;
    // Each turn of a loop may go deeper, though by no more than the steps that it takes.
    clock.stop = Math.min(stop, machine.steps + machine.maxDepth - machine.depth - this.overshoot);
    // A limit may have been thrown from inside a loop.
    this.trail.top = 0;
    const product = detour ? this.jetCalls.follow(detour, arm, step, subject, call, 0) : arm.run(subject, call, 0);
    machine.steps = clock.steps;
    machine.calls = clock.calls;
    machine.product = product;
    return this.spill.into(machine);
  }
}
