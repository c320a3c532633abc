import { LimitError } from "../core/errors.js";
import type { Spot } from "../core/hints/spot.js";
import type { Frame } from "../core/machine/frame.js";
import { KICK } from "../core/machine/frame.js";
import type { Noun } from "../core/noun/noun.js";
import { tuple } from "../core/noun/noun.js";
import type { Runtime } from "../core/runtime.js";
import { withSample } from "./toolkit.js";

/** Nock that the host ran for us has crashed. */
export class HostCrash extends Error {
  constructor(
    reason: string,
    readonly trace: string[],
    readonly frame?: Frame,
  ) {
    super(reason);
  }
}

/** Nock that the host ran for us has reached a limit. */
export class HostStopped extends LimitError {
  constructor(
    limit: LimitError,
    /** The expressions that were being run or compiled, innermost first. */
    readonly spots: Iterable<Spot>,
  ) {
    super(limit.kind, limit.message);
  }
}

/** Runs a kernel's code, all on one runtime. It throws HostCrash or HostStopped. */
export interface Host {
  runtime: Runtime;
  /** Runs the kernel's own code, on so many bytes of source. */
  evaluate(subject: Noun, formula: Noun, sourceBytes?: number): Promise<Noun>;
  /** Runs the user's code, under the user's flags. */
  run(subject: Noun, formula: Noun): Promise<Noun>;
}

export const slam = (host: Host, gate: Noun, sample: Noun): Promise<Noun> =>
  host.evaluate(withSample(gate, sample), KICK);

export const pull = (host: Host, core: Noun, axis: Noun): Promise<Noun> => host.evaluate(core, tuple(9, axis, 0, 1));
