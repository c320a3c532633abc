import { cord } from "../noun/atom.js";
import { peg } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { type Atom, Cell, isCell, type Noun } from "../noun/noun.js";
import { asCell, asList, direct, jets, PEN } from "./jet.js";
import { mugOrder } from "./nouns.js";
import { OPAQUE } from "./shapes.js";
import { leftOf, rightOf, sets } from "./trees.js";

const VOID = cord("void");
const FORK = cord("fork");

/** Finds an arm in a chapter, as `[~ axis hoon]`. A battery has the shape of its map, less the empty branches. */
function look(name: Noun, arms: Noun): Noun {
  let axis: Atom = 1;
  for (let rest = arms; rest !== 0; ) {
    const tree = asCell(rest);
    const { head: key, tail: hoon } = asCell(tree.head);
    const [left, right] = [leftOf(tree), rightOf(tree)];
    if (equal(name, key)) return new Cell(0, new Cell(left === 0 && right === 0 ? axis : peg(axis, 2), hoon));
    const goesLeft = mugOrder(name, key);
    axis = peg(axis, left === 0 || right === 0 ? 3 : goesLeft ? 6 : 7);
    rest = goesLeft ? left : right;
  }
  return 0;
}

function fork(types: Noun): Noun {
  let options: Noun = 0;
  for (const type of asList(types)) {
    if (isCell(type) && type.head === FORK)
      options = equal(options, type.tail) ? options : sets.union(options, type.tail);
    else if (type !== VOID) options = sets.put(options, type);
  }
  if (options === 0) return VOID;
  const tree = asCell(options);
  return leftOf(tree) === 0 && rightOf(tree) === 0 ? tree.head : new Cell(FORK, tree);
}

export const compilerHelpers = jets(PEN, { look: direct([OPAQUE, OPAQUE], look), fork: direct([OPAQUE], fork) });
