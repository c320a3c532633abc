import type { JetProbe } from "../../core/jets/probe.js";
import type { Registration } from "../../core/jets/registration.js";
import type { Arm } from "../../core/machine/arm.js";
import type { MissReason } from "../../core/machine/hooks.js";
import type { Noun } from "../../core/noun/noun.js";
import type { Names, Site } from "../replay/names.js";
import { type Callee, type Context, ContextTree } from "./context-tree.js";

export interface Misses {
  count: number;
  /** The step just after the first. */
  firstAt: number;
}

export interface RawSample {
  context: Context;
  steps: number;
  ms: number;
  hits: number;
}

const MOST_SAMPLES = 30_000;
const LONGEST_INTERVAL = 16_384;
const MOST_SPAN_LABELS = 10_000;
/** A jet that takes this long gets a sample of its own. */
const NOTABLE_MS = 0.05;
const FIRST_SPAN_ID = 2 ** 28;

/**
 * Counts steps exactly, at every change of arm. The clock is too slow to read that often: it is read
 * every so many steps, and the time since goes to the arm then running. Jets take no steps, and are timed.
 */
export class Profiler implements JetProbe {
  readonly tree = new ContextTree();
  readonly misses = new Map<Registration, Map<MissReason, Misses>>();
  readonly memos = new Map<Context, { hits: number; lookups: number }>();
  samples: RawSample[] = [];
  private readonly siteFinders: (((core: Noun) => Arm | Site) | null)[] = [];
  private current = this.tree.root;
  private call = -1;
  private readonly outerContexts: Context[] = [];
  private readonly outerCalls: number[] = [];
  private counted = 0;
  private hits = 0;
  private nextSample = 0;
  private seed = 1;
  private readonly spans = new Map<string, Callee>();
  private readonly clock = { read: 0.5, pendingMs: 0.5, cost: 0.5 };
  private sampled = { steps: 0, hits: 0, stride: 1, skipped: 0 };

  constructor(private readonly names?: Names) {
    this.clock.pendingMs = 0;
    const startedAt = performance.now();
    for (let reads = 0; reads < 2000; reads++) this.clock.read = performance.now();
    this.clock.cost = Math.min((this.clock.read - startedAt) / 2000, 0.00005);
  }

  /** Call just before the run starts, and after any pause in it. */
  resume(): void {
    this.clock.read = performance.now();
  }

  private addSample(context: Context, steps: number, ms: number, always = false): void {
    const { sampled, clock } = this;
    clock.pendingMs += ms;
    if (!always && ++sampled.skipped < sampled.stride) return;
    this.samples.push({ context, steps: steps - sampled.steps, ms: clock.pendingMs, hits: this.hits - sampled.hits });
    clock.pendingMs = 0;
    this.sampled = { steps, hits: this.hits, stride: sampled.stride, skipped: 0 };
    if (this.samples.length < MOST_SAMPLES) return;
    this.sampled.stride *= 2;
    this.samples = this.samples.flatMap((sample, index, all) => {
      const before = all[index - 1]!;
      return index % 2
        ? [
            {
              ...sample,
              steps: sample.steps + before.steps,
              ms: sample.ms + before.ms,
              hits: sample.hits + before.hits,
            },
          ]
        : [];
    });
  }

  private sample(steps: number, always = false): void {
    const now = performance.now();
    const ms = Math.max(0, now - this.clock.read);
    this.current.ms += ms;
    this.addSample(this.current, steps, ms, always);
    // A fixed interval could fall in step with a loop, and always land on the same arm.
    this.seed = (Math.imul(this.seed, 1103515245) + 12345) & 0x3fffffff;
    this.nextSample = steps + ((Math.min(steps / 2048, LONGEST_INTERVAL) * (this.seed / 2 ** 29)) | 0);
    this.resume();
  }

  private count(steps: number): void {
    this.current.steps += steps - this.counted;
    this.counted = steps;
    if (steps >= this.nextSample) this.sample(steps);
  }

