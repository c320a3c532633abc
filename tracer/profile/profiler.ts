import { inert } from "../../core/format.js";
import { clueLabel } from "../../core/hints/effects.js";
import type { JetProbe, Tally } from "../../core/jets/probe.js";
import type { Registration } from "../../core/jets/registration.js";
import type { Arm } from "../../core/machine/arm.js";
import type { MissReason } from "../../core/machine/hooks.js";
import { BOUT } from "../../core/machine/tags.js";
import { cordText } from "../../core/noun/atom.js";
import type { Noun } from "../../core/noun/noun.js";
import { type Atom, isAtom } from "../../core/noun/noun.js";
import { workDone } from "../../core/watchdog.js";
import type { Names, Site } from "../replay/names.js";
import { ContextTree } from "./context-tree.js";
import { Lines } from "./lines.js";
import { SampleLog } from "./samples.js";
import { armOf, type Callee, type Context, JETS_TALLIED, JetUse, type LineTally } from "./tallies.js";

export interface Misses {
  count: number;
  /** The step just after the first. */
  firstAt: number;
}

const LONGEST_INTERVAL = 65_536;
const MOST_SPAN_LABELS = 10_000;
/** A jet that takes this long gets a sample of its own. */
const NOTABLE_MS = 0.05;
const FIRST_SPAN_ID = 2 ** 28;
const FIRST_COMPILER_ID = FIRST_SPAN_ID + 2 * MOST_SPAN_LABELS;
const MOST_RECURSION_DRAWN = 50_000;
const SUBJECTS_KEPT = 256;
/** The parser, the compiler and the printer, which vase mode calls. None of them runs the user's code. */
const COMPILER_ARMS = /:(ut|ap|ax|us|vast)$|^\+(ream|rain|vast|vang)$/;
const IN_COMPILER = Symbol("in the compiler");

/**
 * Counts steps exactly, at every change of arm. The clock is too slow to read that often: it is read
 * every so many steps, and the time since goes to the arm then running. Jets take no steps, and are timed.
 */
export class Profiler implements JetProbe {
  readonly tree = new ContextTree();
  readonly misses = new Map<Registration, Map<MissReason, Misses>>();
  readonly memos = new Map<Context, { hits: number; lookups: number }>();
  readonly samples = new SampleLog();
  readonly lines: Lines;
  /** For each arm, the subjects of its first calls. */
  readonly subjects = new Map<Callee, Noun[]>();
  /** What stands for the kernel's compiler, on each line that has called it. */
  readonly compilers = new Map<LineTally, Callee>();
  /** By an arm's id: how to tell its core, where its name depends on that. */
  private readonly siteFinders: (((core: Noun) => Arm | Site) | typeof IN_COMPILER | null)[] = [];
  protected current = this.tree.root;
  readonly tally: Tally = { hits: this.current.tally, total: 0, call: -1, flatArm: undefined, nextSample: 0, calls: 0 };
  private readonly tallied: Registration[] = [];
  /** How much of the two stacks below is in use. Popping would make V8 resize them. */
  private open = 0;
  /** The call in which the user's code turned to the compiler, until it ends. */
  private compilerCall = -1;
  private readonly outerContexts: Context[] = [];
  private readonly outerCalls: number[] = [];
  private counted = 0;
  private seed = 1;
  private readonly spans = new Map<string, Callee>();
  private readonly clock = { read: 0.5, cost: 0.5, work: 0.5 };

  constructor(
    private readonly names?: Names,
    private readonly foldsCompiler = false,
  ) {
    this.lines = new Lines(this, (spot) => !names?.program.hoon || names.source(spot) !== undefined);
    const startedAt = performance.now();
    for (let reads = 0; reads < 2000; reads++) this.clock.read = performance.now();
    this.clock.cost = Math.min((this.clock.read - startedAt) / 2000, 0.00005);
  }

  /** Call just before the run starts, and after any pause in it. */
  resume(): void {
    this.clock.read = performance.now();
  }

  private sample(steps: number, always = false): void {
    const ms = Math.max(0, performance.now() - this.clock.read);
    this.current.ms += ms;
    this.lines.current.ms += ms;
    this.samples.hits += this.tally.total;
    this.tally.total = 0;
    this.samples.add(this.current, steps, ms, always);
    // A fixed interval could fall in step with a loop, and always land on the same arm.
    this.seed = (Math.imul(this.seed, 1103515245) + 12345) & 0x3fffffff;
    this.tally.nextSample = steps + ((Math.min(steps / 512, LONGEST_INTERVAL) * (this.seed / 2 ** 29)) | 0);
    this.resume();
  }

