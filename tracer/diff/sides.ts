import { CallTree } from "../../traces/call-tree.js";
import { readLog } from "../../traces/formats/log-reader.js";
import type { Trace } from "../../traces/store/trace.js";
import { playTrace } from "../replay/playback.js";
import type { Task } from "../replay/task.js";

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
