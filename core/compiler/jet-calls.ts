import { handedBack } from "../jets/jet.js";
import type { Arm, Unit } from "../machine/arm.js";
import { type Answer, Detour, type GateCaller, holdJetState, type Repeat } from "../machine/detour.js";
import { type Frame, innermostVirtual, KICK, KICK_UNJETTED, Wait } from "../machine/frame.js";
import { Registers } from "../machine/registers.js";
import { crashTone } from "../machine/virtual.js";
import { equal } from "../noun/equal.js";
import { mug } from "../noun/mug.js";
import { type Cell, isCell, type Noun } from "../noun/noun.js";
import type { CompilerContext } from "./context.js";
import { STACK_BUDGET } from "./source.js";
import type { Spill } from "./spill.js";
import type { Clock, Unwinding } from "./unwinding.js";

const GATE_STACK = 100;

/** Offers gates to their jets from the native stack, and runs there whatever Nock a jet asks for. */
export class JetCalls implements GateCaller {
  /** The formulas that jets lately asked for, by the low bits of their mugs. */
  private readonly asked = new Array<Unit | undefined>(64).fill(undefined);

  constructor(
    private readonly runtime: CompilerContext,
    private readonly clock: Clock,
    private readonly leave: Unwinding,
    private readonly spill: Spill,
  ) {}

  /** Calls a labelled gate that the compiler knew nothing certain about. */
  callGate(arm: Arm, step: number, core: Noun, call: number, used: number): Noun | undefined {
    let answer: Answer;
    try {
      answer = this.runtime.jets.offer(arm, core, call, this.clock.steps);
    } catch {
      // The stepper meets the jet's error again, and has the stack to report it with.
      this.leave.returning(core);
      return this.leave.frame(Wait.Core, core, KICK, 0, call, step, arm);
    }
    if (answer === undefined) return arm.run(core, call, used + GATE_STACK);
    return answer instanceof Detour ? this.follow(answer, arm, step, core, call, used + GATE_STACK) : answer;
  }

  /** Takes a jet's detours until it has a product, or hands the call back. */
  follow(first: Detour, arm: Arm, step: number, core: Noun, call: number, used: number): Noun | undefined {
    const { jets, dashboard } = this.runtime;
    const { repeat } = dashboard.at(first.owner).caller!;
    let answer: Answer = repeat ? this.takeAll(first, repeat, used) : first;
    while (answer instanceof Detour) {
      const { wait, owner, state }: Detour = answer;
      const product = repeat ? undefined : this.take(answer.subject, answer.formula, used);
      if (product !== undefined) answer = jets.proceed(wait, owner, core, state, product, step);
      else if (wait === Wait.Virtual && this.spill.isCrashing)
        answer = jets.proceed(wait, owner, core, state, this.catchCrash(call), step, true);
      else return this.leave.frame(wait, core, arm.formula, holdJetState(answer), call, step, arm);
    }
    return answer ?? arm.run(core, call, used);
  }

  /** Gives the tone of a crash inside `call`, whose own callers can then stay on the native stack. */
  private catchCrash(call: number): Noun {
    const { clock } = this;
    const inside = new Registers(0, 0);
    inside.steps = clock.steps;
    inside.calls = clock.calls;
    this.spill.into(inside);
    // The crash is a step too.
    clock.steps = inside.steps + 1;
    clock.calls = inside.calls;
    const framed: Frame[] = [];
    innermostVirtual(inside.frame, framed);
    this.runtime.probe?.leave(call + 1, clock.steps);
    this.runtime.spots?.leave(call + 1, clock.steps, undefined);
    return crashTone(framed);
  }

  /** A detour that this gives is one that has left. */
  private takeAll({ state, owner }: Detour, repeat: Repeat, used: number): Answer {
    try {
      const answer = repeat(state, this, used + GATE_STACK);
      if (answer instanceof Detour) answer.owner = owner;
      return answer;
    } catch (error) {
      return handedBack(error);
    }
  }

  slam(gate: Cell, used: number): Noun | undefined {
    return this.take(gate, KICK, used);
  }

  private take(subject: Noun, formula: Noun, used: number): Noun | undefined {
    const { clock } = this;
    const call = clock.calls++;
    const isKick =
      isCell(formula) && (formula === KICK || formula === KICK_UNJETTED) && isCell(subject) && isCell(subject.head);
    const product =
      isKick && clock.steps < clock.stop && used <= STACK_BUDGET
        ? this.kick(formula, subject, call, used)
        : isCell(formula)
          ? this.unitFor(formula).run(subject, call, used)
          : this.leave.before(formula, subject, call, undefined, true);
    if (product !== undefined) this.runtime.probe?.leave(call, clock.steps);
    return product;
  }

  private unitFor(formula: Cell): Unit {
    const place = mug(formula) & (this.asked.length - 1);
    const known = this.asked[place];
    if (known !== undefined && equal(known.formula, formula)) return known;
    this.asked[place] = this.runtime.tier.piece(formula, undefined, true);
    return this.asked[place];
  }

  private kick(formula: Cell, subject: Cell, call: number, used: number): Noun | undefined {
    const { clock } = this;
    const { arms, probe } = this.runtime;
    const step = clock.steps;
    // Each step of a kick is a call too.
    const taken = formula === KICK ? 2 : 3;
    clock.calls = call + taken;
    clock.steps = step + taken;
    const arm = arms.of(subject.head as Cell, subject, formula === KICK ? 2 : 0);
    const isOffered = formula === KICK && (probe === undefined ? arm.jetted : arm.newest !== undefined);
    return isOffered ? this.callGate(arm, step, subject, call, used) : arm.run(subject, call, used);
  }
}
