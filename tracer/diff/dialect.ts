import { type CallTree, Ending } from "../../traces/call-tree.js";
import { HINT_OPCODE } from "../../traces/events.js";

/** How many children a call has, by opcode, when its tail step is logged as the last of them. */
const CHILDREN_WITH_TAIL = new Map([
  [2, 3],
  [6, 2],
  [7, 2],
  [8, 2],
  [9, 2],
]);

export interface Dialect {
  opcodes: Set<number>;
  /** Tail steps are logged as calls. */
  countsTails: boolean;
}

/** A log that has slots or constants is not filtered by opcode: it may just have stopped before using the rest. */
const isFiltered = (opcodes: Set<number>): boolean => !opcodes.has(0) && !opcodes.has(1);

function nthChild(tree: CallTree, index: number, count: number): number | undefined {
  let child = index + 1;
  for (let nth = 1; nth < count && child < tree.ends[index]!; nth++) child = tree.ends[child]!;
  return child < tree.ends[index]! && tree.ends[child] === tree.ends[index] ? child : undefined;
}

export function dialectOf(tree: CallTree): Dialect {
  const seen = new Uint8Array(256);
  let [withTail, without] = [0, 0];
  for (let index = 0; index < tree.size; index++) {
    const opcode = tree.opcodes[index]!;
    seen[opcode + 128] = 1;
    const count = CHILDREN_WITH_TAIL.get(opcode);
    if (count === undefined) continue;
    const last = nthChild(tree, index, count);
    if (last !== undefined && (tree.ending(index) !== Ending.Exited || tree.products[last] === tree.products[index]))
      withTail++;
    // Opcode 9 has no tail step where a jet answers.
    else if (tree.ending(index) === Ending.Exited && opcode !== 9) without++;
  }
  const opcodes = new Set([...seen.keys()].filter((at) => seen[at]).map((at) => at - 128));
  return { opcodes, countsTails: !isFiltered(opcodes) && withTail > without && without <= 1 + withTail / 50 };
}

/** A guess at which calls of one log the other would not have logged. */
export interface Hiding {
  tails: boolean;
  hintBodies: boolean;
}

export function hiddenCalls(tree: CallTree, other: Dialect, { tails, hintBodies }: Hiding): Uint8Array {
  const hidden = new Uint8Array(tree.size);
  const isLogged = Uint8Array.from({ length: 256 }, (_, at) =>
    !isFiltered(other.opcodes) || other.opcodes.has(at - 128) ? 1 : 0,
  );
  for (let index = 0; index < tree.size; index++) {
    const opcode = tree.opcodes[index]!;
    if (!isLogged[opcode + 128]) hidden[index] = 1;
    const count = tails ? CHILDREN_WITH_TAIL.get(opcode) : undefined;
    // The only child of a hint that never finished may well be its clue.
    const only = () => (tree.ending(index) === Ending.Exited ? nthChild(tree, index, 1) : undefined);
    const body = opcode === HINT_OPCODE && hintBodies ? (nthChild(tree, index, 2) ?? only()) : undefined;
    const tail = count === undefined ? body : nthChild(tree, index, count);
    if (tail !== undefined) hidden[tail] = 1;
  }
  return hidden;
}

/** The last child of each hint. It is the body or the clue, and a body is a call only under some hints. */
export function lastOfHints(tree: CallTree): Uint8Array {
  const marked = new Uint8Array(tree.size);
  for (let index = 0; index < tree.size; index++) {
    const last =
      tree.opcodes[index] === HINT_OPCODE ? (nthChild(tree, index, 2) ?? nthChild(tree, index, 1)) : undefined;
    if (last !== undefined) marked[last] = 1;
  }
  return marked;
}
