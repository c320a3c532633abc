import { breathe } from "../record/drive.js";

/** Work that may be long. It yields the step that it has reached, so that it can be watched and abandoned. */
export type Task<Result> = Generator<number, Result, void>;

export function finish<Result>(task: Task<Result>): Result {
  for (;;) {
    const next = task.next();
    if (next.done) return next.value;
  }
}

const TURN_MS = 15;

/** Runs a task in short turns. `proceed` is asked between them; if it says no, the result is undefined. */
export async function inTurns<Result>(
  task: Task<Result>,
  proceed: (step: number) => boolean,
): Promise<Result | undefined> {
  for (let turnEnds = performance.now() + TURN_MS; ; ) {
    const next = task.next();
    if (next.done) return next.value;
    if (performance.now() < turnEnds) continue;
    await breathe();
    if (!proceed(next.value)) return undefined;
    turnEnds = performance.now() + TURN_MS;
  }
}
