import { hoonStack } from "../../core/hints/stack.js";
import type { Runtime } from "../../core/runtime.js";
import { Machine } from "../../core/runtime.js";
import { type Host, HostCrash } from "../../hoon/kernel.js";
import { type DriveOptions, drive } from "./drive.js";

/** Runs a kernel's own code, watched for memory and interruption like any other run. */
export function hostOn(runtime: Runtime, options: DriveOptions = {}): Host {
  return {
    runtime,
    async evaluate(subject, formula) {
      const machine = new Machine(subject, formula, runtime);
      runtime.lastScry = -1;
      const { limit } = await drive(machine, options);
      if (limit) throw limit;
      if (machine.crash)
        throw new HostCrash(machine.crash.message ?? machine.crash.reason, hoonStack(machine.frame, runtime));
      return machine.product!;
    },
  };
}
