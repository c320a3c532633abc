import { cord, cordText } from "../core/noun/atom.js";
import { edit, pathAxis, slot } from "../core/noun/axis.js";
import { equal } from "../core/noun/equal.js";
import { type Atom, type Cell, isAtom, isCell, type Noun, treeItems } from "../core/noun/noun.js";

export const NOUN_TYPE = cord("noun");
export const ATOM_TYPE = cord("atom");
export const CELL_TYPE = cord("cell");
export const CORE_TYPE = cord("core");
export const FACE_TYPE = cord("face");
export const HOLD_TYPE = cord("hold");
export const FORK_TYPE = cord("fork");
export const HINT_TYPE = cord("hint");

export interface Vase {
  type: Noun;
  value: Noun;
}

/** A type with the wrappers off: `%noun`, or an `%atom`, `%cell` or `%core`. */
export interface Resolved {
  type: Noun;
  /** The outermost face that it had. */
  face: string | undefined;
  /** The outermost fork that it was chosen from. */
  fork?: Cell;
}

export interface Variable {
  name: string;
  /** From the root of the subject. */
  path: string;
  type: Noun;
  value: Noun;
}

export interface TypedArm {
  name: string;
  axis: Atom;
  hoon: Noun;
}

export const tagOf = (type: Noun): Noun => (isCell(type) ? type.head : type);
const first = (type: Noun): Noun => slot(6, type) ?? NOUN_TYPE;
const second = (type: Noun): Noun => slot(7, type) ?? NOUN_TYPE;

/** A battery has the shape of its map: a node with no children is its own formula. */
function placed(map: Noun, root: string): { item: Noun; path: string }[] {
  const found: { item: Noun; path: string }[] = [];
  for (const waiting = [{ map, path: root }]; waiting.length > 0; ) {
    const { map: node, path } = waiting.pop()!;
    if (!isCell(node) || !isCell(node.tail)) continue;
    const children = [node.tail.head, node.tail.tail].filter(isCell);
    found.push({ item: node.head, path: children.length === 0 ? path : `${path}0` });
    for (const [index, child] of children.entries())
      waiting.push({ map: child, path: children.length === 1 ? `${path}1` : `${path}1${index}` });
  }
  return found;
}

/** In `[%core payload garb context seminoun chapters]`. */
const CHAPTERS = 63;
const VARIANCE = 59;

/** A lead or an iron core hides its context from outside. */
export const asOwnArmsSeeIt = (coreType: Noun): Noun => edit(VARIANCE, cord("gold"), coreType) ?? coreType;

/**
 * Up to Hoon 136 a chapter is `[doc arms]`, and from 135 only the arms. The second part of the one is a map, whose
 * head is `[name hoon]`. That of the other is a pair of maps.
 */
export const armsIn = (chapter: Noun): Noun =>
  slot(3, chapter) === 0 || isAtom(slot(12, chapter)) ? slot(3, chapter)! : chapter;

export function armsOf(coreType: Noun): TypedArm[] {
  return placed(slot(CHAPTERS, coreType) ?? 0, "0").flatMap((chapter) =>
    placed(armsIn(slot(3, chapter.item) ?? 0), chapter.path).map(({ item, path }) => ({
      name: cordText((item as Cell).head as Atom) || "$",
      axis: pathAxis(path),
      hoon: (item as Cell).tail,
    })),
  );
}

const MOST_WRAPPERS = 64;
const CHECKS_PER_FIT = 300;
const DEPTH_OF_A_CLOSE_LOOK = 12;
const MOST_VARIABLES = 200;

/** Reads the compiler's types. Only expanding a `%hold` needs the compiler itself. */
export class Types {
  private readonly expanded = new WeakMap<Cell, Noun>();
  private readonly tags = new WeakMap<Cell, string>();
  private checksLeft = 0;

  constructor(
    private readonly expandHold: (hold: Cell) => Noun | undefined,
    /** The type of the standard library, whose insides are not the user's variables. */
    readonly library: Noun = 0,
    /** Whether the kernel prints `~2026.01.02`, and not `~2026.1.2`. */
    readonly padsDates: () => boolean = () => false,
  ) {}

  private expand(hold: Cell): Noun {
    if (!this.expanded.has(hold)) this.expanded.set(hold, this.expandHold(hold) ?? NOUN_TYPE);
    return this.expanded.get(hold)!;
  }

  /** Whether the top of a noun could be of the type. It gives the benefit of the doubt to what lies deep. */
  fits(type: Noun, noun: Noun, depth = 3): boolean {
    this.checksLeft = CHECKS_PER_FIT;
    return this.couldBe(type, noun, depth);
  }

