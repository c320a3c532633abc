import { type Arm, type Code, Unit } from "../machine/arm.js";
import { Detour, holdJetState } from "../machine/detour.js";
import { KICK, KICK_UNJETTED, Wait } from "../machine/frame.js";
import type { Registers } from "../machine/registers.js";
import type { CompiledTier } from "../machine/services.js";
import { increment } from "../noun/atom.js";
import { equal } from "../noun/equal.js";
import { Cell, isCell, type Noun } from "../noun/noun.js";
import { brief } from "../noun/print.js";
import type { CompilerContext } from "./context.js";
import { placeAt, returnTo } from "./exits.js";
import { STACK_BUDGET, unitSource } from "./source.js";
import { Spill } from "./spill.js";

const RUNS_BEFORE_COMPILING = 200;
/** A cold callee makes compiled code spill its stack, so such a call counts for more. */
const HEAT_FROM_COMPILED_CODE = 25;
const WRONG_GUESSES_ALLOWED = 20;
const GATE_STACK = 100;

const incrementLarge = (noun: Noun): Noun | undefined => (isCell(noun) ? undefined : increment(noun));

let functionsMade = 0;

/**
 * Runs compiled code for a machine. Compiled code keeps its frames on the native stack. When it must
 * stop, crash or go deeper, each function returns undefined and leaves an exit, which rebuilds the
 * frames that the stepper would have had.
 */
export class Tier implements CompiledTier {
  enabled: boolean;
  /** Compiled code checks its stop only as it enters a function or loops. */
  readonly overshoot = STACK_BUDGET + 10_000;
  private readonly threshold: number;
  private readonly clock = { steps: 0, calls: 0, stop: 0 };
  private readonly spill: Spill;
  private readonly leave: Spill["leave"];
  private readonly kick: Unit;
  private readonly kickUnjetted: Unit;

  constructor(private readonly runtime: CompilerContext) {
    const { compile = true, foldsFrames = false } = runtime.options;
    // A probe that wants each spot's product needs each spot's frame.
    this.spill = new Spill(foldsFrames && (runtime.spots === undefined || runtime.spots.entrance !== undefined));
    this.leave = this.spill.leave;
    this.enabled = compile !== false;
    this.threshold = typeof compile === "number" ? compile : RUNS_BEFORE_COMPILING;
    this.kick = this.piece(KICK, undefined, true);
    this.kickUnjetted = this.piece(KICK_UNJETTED, undefined, true);
    // Every jet's gates pass through this one call, so there is nothing to guess about it.
    this.kick.unsure = new Set([KICK]);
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
    return (subject, call, used) => {
      const ready = used < STACK_BUDGET && this.isReady(unit(), subject, HEAT_FROM_COMPILED_CODE);
      return ready ? unit().run(subject, call, used) : this.pause(unit(), subject, call);
    };
  }

  isReady(unit: Unit, subject: Noun, heat = 1): boolean {
    if (unit.compiled) return true;
    unit.heat += heat;
    if (unit.heat > this.threshold && this.enabled) this.compile(unit, subject);
    return unit.compiled;
  }

  private compile(unit: Unit, example: Noun): void {
    const { runtime, clock } = this;
    const { probe, spots, arms } = runtime;
    const startedAt = performance.now();
    const { text, constants } = unitSource(runtime, unit, example);
    const MAX_SMALL = Number.MAX_SAFE_INTEGER;
    const scope = {
      runtime,
      tier: this,
      clock,
      probe,
      spots,
      arms,
      leave: this.leave,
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
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
      // The host forbids code generation.
      this.enabled = false;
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

  run(machine: Registers, stop: number): boolean {
    const { clock } = this;
    clock.steps = machine.steps;
    clock.calls = machine.calls;
    clock.stop = stop;
    const product = machine.arm!.run(machine.subject, machine.call, 0);
    machine.steps = clock.steps;
    machine.calls = clock.calls;
    machine.product = product;
    return this.spill.into(machine);
  }

  /** Leaves just before a unit starts. */
  pause(unit: Unit, subject: Noun, call: number): undefined {
    return this.leave((machine) => {
      placeAt(machine, subject, unit.formula, call, unit.arm, unit.fresh);
      return unit.arm === unit;
    });
  }

  private leaveFrame(
    wait: Wait,
    core: Noun,
    formula: Cell,
    held: Noun,
    call: number,
    step: number,
    arm: Arm,
  ): undefined {
    return this.leave((machine) => {
      machine.frame = { wait, parent: machine.frame, subject: core, formula, held, call, step, arm };
      machine.depth++;
      return false;
    });
  }

  /** Calls a labelled gate that the compiler knew nothing certain about. */
  callGate(arm: Arm, step: number, core: Noun, call: number, stackUsed: number): Noun | undefined {
    const { runtime, clock } = this;
    const used = stackUsed + GATE_STACK;
    let answer: Noun | Detour | undefined;
    try {
      answer = runtime.jets.offer(arm, core, call, clock.steps);
    } catch {
      return this.leaveBeforeJet(arm, step, core, call);
    }
    while (answer instanceof Detour) {
      const product = this.takeDetour(answer, used);
      if (product === undefined)
        return this.leaveFrame(answer.wait, core, arm.formula, holdJetState(answer), call, step, arm);
      answer = runtime.jets.proceed(answer.owner, core, answer.state, product, step);
    }
    return answer ?? arm.run(core, call, used);
  }

  private takeDetour({ wait, subject, formula }: Detour, used: number): Noun | undefined {
    const { clock } = this;
    if (wait === Wait.Virtual || (formula !== KICK && formula !== KICK_UNJETTED))
      return this.leaveToStart(subject, formula);
    const call = clock.calls++;
    const product = (wait === Wait.Cache ? this.kickUnjetted : this.kick).run(subject, call, used);
    if (product !== undefined) this.runtime.probe?.leave(call, clock.steps);
    return product;
  }

  private leaveToStart(subject: Noun, formula: Noun): undefined {
    return this.leave((machine) => {
      machine.startCall(subject, formula);
      return false;
    });
  }

  /** The stepper meets the jet's error again, and has the stack to report it with. */
  private leaveBeforeJet(arm: Arm, step: number, core: Noun, call: number): undefined {
    this.leave((machine) => {
      returnTo(machine, core);
      return false;
    });
    return this.leaveFrame(Wait.Core, core, KICK, 0, call, step, arm);
  }
}
