/** Input that cannot be used. The message names the place, the cause and the way out. */
export class InputError extends Error {
  override name = "InputError";
}

export type LimitKind = "steps" | "time" | "memory" | "depth" | "size" | "jinx" | "interrupt";

/** A limit was reached. Unlike a crash, it passes through virtualisation. */
export class LimitError extends Error {
  override name = "LimitError";

  constructor(
    readonly kind: LimitKind,
    message: string,
  ) {
    super(message);
  }
}

/** Runs `action`, and puts `place` in front of any input error that it raises. */
export function within<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${place}:${/^\d+:/.test(error.message) ? "" : " "}${error.message}`);
  }
}

/** Refuses input, where an expression is wanted. */
export function refuse(message: string): never {
  throw new InputError(message);
}
