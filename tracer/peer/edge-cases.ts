import { atom, increment } from "../../core/noun/atom.js";
import { pathAxis } from "../../core/noun/axis.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, list, listItems, tuple } from "../../core/noun/noun.js";
import { parseNoun } from "../../core/noun/parse.js";

/** Where the atoms of common languages end. */
export const WORD_EDGES: Atom[] = [8n, 16n, 31n, 32n, 53n, 63n, 64n, 128n].flatMap((bits) =>
  [-1n, 0n, 1n].map((offset) => atom((1n << bits) + offset)),
);

const TREE = "[[4 5] [6 14 15]]";
/** Counts up to one less than its subject. */
export const DECREMENT = "[8 [1 0] 8 [1 6 [5 [0 7] 4 0 6] [0 6] 9 2 [0 2] [4 0 6] 0 7] 9 2 0 1]";

/** Each rule of the specification at its edges, the plainest first. We run them to learn what they give. */
const BY_HAND = `
[0 1 7] [0 1 0] [0 1 1 2] [0 1 [1 2] 3] [0 1 0 0]
[7 0 1] [[1 2] 0 1] [[1 2] 0 2] [[1 2] 0 3] [${TREE} 0 4] [${TREE} 0 5] [${TREE} 0 6] [${TREE} 0 7] [${TREE} 0 14]
[${TREE} 0 15] [7 0 0] [[1 2] 0 0] [7 0 2] [7 0 3] [${TREE} 0 8] [${TREE} 0 31] [[1 2] 0 1 1]
[7 [1 1] 1 2] [7 [0 1] [1 2] 0 1] [7 [[1 1] 1 2] 1 3] [7 [0 2] 1 2] [7 [1 1] 0 2] [7 [1 1] 5]
[7 3 0 1] [[1 2] 3 0 1] [0 3 1 0] [0 3 1 0 0] [7 3 0 2] [7 3 5]
[0 4 0 1] [7 4 4 0 1] [[1 2] 4 0 1] [7 4 0 2] [7 4 5] [7 [4 0 1] 0 1]
[0 5 [1 1] 1 1] [0 5 [1 1] 1 2] [0 5 [1 0] 1 0 0] [0 5 [1 0 0] 1 0] [0 5 [1 1 2] 1 1 2] [0 5 [1 1 2] 1 1 3]
[0 5 [1 1 2] 1 3 2] [0 5 [1 [1 2] 3] 1 1 2 3] [${TREE} 5 [0 1] 1 ${TREE}] [[7 7] 5 0 1] [7 5 [0 2] 0 2] [7 5 5]
[0 2 [1 7] 1 0 1] [[7 4 0 1] 2 [0 2] 0 3] [7 2 [0 1] 1 1 3] [0 2 [1 7] 1 5] [7 2 [0 2] 1 1 3] [7 2 [0 1] 0 2] [7 2 5]
[0 6 [1 0] [1 7] 1 8] [0 6 [1 1] [1 7] 1 8] [5 6 [1 0] [4 0 1] 0 1] [0 6 [1 0] [1 7] 0 0] [0 6 [1 1] [0 0] 1 8]
[0 6 [1 0] [1 7] 5] [0 6 [1 1] 5 1 8] [0 6 [1 2] [1 7] 1 8] [0 6 [1 3] [1 7] 1 8] [0 6 [1 256] [1 7] 1 8]
[0 6 [1 0 0] [1 7] 1 8] [0 6 [1 4294967296] [1 7] 1 8] [0 6 [1 0] 5] [7 6 [0 2] [1 7] 1 7] [7 6 5]
[7 7 [4 0 1] 4 0 1] [7 7 [1 1 2] 0 3] [7 7 [0 2] 1 3] [7 7 [0 1] 5] [7 7 5]
[7 8 [1 1] 0 1] [7 8 [4 0 1] 0 2] [7 8 [4 0 1] 0 3] [7 8 [0 2] 1 3] [7 8 5]
[0 9 2 1 [0 3] 7] [0 9 3 1 7 0 2] [0 9 6 1 7 [0 1] 8] [0 9 1 1 1 7] [0 9 0 1 1 7] [0 9 2 1 7] [0 9 2 1 5 7]
[0 9 [2 2] 1 [0 3] 7] [7 9 5] [5 ${DECREMENT}] [30 ${DECREMENT}]
[0 10 [2 1 7] 1 1 2] [0 10 [3 1 7] 1 1 2] [0 10 [1 1 7] 1 1] [${TREE} 10 [5 1 0] 0 1] [${TREE} 10 [14 0 2] 0 1]
[[1 2] [10 [2 1 7] 0 1] 0 1] [[1 2] 10 [2 0 3] 1 8 9] [0 10 [0 1 7] 1 1 2] [0 10 [2 1 7] 1 1] [0 10 [4 1 7] 1 1 2]
[0 10 [1 1 7] 0 2] [0 10 [2 0 2] 1 1 2] [0 10 [[2 2] 1 7] 1 1 2] [0 10 2 1 1 2] [7 10 5]
[7 11 1 0 1] [7 11 [1 1 2] 0 1] [7 11 [1 4 0 1] 0 1] [7 11 [1 0 2] 0 1] [7 11 [1 5] 0 1] [7 11 1 0 2] [7 11 5]
[7 11 [%memo 1 0] 4 0 1] [[7 8] [7 [0 2] 11 [%memo 1 0] 4 0 1] 7 [0 3] 11 [%memo 1 0] 4 0 1] [7 11 [%mean 1 0] 0 1]
[7 11 [%spot 1 0] 0 1] [7 11 [%memo 0 2] 0 1]
[7 5] [7 13 0 1] [7 256 1] [7 4294967296 1]`;

const nested = (depth: number, wrap: (inner: Noun) => Noun, core: Noun): Noun =>
  Array.from({ length: depth }).reduce<Noun>(wrap, core);

/** Axes past each size of word, down the tails of a list and down the heads of a tower. */
function farAxes(): Cell[] {
  return [30, 31, 32, 52, 53, 63, 64, 70].flatMap((depth) => {
    const row = list(Array.from({ length: depth + 1 }, (_, index) => index));
    const tower = nested(depth, (inner) => new Cell(inner, 1), 7);
    const [last, top] = [pathAxis(`${"1".repeat(depth - 1)}0`), pathAxis("0".repeat(depth))];
    return [tuple(row, 0, last), tuple(tower, 0, top), tuple(row, 10, tuple(last, 1, 99), 0, 1)];
  });
}

/** Each is `[subject formula]`. */
export function edgeCases(): Cell[] {
  const atEdges = (program: (edge: Atom) => Cell) => WORD_EDGES.map(program);
  return [
    ...(listItems(parseNoun(`[${BY_HAND} 0]`)) as Cell[]),
    ...atEdges((edge) => tuple(0, 1, edge)),
    ...atEdges((edge) => tuple(edge, 4, 0, 1)),
    ...atEdges((edge) => tuple(edge, 5, tuple(0, 1), 1, edge)),
    ...atEdges((edge) => tuple(edge, 5, tuple(0, 1), 1, increment(edge))),
    ...farAxes(),
    // These two are deep for a runtime that recurses, which is a limit and no fault.
    tuple(3000, parseNoun(DECREMENT)),
    tuple(
      0,
      nested(3000, (inner) => new Cell(4, inner), new Cell(0, 1)),
    ),
  ];
}
