import { byteLength, cord, cordText } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, isCell, listItems, treeItems, tuple, untuple } from "../../core/noun/noun.js";
import { NounMap } from "../../core/noun/noun-map.js";

/** A core as Vere knows it: `[pattern name hooks]`, where a pattern says where its parent is. */
interface Location {
  noun: Noun;
  battery: Noun;
  axis: Atom;
  /** Undefined for a root. */
  parent: Noun | undefined;
  payload: Noun;
}

const LONGEST_NAME = 64;

function locationsIn(entry: Noun): Location[] {
  const [battery, , roots = 0, parents] = untuple(entry, 4) ?? [];
  if (!isCell(battery)) return [];
  const pairs = (map: Noun | undefined) => treeItems(map ?? 0).filter(isCell);
  return [
    ...pairs(roots).map(({ head, tail }) => ({ noun: tail, battery, axis: 3, parent: undefined, payload: head })),
    ...(listItems(parents) ?? [])
      .filter(isCell)
      .flatMap(({ head: axis, tail: map }) =>
        isAtom(axis) && axis > 2
          ? pairs(map).map(({ head, tail }) => ({ noun: tail, battery, axis, parent: head, payload: 0 }))
          : [],
      ),
  ];
}

/** Vere's cold state, a list of `[battery hash roots parents]`, as registrations of ours. Parents come first. */
export function registrationsOfCold(cold: Noun[]): Noun {
  const children = new NounMap<Location[]>();
  const placed: { location: Location; parent: number }[] = [];
  for (const location of cold.flatMap(locationsIn)) {
    if (location.parent === undefined) placed.push({ location, parent: 0 });
    else children.add(location.parent, [location])?.push(location);
  }
  let saved: Noun = 0;
  for (const [index, { location, parent }] of placed.entries()) {
    const { noun, battery, axis, payload } = location;
    const name = slot(6, noun);
    const label = isAtom(name) && byteLength(name) <= LONGEST_NAME ? cordText(name).replace(/[/?]/g, "_") : "_";
    saved = new Cell(tuple(cord(label), battery, axis, parent, parent === 0 ? 1 : 0, payload), saved);
    for (const child of children.get(noun)?.splice(0) ?? []) placed.push({ location: child, parent: index + 1 });
  }
  return saved;
}
