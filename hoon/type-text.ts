import { inert } from "../core/format.js";
import { cordText } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Atom, Noun } from "../core/noun/noun.js";
import { type Cell, isAtom, treeItems } from "../core/noun/noun.js";
import { CUT } from "../core/noun/print.js";
import { typedAtomText } from "./atoms.js";
import { coreText, kindOfTags } from "./shape.js";
import { ATOM_TYPE, CELL_TYPE, CORE_TYPE, FORK_TYPE, NOUN_TYPE, type Types, tagOf } from "./types.js";

const MOST_NESTING = 8;

/** A type as its mold would be written, in bounded time. */
export function typeText(types: Types, whole: Noun, limit = 200): string {
  let room = limit;
  const spend = (text: string) => {
    room -= text.length + 1;
    return text;
  };
  const facesOf = (cell: Noun) =>
    types
      .sides(cell)
      .map((side) => types.resolve(side).face)
      .join(" ");
  const unfaced = (type: Noun) => types.resolve(type).type;

  function container(cell: Noun, nesting: number): string | undefined {
    const [head, tail] = types.sides(cell);
    const item = unfaced(head);
    const faces = facesOf(cell);
    if (faces === "i t") {
      const aura = tagOf(item) === ATOM_TYPE ? cordText(slot(6, item) as Atom) : "";
      return aura === "tD" ? spend("tape") : aura === "ta" ? spend("path") : `(list ${print(item, nesting)})`;
    }
    if (types.resolve(tail).face === "u") return `(unit ${print(unfaced(tail), nesting)})`;
    if (types.resolve(head).face !== "n") return undefined;
    const isMap = tagOf(item) === CELL_TYPE && ["p q", "key val"].includes(facesOf(item));
    return isMap
      ? `(map ${types
          .sides(item)
          .map((side) => print(unfaced(side), nesting))
          .join(" ")})`
      : `(set ${print(item, nesting)})`;
  }

  function fork(type: Cell, nesting: number): string {
    const named = kindOfTags(types.tagsOf(type));
    if (named) return spend(named);
    const options = treeItems(type.tail);
    const [cell, another] = options.map(unfaced).filter((option) => tagOf(option) === CELL_TYPE);
    const known = options.length === 2 && cell && !another ? container(cell, nesting) : undefined;
    const texts = known
      ? []
      : options.map((option) => print(option, nesting)).filter((text, index, all) => all.indexOf(text) === index);
    return known ?? (texts.toSorted().join() === "%.n,%.y" ? "?" : `?(${texts.join(" ")})`);
  }

  function print(wrapped: Noun, outer: number): string {
    if (room <= 0 || outer > MOST_NESTING) return CUT;
    const { type, face } = types.resolve(wrapped);
    const label = face && outer > 0 ? spend(`${inert(face)}=`) : "";
    const nesting = outer + 1;
    switch (tagOf(type)) {
      case ATOM_TYPE: {
        const constant = slot(15, type);
        return (
          label +
          spend(
            isAtom(constant) ? typedAtomText(type, constant, 40, types) : `@${inert(cordText(slot(6, type) as Atom))}`,
          )
        );
      }
      case CELL_TYPE: {
        const [head, tail] = types.sides(type);
        const headType = unfaced(head);
        if (
          tagOf(headType) === FORK_TYPE &&
          kindOfTags(types.tagsOf(headType as Cell)) === "type" &&
          facesOf(type) === "p q"
        )
          return label + spend("vase");
        const [first, rest] = [
          print(head, nesting),
          print(tail, types.resolve(tail).face ? nesting : Math.max(1, outer)),
        ];
        return `${label}[${first} ${rest.startsWith("[") ? rest.slice(1, -1) : rest}]`;
      }
      case FORK_TYPE:
        return label + fork(type as Cell, nesting);
      case CORE_TYPE:
        return label + spend(coreText(type));
      default:
        return label + spend(type === NOUN_TYPE ? "*" : "!!");
    }
  }
  return print(whole, 0);
}
