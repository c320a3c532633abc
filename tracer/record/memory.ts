import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { LimitError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";

const MB = 2 ** 20;
/** The rest of V8's heap is room to notice the limit and report it. */
export const USABLE_SHARE = 0.7;
const YOUNG_GENERATION = 48 * MB;

export const usableMemory = (): number => (getHeapStatistics().heap_size_limit - YOUNG_GENERATION) * USABLE_SHARE;

/** What can still be allocated before V8 aborts, at the least. */
export function freeMemory(): number {
  const { heap_size_limit, used_heap_size } = getHeapStatistics();
  return heap_size_limit - YOUNG_GENERATION - used_heap_size;
}

let collect: (() => void) | undefined;

/** Throws once the live heap is past a limit, well before V8 would abort. */
export class MemoryGuard {
  readonly limit: number;
  private collectAt: number;

  constructor(wanted = Number.POSITIVE_INFINITY) {
    this.limit = this.collectAt = Math.min(wanted, usableMemory());
  }

  check(): void {
    if (getHeapStatistics().used_heap_size < this.collectAt) return;
    setFlagsFromString("--expose-gc");
    collect ??= runInNewContext("gc") as () => void;
    collect();
    const live = getHeapStatistics().used_heap_size;
    // Near the limit, collecting at every check would leave no time for anything else.
    this.collectAt = Math.max(this.limit, live + this.limit / 10);
    if (live < this.limit * 0.95) return;
    this.collectAt = Number.POSITIVE_INFINITY;
    throw new LimitError(
      "memory",
      `more than ${grouped(Math.round(this.limit / MB))} MB of memory is in use; raise --max-memory`,
    );
  }
}
