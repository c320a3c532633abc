import type { Arm } from "../machine/arm.js";
import type { CompilerContext } from "./context.js";
import type { Writer } from "./writer.js";

/** The line with which an arm tells the probe that it has started, if the probe wants that. */
export function enterLines(
  { probe }: CompilerContext,
  out: Writer,
  arm: Arm,
  call: string,
  steps: string,
  core: () => string,
): string[] {
  if (!probe || arm.builder || probe.wants?.(arm) === false) return [];
  const self = out.constant(arm);
  const enter = `probe.enter(${self}, ${call}, ${steps}, ${probe.needsCore?.(arm) === false ? 0 : core()});`;
  if (!probe.tally || probe.hearsEveryCall) return [enter];
  const tally = out.constant(probe.tally);
  // No branch around the count: V8 would drop its optimised code when an arm turns flat and first takes it.
  const isFlat = `(${tally}.flatArm === ${self} ? 1 : 0) & (${steps} < ${tally}.nextSample ? 1 : 0)`;
  return [`{ const flat = ${isFlat}; ${tally}.calls += flat; if (flat === 0) ${enter} }`];
}

/** Tells the probe that a call has given its product. */
export function emitLeave({ probe }: CompilerContext, out: Writer, call: string): void {
  if (!probe || probe.wants) return;
  const isNeeded = probe.tally && !probe.hearsEveryCall ? `if (${out.constant(probe.tally)}.call >= ${call}) ` : "";
  out.line(`${isNeeded}probe.leave(${call}, ${out.count(out.scope.steps)});`);
}
