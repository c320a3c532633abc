import { cord, fromBytes, toBytes } from "../noun/atom.js";
import { peg } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { type Atom, Cell, isCell, isNull, loobean, type Noun, tuple } from "../noun/noun.js";
import { formulaHelpers } from "./formula-helpers.js";
import { asCell, asList, direct, inHoon, jets, PEN, sinceHoon } from "./jet.js";
import { mugOrder } from "./nouns.js";
import { OPAQUE, OPAQUE_ATOM } from "./shapes.js";
import { deeper, leftOf, rightOf, sets } from "./treap.js";

const VOID = cord("void");
const FORK = cord("fork");

/** Finds an arm in a chapter, as `[~ axis hoon]`. A battery has the shape of its map, less the empty branches. */
function look(name: Noun, arms: Noun): Noun {
  let axis: Atom = 1;
  for (let rest = arms; !isNull(rest); ) {
    const tree = asCell(rest);
    const { head: key, tail: hoon } = asCell(tree.head);
    const [left, right] = [leftOf(tree), rightOf(tree)];
    if (equal(name, key)) return new Cell(0, new Cell(isNull(left) && isNull(right) ? axis : peg(axis, 2), hoon));
    const goesLeft = mugOrder(name, key);
    axis = peg(axis, isNull(left) || isNull(right) ? 3 : goesLeft ? 6 : 7);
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

/** An aura is a name, and then perhaps a capital for its size. */
function readAura(aura: Atom): { name: Uint8Array; size: number } {
  const bytes = toBytes(aura);
  const size = (bytes.at(-1) ?? 0) - 64;
  return size >= 1 && size <= 26 ? { name: toBytes(fromBytes(bytes.subarray(0, -1))), size } : { name: bytes, size: 0 };
}

function aurasFit(wanted: Atom, given: Atom): boolean {
  if (wanted === given || wanted === 0 || given === 0) return true;
  const [a, b] = [readAura(wanted), readAura(given)];
  if (a.size > 0 && b.size > a.size) return false;
  return a.name.every((letter, index) => index >= b.name.length || letter === b.name[index]);
}

const fitz = direct([OPAQUE_ATOM, OPAQUE_ATOM], (wanted, given) => loobean(aurasFit(wanted, given)));

/** Finds an arm in any chapter. Up to Hoon 137, a chapter has its doc comment before its arms. */
function loot(name: Noun, root: Noun, hasDocs: boolean, axis: Atom = 1, depth = 0): Noun {
  if (isNull(root)) return 0;
  const tree = asCell(root);
  const [chapter, left, right] = [asCell(tree.head).tail, leftOf(tree), rightOf(tree)];
  const found = look(name, hasDocs ? asCell(chapter).tail : chapter);
  if (isCell(found)) {
    const { head: within, tail: hoon } = found.tail as Cell;
    return tuple(0, peg(isNull(left) && isNull(right) ? axis : peg(axis, 2), within as Atom), hoon);
  }
  const below = (child: Noun, turn: number) =>
    loot(name, child, hasDocs, peg(axis, isNull(left) || isNull(right) ? 3 : turn), deeper(depth));
  return below(left, 6) || below(right, 7);
}

const [CELL, CORE, FACE] = ["cell", "core", "face"].map(cord) as [Atom, Atom, Atom];

export const compilerHelpers = jets(PEN, {
  ...formulaHelpers,
  cell: direct([OPAQUE, OPAQUE], (head, tail) => (head === VOID || tail === VOID ? VOID : tuple(CELL, head, tail))),
  core: direct([OPAQUE, OPAQUE], (payload, coil) => (payload === VOID ? VOID : tuple(CORE, payload, coil))),
  face: direct([OPAQUE, OPAQUE], (name, type) => (type === VOID ? VOID : tuple(FACE, name, type))),
  loot: [
    inHoon(
      140,
      137,
      direct([OPAQUE, OPAQUE], (name, chapters) => loot(name, chapters, true)),
    ),
    sinceHoon(
      135,
      direct([OPAQUE, OPAQUE], (name, chapters) => loot(name, chapters, false)),
    ),
  ],
  look: direct([OPAQUE, OPAQUE], look),
  fork: direct([OPAQUE], fork),
  fitz: [
    inHoon(140, 139, { ...fitz, mends: "this kernel's +fitz compares the sizes of two auras in place of their names" }),
    sinceHoon(138, fitz),
  ],
});
