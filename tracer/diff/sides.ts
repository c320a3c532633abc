import { readSpot } from "../../core/hints/spot.js";
import type { Hooks } from "../../core/machine/hooks.js";
import { SPOT } from "../../core/machine/tags.js";
import { mug } from "../../core/noun/mug.js";
import { isCell, type Noun } from "../../core/noun/noun.js";
import { CallTree } from "../../traces/call-tree.js";
import { fingerprint, HINT_OPCODE } from "../../traces/events.js";
import { readLog } from "../../traces/formats/log-reader.js";
import type { Trace } from "../../traces/store/trace.js";
import { playTrace } from "../replay/playback.js";
import type { Task } from "../replay/task.js";
import type { Session } from "../session/session.js";

export async function treeOfLog(
  name: string,
  bytes?: Uint8Array,
  progress?: (bytes: number) => void,
): Promise<CallTree> {
  const tree = new CallTree(name);
  const { isCut, warnings } = await readLog(name, tree, bytes, progress);
  tree.warnings.push(...warnings);
  return tree.finish(isCut);
}

export function* treeOfTrace(trace: Trace, name: string): Task<CallTree> {
  const tree = new CallTree(name);
  yield* playTrace(trace, tree);
  if (trace.summary.outcome === "crash") tree.note(0, 0, "CRASH");
  return tree.finish(trace.summary.outcome === "limit");
}

const MOST_CELLS_COMPARED = 5000;
const MOST_CELLS_IN_PRODUCT = 5_000_000;
const NOT_COMPARED = 1;
const STRETCH = 200_000;

/** A fingerprint that is the same under any kernel. A noun that holds part of the kernel has a fixed one. */
function portable(noun: Noun, kernelBatteries: Set<number>, most: number): number {
  const waiting = [noun];
  for (let looked = 0; waiting.length > 0; looked++) {
    const part = waiting.pop();
    if (looked > most * 2 || (isCell(part) && kernelBatteries.has(mug(part)))) return NOT_COMPARED;
    if (isCell(part)) waiting.push(part.tail, part.head);
  }
  return fingerprint(noun);
}

/**
 * Under two kernels no subject is the same. So the calls compared are the expressions of the user's
 * source, each known by its spot.
 */
export function* treeOfExpressions({ replay, names, summary }: Session, name: string): Task<CallTree> {
  const tree = new CallTree(name);
  const open: { call: number; depth: number }[] = [];
  const batteries = new Set(
    replay.runtime.dashboard.registrations.flatMap(({ isRoot, arm }) => (isRoot ? [] : mug(arm.formula))),
  );
  let entering: Noun | undefined = 0;
  const hooks: Hooks = {
    hint(_call, _depth, tag, clue) {
      if (tag === SPOT && names.source(readSpot(clue))) entering = clue;
    },
    enter(call, depth) {
      if (entering === undefined) return;
      while (open.length > 0 && open.at(-1)!.depth >= depth) open.pop();
      tree.enter(call, open.push({ call, depth }) - 1, HINT_OPCODE, fingerprint(entering));
      entering = undefined;
    },
    exit(call, depth, product) {
      while (open.length > 0 && open.at(-1)!.depth > depth) open.pop();
      if (open.at(-1)?.call !== call) return;
      open.pop();
      tree.exit(
        call,
        open.length,
        portable(product, batteries, depth === 0 ? MOST_CELLS_IN_PRODUCT : MOST_CELLS_COMPARED),
      );
    },
  };
  for (let step = 0; step < replay.end; step += STRETCH) {
    replay.watch(step, step + STRETCH, () => hooks);
    yield step;
  }
  if (summary.outcome === "crash") tree.note(0, 0, "CRASH");
  return tree.finish(summary.outcome === "limit");
}