  private couldBe(type: Noun, noun: Noun, depth: number): boolean {
    if (depth < 0 || this.checksLeft-- <= 0) return true;
    switch (tagOf(type)) {
      case ATOM_TYPE:
        return isAtom(noun) && (second(type) === 0 || slot(15, type) === noun);
      case CELL_TYPE:
        return (
          isCell(noun) &&
          this.couldBe(first(type), noun.head, depth - 1) &&
          this.couldBe(second(type), noun.tail, depth - 1)
        );
      case CORE_TYPE:
        return isCell(noun) && isCell(noun.head);
      case FACE_TYPE:
      case HINT_TYPE:
        return this.couldBe(second(type), noun, depth);
      case FORK_TYPE:
        return treeItems(slot(3, type) ?? 0).some((option) => this.couldBe(option, noun, depth));
      case HOLD_TYPE:
        return depth < 2 || this.couldBe(this.expand(type as Cell), noun, depth);
      default:
        return type === NOUN_TYPE;
    }
  }

  private choose(fork: Cell, noun: Noun): Noun {
    const likely = treeItems(fork.tail).filter((option) => this.fits(option, noun));
    const close =
      likely.length > 1 ? likely.find((option) => this.fits(option, noun, DEPTH_OF_A_CLOSE_LOOK)) : undefined;
    return close ?? likely[0] ?? NOUN_TYPE;
  }

  /** The constants that a fork's options are or start with, in alphabetical order: `leaf palm rose`. */
  tagsOf(fork: Cell): string {
    if (!this.tags.has(fork)) {
      const found = new Set<string>();
      const options = new Set<Noun>([fork]);
      for (const option of options) {
        const { type } = this.resolve(option);
        const tag = slot(15, tagOf(type) === CELL_TYPE ? this.resolve(first(type)).type : type);
        if (tagOf(type) !== FORK_TYPE && isAtom(tag) && tag !== 0) found.add(cordText(tag));
        if (tagOf(type) === FORK_TYPE && options.size < MOST_WRAPPERS)
          for (const each of treeItems(slot(3, type)!)) options.add(each);
      }
      this.tags.set(fork, [...found].sort().join(" "));
    }
    return this.tags.get(fork)!;
  }

  /** With no noun to choose by, a fork stays as it is. */
  resolve(wrapped: Noun, noun?: Noun): Resolved {
    let type = wrapped;
    let face: string | undefined;
    let fork: Cell | undefined;
    for (let wrappers = 0; wrappers < MOST_WRAPPERS && isCell(type); wrappers++) {
      const name = first(type);
      if (type.head === FACE_TYPE && isAtom(name) && name !== 0) face ??= cordText(name);
      if (type.head === FACE_TYPE || type.head === HINT_TYPE) type = second(type);
      else if (type.head === HOLD_TYPE) type = this.expand(type);
      else if (type.head === FORK_TYPE && noun !== undefined) {
        fork ??= type;
        type = this.choose(type, noun);
      } else return { type: noun === undefined || this.fits(type, noun, 0) ? type : NOUN_TYPE, face, fork };
    }
    return { type: NOUN_TYPE, face };
  }

  /** The types of the head and tail of a resolved type. */
  sides(type: Noun): [Noun, Noun] {
    if (tagOf(type) === CELL_TYPE) return [first(type), second(type)];
    return [NOUN_TYPE, tagOf(type) === CORE_TYPE ? first(type) : NOUN_TYPE];
  }

  /** The faces in a subject, nearest first. One hidden by a nearer face of its name is written `^name`. */
  variables(subjectType: Noun, subject: Noun): Variable[] {
    const found: Variable[] = [];
    const waiting = [{ type: subjectType, value: subject, path: "" }];
    for (let looked = 0; waiting.length > 0 && looked < MOST_VARIABLES * 4 && found.length < MOST_VARIABLES; looked++) {
      const { type: wrapped, value, path } = waiting.pop()!;
      const { type, face } = this.resolve(wrapped, value);
      if (face !== undefined) {
        const hidden = found.filter(({ name }) => name.replaceAll("^", "") === face).length;
        found.push({ name: "^".repeat(hidden) + face, path, type: wrapped, value });
      } else if (isCell(value) && isCell(type) && !equal(type, this.library)) {
        const [head, tail] = this.sides(type);
        waiting.push(
          { type: tail, value: value.tail, path: `${path}1` },
          { type: head, value: value.head, path: `${path}0` },
        );
      }
    }
    return found;
  }
}
