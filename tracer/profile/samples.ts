import type { Context } from "./tallies.js";

export interface RawSample {
  context: Context;
  steps: number;
  ms: number;
  hits: number;
}

const MOST_SAMPLES = 30_000;

/** The run in order. As it grows, neighbours are joined, and fewer new ones are kept. */
export class SampleLog {
  all: RawSample[] = [];
  hits = 0;
  /** Time that goes to the next sample kept. */
  pendingMs = 0.0;
  private last = { steps: 0, hits: 0 };
  private stride = 1;
  private skipped = 0;

  add(context: Context, steps: number, ms: number, always = false): void {
    this.pendingMs += ms;
    if (!always && ++this.skipped < this.stride) return;
    const { last, hits } = this;
    this.all.push({ context, steps: steps - last.steps, ms: this.pendingMs, hits: hits - last.hits });
    this.pendingMs = this.skipped = 0;
    this.last = { steps, hits };
    if (this.all.length < MOST_SAMPLES) return;
    this.stride *= 2;
    this.all = this.all.flatMap(({ context, steps, ms, hits }, index, all) => {
      const before = all[index - 1]!;
      return index % 2 ? { context, steps: steps + before.steps, ms: ms + before.ms, hits: hits + before.hits } : [];
    });
  }
}
