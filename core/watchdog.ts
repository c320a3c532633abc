import { LimitError } from "./errors.js";

/** V8 holds no bigint of more than 2^30 bits. */
export const LARGEST_ATOM_BYTES = 2 ** 27 - 8;

/**
 * Limits on work that takes no steps, such as a jet or a parser building a huge noun.
 * They are process-wide, as the heap is. A host sets `check` to throw a LimitError.
 */
export const watchdog = { maxAtomBytes: LARGEST_ATOM_BYTES, check: (): void => {} };

const WORK_BETWEEN_CHECKS = 1 << 18;
let workLeft = WORK_BETWEEN_CHECKS;
let workBefore = 0;

/** Accounts for work in units of about one cell. */
export function charge(work: number): void {
  workLeft -= work;
  if (workLeft > 0) return;
  workBefore += WORK_BETWEEN_CHECKS - workLeft;
  workLeft = WORK_BETWEEN_CHECKS;
  watchdog.check();
}

/** All that has been charged. Unlike time, it is the same on every run. */
export const workDone = (): number => workBefore + WORK_BETWEEN_CHECKS - workLeft;

/** Refuses an atom before it is allocated. */
export function reserveBits(bits: number): void {
  if (bits / 8 > watchdog.maxAtomBytes) {
    const wayOut = watchdog.maxAtomBytes < LARGEST_ATOM_BYTES ? "raise --max-atom" : "--max-atom goes no higher";
    throw new LimitError("size", `an atom would pass the limit of ${watchdog.maxAtomBytes} bytes; ${wayOut}`);
  }
  if (bits > 4096) charge(bits >>> 7);
}

/** Gives an action about this much work that takes no steps, on top of the limits already in force. */
export function withinBudget<Result>(work: number, action: () => Result): Result {
  const { check, maxAtomBytes } = watchdog;
  let checksLeft = 2 + work / WORK_BETWEEN_CHECKS;
  watchdog.maxAtomBytes = Math.min(maxAtomBytes, Math.max(2 ** 20, work));
  watchdog.check = () => {
    check();
    if (--checksLeft < 0) throw new LimitError("size", "the budget is used up");
  };
  try {
    return action();
  } finally {
    Object.assign(watchdog, { check, maxAtomBytes });
  }
}

/** For work that nothing can stop once it has begun. A budget that it would pass refuses it now. */
export function chargeAhead(work: number): void {
  for (let left = work; left > 0; left -= WORK_BETWEEN_CHECKS) charge(Math.min(left, WORK_BETWEEN_CHECKS));
}
