import { type Atom, Cell, list, type Noun, tuple } from "../noun/noun.js";
import type { Shape } from "./jet.js";

export const atoms = (...examples: Atom[]): Shape<Atom> => ({ isAtom: true, examples });
export const nouns = (...examples: Noun[]): Shape => ({ isAtom: false, examples });
const gate = (body: Noun, sample: Noun = 0): Noun => tuple(body, sample, 0);

export const ATOM = atoms(2, 7, 0, 1, 3, 13, 100, 5, 8, 255, 21, 256, 64);
export const BLOQ = atoms(0, 3, 1, 2);
export const COUNT = atoms(1, 0, 2, 3, 5);
export const BITE = nouns(0, 3, tuple(0, 3), tuple(1, 2), tuple(3, 1), 2, tuple(0, 1));
export const NOUN = nouns(1, tuple(1, 2), 0, 7, tuple(tuple(3, 4), 5), 2, 300);
export const LIST = nouns(list([3, 1, 2]), 0, list([7]), list([1, 0, 255, 1, 4]), list([1, 2]));
export const PAIRS = nouns(list([tuple(1, 3), tuple(2, 1)]), 0, list([tuple(3, 255), tuple(0, 1), tuple(2, 0)]));
export const LISTS = nouns(list([list([1, 2]), 0, list([3])]), 0, list([list([4])]));

export const INCREMENTS = gate(tuple(4, 0, 6));
export const MAPPER = nouns(INCREMENTS, gate(tuple(1, 5)));
export const MAYBE = nouns(gate(tuple(tuple(1, 0), 0, 6)), gate(tuple(1, 0)));
export const PREDICATE = nouns(gate(tuple(5, tuple(1, 1), 0, 6)), gate(tuple(1, 0)), gate(tuple(1, 1)));
export const REDUCER = nouns(gate(tuple(0, 6), new Cell(0, 9)), gate(tuple(4, 0, 13), new Cell(0, 2)));
export const COMPARER = nouns(gate(tuple(5, tuple(1, 1), 0, 12), new Cell(0, 0)), gate(tuple(1, 0), new Cell(0, 0)));

/** No examples: jets that take one of these fire only under their full label. */
export const OPAQUE = nouns();
export const OPAQUE_ATOM = atoms();

/** Examples that only a check wants, and so are not made at every start. */
export const lazily = (forChecks: () => Noun[]): Shape => ({ isAtom: false, examples: [], forChecks });
export const lazyAtoms = (forChecks: () => Atom[]): Shape<Atom> => ({ isAtom: true, examples: [], forChecks });
export const CONTEXT: Shape = { ...OPAQUE, isContext: true };