  count(steps: number): void {
    const taken = steps - this.counted;
    this.current.steps += taken;
    this.lines.current.steps += taken;
    this.counted = steps;
    if (steps >= this.tally.nextSample) this.sample(steps);
  }

  private meet(context: Context, steps: number): void {
    const { callee } = context;
    context.firstAt = steps;
    context.line = this.lines.current;
    if (!armOf(callee) || context.isLoop) return;
    context.subjects = this.subjects.get(callee) ?? [];
    this.subjects.set(callee, context.subjects);
  }

  private push(callee: Callee, call: number, steps: number, subject: Noun = 0): void {
    this.count(steps);
    this.takeTally();
    const isTailCall = call === this.tally.call;
    const context = this.tree.follow(this.current, callee, isTailCall);
    if (!isTailCall) {
      this.outerContexts[this.open] = this.current;
      this.outerCalls[this.open++] = this.tally.call;
      this.tally.call = call;
    }
    if (context.calls++ < SUBJECTS_KEPT) {
      if (context.firstAt < 0) this.meet(context, steps);
      if (subject !== 0 && context.subjects && context.subjects.length < SUBJECTS_KEPT) context.subjects.push(subject);
    }
    if (context.depth > this.current.depth || context.isFolded) context.enteredAt = steps;
    this.current = context;
    this.tally.hits = context.tally;
  }

  private classify(arm: Arm, core: Noun): Profiler["siteFinders"][number] {
    const { names } = this;
    if (!names?.program.hoon) return null;
    const startedAt = performance.now();
    const find = names.siteFinder(arm) ?? null;
    const isCompiler = this.foldsCompiler && COMPILER_ARMS.test(names.inLibrary(find?.(core) ?? arm) ?? "");
    this.overhead(performance.now() - startedAt);
    return isCompiler ? IN_COMPILER : find;
  }

  private enterCompiler(arm: Arm, call: number, steps: number): void {
    const line = this.lines.current;
    if (line.spot === undefined) return this.push(arm, call, steps);
    if (!this.compilers.has(line))
      this.compilers.set(line, {
        id: FIRST_COMPILER_ID + this.compilers.size,
        note: `compiler, for ${this.names!.place(line.spot)}`,
      });
    this.push(this.compilers.get(line)!, call, steps);
    this.compilerCall = call;
  }

  enter(arm: Arm, call: number, steps: number, core: Noun): void {
    const { current } = this;
    if (current.callee === arm && current.isFlat) {
      current.calls++;
      this.tally.flatArm = arm;
      if (steps >= this.tally.nextSample) this.count(steps);
    } else this.enterAnother(arm, call, steps, core);
  }

  /** Call before the stack changes. The compiler's own calls are not the user's to count. */
  private takeTally(): void {
    if (this.compilerCall < 0) this.current.calls += this.tally.calls;
    this.tally.calls = 0;
    this.tally.flatArm = undefined;
  }

  private enterAnother(arm: Arm, call: number, steps: number, core: Noun): void {
    if (arm.builder || this.compilerCall >= 0) return;
    const { current } = this;
    if (current.callee === arm && current.calls > MOST_RECURSION_DRAWN) this.tree.flatten(arm);
    let find = this.siteFinders[arm.id];
    if (find === undefined) find = this.siteFinders[arm.id] = this.classify(arm, core);
    if (find === IN_COMPILER) this.enterCompiler(arm, call, steps);
    else this.push(find === null ? arm : find(core), call, steps, core);
  }

  needsCore(arm: Arm): boolean {
    return this.siteFinders[arm.id] !== null || (this.subjects.get(arm)?.length ?? 0) < SUBJECTS_KEPT / 2;
  }

  leave(call: number, steps: number): void {
    if (this.tally.call >= call) this.close(call, steps);
  }

  private close(call: number, steps: number): void {
    this.count(steps);
    this.takeTally();
    this.compilerCall = -1;
    do {
      const outer = this.outerContexts[--this.open]!;
      for (let context = this.current; context.depth > outer.depth; context = context.parent!) {
        if (steps - context.enteredAt <= context.longest) continue;
        context.longest = steps - context.enteredAt;
        context.longestAt = context.enteredAt;
      }
      this.current = outer;
      this.tally.call = this.outerCalls[this.open]!;
    } while (this.tally.call >= call);
    this.tally.hits = this.current.tally;
  }

