import { LimitError } from "../errors.js";
import { duration } from "../format.js";

export interface Timer {
  step: number;
  startedAt: number;
  /** For `%jinx`: the milliseconds allowed. */
  deadline?: number;
}

export function checkDeadlines(timers: readonly Timer[]): void {
  for (const { startedAt, deadline } of timers) {
    if (deadline === undefined || performance.now() - startedAt <= deadline) continue;
    throw new LimitError("jinx", `the body of a %jinx hint took longer than its ${duration(deadline)}`);
  }
}
