import { type Arm, type Code, Unit } from "../machine/arm.js";
import type { Detour } from "../machine/detour.js";
import type { Fold } from "../machine/frame.js";
import type { Registers } from "../machine/registers.js";
import type { CompiledTier } from "../machine/services.js";
import { increment } from "../noun/atom.js";
import { equal } from "../noun/equal.js";
import { Cell, isCell, type Noun } from "../noun/noun.js";
import { brief } from "../noun/print.js";
import type { CompilerContext } from "./context.js";
import type { Level } from "./exits.js";
import { type Levels, pushLevels } from "./folds.js";
import { JetCalls } from "./jet-calls.js";
import { resumptionSource } from "./resumption.js";
import { STACK_BUDGET, type UnitSource, unitSource } from "./source.js";
import { Spill } from "./spill.js";
import { Threshold } from "./threshold.js";
import { Trail } from "./trail.js";
import { type Clock, Unwinding } from "./unwinding.js";
import { Walker, type WalkerHost } from "./walker.js";

const WRONG_GUESSES_ALLOWED = 20;
const COLD_STACK = 80;

const incrementLarge = (noun: Noun): Noun | undefined => (isCell(noun) ? undefined : increment(noun));

let functionsMade = 0;

/**
 * Runs compiled code for a machine. Compiled code keeps its frames on the native stack. When it must
 * stop, crash or go deeper, each function returns undefined and leaves an exit, which rebuilds the
 * frames that the stepper would have had.
 */
export class Tier implements CompiledTier, WalkerHost {
  readonly enabled: boolean;
  /** Compiled code checks its stop only as it enters a function or loops. */
  readonly overshoot = STACK_BUDGET + 10_000;
  private readonly threshold: Threshold;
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
    this.walker = new Walker(runtime, clock, this.unwinding, this);
    this.jetCalls = new JetCalls(runtime, clock, this.unwinding, this.spill);
    this.enabled = compile !== false;
    this.threshold = new Threshold(typeof compile === "number" ? compile : undefined);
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
    return (subject, call, used) => this.walker.run(unit(), subject, call, used + COLD_STACK);
  }

  callGate(arm: Arm, step: number, core: Noun, call: number, used: number): Noun | undefined {
    return this.jetCalls.callGate(arm, step, core, call, used);
  }

  warm(unit: Unit, subject: Noun): void {
    if (this.threshold.isPassedBy(unit)) this.compile(unit, subject);
  }

  private compile(unit: Unit, example: Noun): void {
    const run = this.make<Code>(() => unitSource(this.runtime, unit, example));
    if (run === undefined) return;
    this.spill.rehearse(run, STACK_BUDGET);
    unit.run = run;
    unit.plan = undefined;
    unit.compiled = true;
    unit.heat = 0;
    this.threshold.compiledUnits++;
  }

  private make<Made>(write: () => UnitSource): Made | undefined {
    const { runtime, clock, jetCalls, trail } = this;
    const { probe, spots, arms } = runtime;
    const startedAt = performance.now();
    const { text, constants } = write();
    const MAX_SMALL = Number.MAX_SAFE_INTEGER;
    const scope = {
      runtime,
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
    const body = `"use strict"; return (${text}); // ${functionsMade++}`;
    try {
      return new Function(...Object.keys(scope), ...constants.values(), body)(
        ...Object.values(scope),
        ...constants.keys(),
      );
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
      // The host forbids code generation.
      this.threshold.fixed = Number.POSITIVE_INFINITY;
      return undefined;
    } finally {
      probe?.overhead(performance.now() - startedAt);
    }
  }

  guessedWrong(unit: Unit, about: Noun): void {
    if (!unit.compiled || ++unit.heat < WRONG_GUESSES_ALLOWED) return;
    unit.unsure = (unit.unsure ?? new Set<Noun>()).add(about);
    this.discard(unit);
  }

  /** The unit is compiled again when it next runs. */
  discard(unit: Unit): void {
    unit.compiled = false;
    unit.heat = Math.ceil(this.threshold.runs);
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
    const { subject, call } = machine;
    const arm = machine.arm!;
    this.takeOver(machine, stop, machine.depth);
    const product = detour ? this.jetCalls.follow(detour, arm, step, subject, call, 0) : arm.run(subject, call, 0);
    return this.handBack(machine, product);
  }

  resume(machine: Registers, stop: number, { levels: saved, size }: Fold): boolean {
    const { clock } = this;
    const levels = saved as Levels;
    let { product } = machine;
    let end = levels.length;
    this.takeOver(machine, stop, machine.depth + size);
    while (end > 0 && product !== undefined) {
      const level = levels[end - 1] as Level;
      const start = end - level.variables - 1;
      if (!level.resumption?.unit.compiled)
        this.compileResumption(level, levels.slice(start, end - 1) as Noun[], product);
      if (level.resumption === undefined || clock.steps >= clock.stop) product = this.unwinding.returning(product);
      else {
        product = level.resumption.run(levels, start, product);
        end = start;
      }
    }
    if (end > 0) pushLevels(machine, levels.slice(0, end));
    return this.handBack(machine, product);
  }

  private compileResumption(level: Level, examples: Noun[], product: Noun): void {
    const { formula, arm } = level.frames[0]!;
    const unit = level.resumption?.unit ?? this.piece(formula, arm, false);
    const run = this.make<NonNullable<Level["resumption"]>["run"]>(() =>
      resumptionSource(this.runtime, unit, level, examples, product),
    );
    level.resumption = run && { unit, run };
    unit.compiled = true;
    unit.heat = 0;
  }

  private takeOver({ steps, calls, maxDepth }: Registers, stop: number, depth: number): void {
    const { clock } = this;
    clock.steps = steps;
    clock.calls = calls;
    // Each turn of a loop may go deeper, though by no more than the steps that it takes.
    clock.stop = Math.min(stop, steps + maxDepth - depth - this.overshoot);
    // A limit may have been thrown from inside a loop.
    this.trail.top = 0;
  }

  private handBack(machine: Registers, product: Noun | undefined): boolean {
    this.threshold.stepsTaken += this.clock.steps - machine.steps;
    machine.steps = this.clock.steps;
    machine.calls = this.clock.calls;
    machine.product = product;
    return this.spill.into(machine);
  }
}