  placeInTally(registration: Registration): number | undefined {
    if (!this.tallied.includes(registration) && this.tallied.length < JETS_TALLIED) this.tallied.push(registration);
    return this.tallied.includes(registration) ? this.tallied.indexOf(registration) : undefined;
  }

  start(isQuick?: boolean): number {
    if (isQuick || this.compilerCall >= 0) return 0;
    this.clock.work = workDone();
    return performance.now();
  }

  hit(registration: Registration, steps: number, startedAt: number): void {
    const context = this.tree.follow(this.current, registration, false);
    if (context.calls++ === 0) this.meet(context, steps);
    this.samples.hits++;
    if (startedAt === 0) context.untimed++;
    else this.timeHit(context, steps, startedAt);
  }

  protected timeHit(context: Context, steps: number, startedAt: number): void {
    const { clock, samples } = this;
    const took = performance.now() - startedAt;
    const ms = Math.max(0, took - clock.cost);
    const line = this.lines.current;
    if (context.use?.line !== line) {
      context.use = line.jets.get(context) ?? new JetUse(context, line);
      line.jets.set(context, context.use);
    }
    context.use.add(ms, workDone() - clock.work, steps);
    context.ms += ms;
    clock.read += took + clock.cost;
    if (took < NOTABLE_MS) samples.pendingMs += ms;
    else samples.add(context, steps, took);
  }

  enterJet(registration: Registration, call: number, steps: number): void {
    if (this.compilerCall >= 0) return this.hit(registration, steps, 0);
    this.samples.hits++;
    this.push(registration, call, steps);
  }

  miss(registration: Registration, reason: MissReason, steps: number): void {
    const reasons = this.misses.get(registration) ?? this.misses.set(registration, new Map()).get(registration)!;
    const misses = reasons.get(reason);
    if (misses) misses.count++;
    else reasons.set(reason, { count: 1, firstAt: steps });
  }

  span(tag: Atom, clue: Noun | undefined, call: number, steps: number): void {
    const kind = tag === BOUT ? "bout" : "spin";
    const text = tag === BOUT ? clueLabel(clue) : isAtom(clue) ? inert(cordText(clue)) : "";
    const span = this.spans.size < MOST_SPAN_LABELS || this.spans.has(kind + text) ? text : "(other labels)";
    const label = kind + span;
    if (this.compilerCall >= 0) return;
    if (!this.spans.has(label)) this.spans.set(label, { id: FIRST_SPAN_ID + this.spans.size, span, kind });
    this.tally.nextSample = 0;
    this.push(this.spans.get(label)!, call, steps);
  }

  memo(hit: boolean): void {
    const counts =
      this.memos.get(this.current) ?? this.memos.set(this.current, { hits: 0, lookups: 0 }).get(this.current)!;
    counts.lookups++;
    if (hit) counts.hits++;
  }

  overhead(ms: number): void {
    this.clock.read += ms;
  }

  /** Closes whatever is open, however the run ended. */
  finish(steps: number): void {
    this.tally.nextSample = Number.MAX_SAFE_INTEGER;
    this.count(steps);
    this.sample(steps, true);
    this.takeTally();
    this.leave(0, steps);
    for (const context of [...this.tree.all]) {
      for (const [place, registration] of this.tallied.entries()) {
        if (context.tally[place]! <= 1) continue;
        const jet = this.tree.follow(context, registration, false);
        jet.calls += context.tally[place]! - 1;
        jet.untimed += context.tally[place]! - 1;
      }
    }
  }
}

/** What one counted call adds to the time of a run, in milliseconds. A real arm keeps V8's optimised code in use. */
export function measureCallOverhead(arm: Arm): number {
  const profiler = new Profiler();
  const CALLS = 5000;
  let least = Number.POSITIVE_INFINITY;
  for (let round = 0, steps = 2 ** 26; round < 6; round++) {
    const startedAt = performance.now();
    for (let call = 0; call < CALLS; call++, steps += 20) {
      profiler.enter(arm, call, steps, 0);
      profiler.leave(call, steps + 10);
    }
    least = Math.min(least, (performance.now() - startedAt) / CALLS);
  }
  return least;
}
