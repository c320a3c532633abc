import { InputError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { CURSOR_KEYS } from "../state.js";
import type { Store } from "../store.js";
import { clamp } from "../text.js";
import { askNumber } from "./command.js";

/** Another runtime's log has calls to move between, and nothing else. */
export function logKey(store: Store, key: string): void {
  const { logCall: call, content } = store.state;
  const tree = content.log!;
  const goToCall = (number: number) => {
    const logCall = tree.indexOf(number);
    if (logCall === undefined) throw new InputError(`the log has no call #${grouped(number)}`);
    store.set({ logCall });
  };
  if (key === "g") askNumber(store, "go to call", goToCall);
  const parent = tree.path(call).at(-2) ?? call;
  const previous = tree.path(Math.max(0, call - 1)).find((each) => each > parent) ?? parent;
  const moves: Record<string, number> = {
    s: call + 1,
    S: call - 1,
    n: tree.ends[call]!,
    N: previous,
    o: tree.ends[parent]!,
    O: parent,
    "<": 0,
    ">": tree.size,
  };
  store.set({ logCall: clamp(moves[key] ?? call + (CURSOR_KEYS[key] ?? 0), tree.size) });
}
