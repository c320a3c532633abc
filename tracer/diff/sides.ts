import { readSpot } from "../../core/hints/spot.js";
import { SPOT } from "../../core/hints/tags.js";
import type { Hooks } from "../../core/machine/hooks.js";
import { isCell, type Noun } from "../../core/noun/noun.js";
import { CallTree } from "../../traces/call-tree.js";
import { fingerprint } from "../../traces/events.js";
import { readLog } from "../../traces/formats/log-reader.js";
import type { Trace } from "../../traces/store/trace.js";
import { playTrace } from "../playback.js";
import type { Session } from "../session/session.js";
import type { Task } from "../task.js";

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

/** A core holds its kernel, and so is larger than this. */
const MOST_CELLS_COMPARED = 5000;
const HINT = 11;
const STRETCH = 200_000;

/** A fingerprint that is the same under any kernel: a noun that may hold a core has a fixed one. */
function portable(noun: Noun, most = MOST_CELLS_COMPARED): number {
  const waiting = [noun];
  for (let cells = 0; waiting.length > 0; cells++) {
    if (cells > most * 2) return 1;
    const part = waiting.pop();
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
  let entering: Noun | undefined = 0;
  const hooks: Hooks = {
    hint(_call, _depth, tag, clue) {
      if (tag === SPOT && names.source(readSpot(clue))) entering = clue;
    },
    enter(call, depth) {
      if (entering === undefined) return;
      while (open.length > 0 && open.at(-1)!.depth >= depth) open.pop();
      tree.enter(call, open.push({ call, depth }) - 1, HINT, fingerprint(entering));
      entering = undefined;
    },
    exit(call, depth, product) {
      while (open.length > 0 && open.at(-1)!.depth > depth) open.pop();
      if (open.at(-1)?.call !== call) return;
      open.pop();
      tree.exit(call, open.length, portable(product, depth === 0 ? 5_000_000 : undefined));
    },
  };
  for (let step = 0; step < replay.end; step += STRETCH) {
    replay.watch(step, step + STRETCH, () => hooks);
    yield step;
  }
  if (summary.outcome === "crash") tree.note(0, 0, "CRASH");
  return tree.finish(summary.outcome === "limit");
}