  private child(callee: Callee, byTailCall: boolean): Context {
    const { current } = this;
    const key = callee.id * 2 + (byTailCall ? 1 : 0);
    return current.key1 === key
      ? current.next1
      : current.key2 === key
        ? current.next2
        : this.tree.follow(current, callee, byTailCall);
  }

  private push(callee: Callee, call: number, steps: number): void {
    this.count(steps);
    const isTailCall = call === this.call;
    const context = this.child(callee, isTailCall);
    if (!isTailCall) {
      this.outerContexts.push(this.current);
      this.outerCalls.push(this.call);
      this.call = call;
    }
    if (context.calls++ === 0) context.firstAt = steps;
    if (context.depth > this.current.depth || context.isFolded) context.enteredAt = steps;
    this.current = context;
  }

  enter(arm: Arm, call: number, steps: number, core: Noun): void {
    if (arm.builder) return;
    if (this.names === undefined) return this.push(arm, call, steps);
    let find = this.siteFinders[arm.id];
    if (find === undefined) {
      const startedAt = performance.now();
      find = this.siteFinders[arm.id] = this.names.siteFinder(arm) ?? null;
      this.overhead(performance.now() - startedAt);
    }
    this.push(find === null ? arm : find(core), call, steps);
  }

  again(): void {
    this.current.calls++;
  }

  leave(call: number, steps: number): void {
    if (this.call < call) return;
    this.count(steps);
    do {
      const outer = this.outerContexts.pop()!;
      for (let context = this.current; context.depth > outer.depth; context = context.parent!) {
        if (steps - context.enteredAt <= context.longest) continue;
        context.longest = steps - context.enteredAt;
        context.longestAt = context.enteredAt;
      }
      this.current = outer;
      this.call = this.outerCalls.pop()!;
    } while (this.call >= call);
  }

  now(): number {
    return performance.now();
  }

  hit(registration: Registration, steps: number, startedAt: number): void {
    const context = this.child(registration, false);
    if (context.calls++ === 0) context.firstAt = steps;
    this.hits++;
    if (startedAt === 0) context.untimed++;
    else this.timeHit(context, steps, startedAt);
  }

  private timeHit(context: Context, steps: number, startedAt: number): void {
    const { clock } = this;
    const took = performance.now() - startedAt;
    context.ms += Math.max(0, took - clock.cost);
    clock.read += took + clock.cost;
    if (took < NOTABLE_MS) clock.pendingMs += Math.max(0, took - clock.cost);
    else this.addSample(context, steps, took);
  }

  enterJet(registration: Registration, call: number, steps: number): void {
    this.hits++;
    this.push(registration, call, steps);
  }

  miss(registration: Registration, reason: MissReason, steps: number): void {
    const reasons = this.misses.get(registration) ?? this.misses.set(registration, new Map()).get(registration)!;
    const misses = reasons.get(reason);
    if (misses) misses.count++;
    else reasons.set(reason, { count: 1, firstAt: steps });
  }

  span(text: string, call: number, steps: number): void {
    const label = this.spans.size < MOST_SPAN_LABELS || this.spans.has(text) ? text : "(other labels)";
    if (!this.spans.has(label)) this.spans.set(label, { id: FIRST_SPAN_ID + this.spans.size, span: label });
    this.nextSample = 0;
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
    this.nextSample = Number.MAX_SAFE_INTEGER;
    this.count(steps);
    this.sample(steps, true);
    this.leave(0, steps);
  }
}

/** What one counted call adds to the time of a run, in milliseconds. */
export function measureCallOverhead(): number {
  const profiler = new Profiler();
  const arm = { id: 1, builder: false } as Arm;
  const CALLS = 20_000;
  let least = Number.POSITIVE_INFINITY;
  for (let round = 0, steps = 2 ** 26; round < 12; round++) {
    const startedAt = performance.now();
    for (let call = 0; call < CALLS; call++, steps += 20) {
      profiler.enter(arm, call, steps, 0);
      profiler.leave(call, steps + 10);
    }
    least = Math.min(least, (performance.now() - startedAt) / CALLS);
  }
  return least;
}
