import type { Answer, Repeat } from "../machine/detour.js";
import { Detour, JetCrash } from "../machine/detour.js";
import { KICK, Wait } from "../machine/frame.js";
import { type Atom, Cell, listItems, type Noun } from "../noun/noun.js";
import { charge } from "../watchdog.js";

/** What a jet takes at one axis of its gate. */
export interface Shape<_Value extends Noun = Noun> {
  isAtom: boolean;
  /** Small well-typed values. A jet whose parameters all have some can be inferred, so they are part of its revision. */
  examples: readonly Noun[];
  /** Examples for `kernel check` alone, which also changes a byte of an atom here and there. */
  forChecks?(): Noun[];
  /** No part of a sample, so a check leaves it as it is. */
  isContext?: boolean;
}

export interface Parameter extends Shape {
  axis: number;
}

export type Jet = {
  parameters: readonly Parameter[];
  run(...values: Noun[]): Answer;
  /** 1 if not given. */
  revision?: number;
  /** The versions of Hoon that it is right for. Without them it is right for all, and may be inferred. */
  hoon?: readonly [oldest: number, newest: number];
  /** A fault in the kernel's own Hoon that it hides, as the jet of every ship does. */
  mends?: string;
  /** No sample makes it slow, so a profile need not time it. */
  isQuick?: boolean;
} & (
  | { kind: "direct" }
  /** All its state is in nouns, so a run can be saved while it waits. */
  | { kind: "calling"; resume(state: Noun, product: Noun): Answer; repeat?: Repeat }
  /** `run` gives a key, under which the product of the gate's own Nock is cached. */
  | { kind: "cache"; keeps(core: Noun, product: Noun): boolean; reuses?(core: Noun, product: Noun): boolean }
);

const HANDED_BACK = Symbol("handed back");

/** Where the Nock would crash at once, prefer `handBack`, which leaves the true stack. */
export function crash(message: string): never {
  throw new JetCrash(message);
}

export function handBack(): never {
  throw HANDED_BACK;
}

export function handedBack(error: unknown): undefined {
  if (error !== HANDED_BACK) throw error;
}

export const asCell = (noun: Noun | undefined): Cell => (typeof noun === "object" ? noun : handBack());
export const asAtom = (noun: Noun): Atom => (typeof noun === "object" ? handBack() : noun);
export const asLoobean = (noun: Noun): boolean => (noun === 0 || noun === 1 ? noun === 0 : handBack());

export function asList(noun: Noun): Noun[] {
  const items = listItems(noun) ?? handBack();
  charge(items.length);
  return items;
}

export function callGate(gate: Noun, sample: Noun, state: Noun): Detour {
  const { head: battery, tail: payload } = asCell(gate);
  return new Detour(Wait.Jet, new Cell(battery, new Cell(sample, asCell(payload).tail)), KICK, state);
}

type Values<Shapes> = { [Index in keyof Shapes]: Shapes[Index] extends Shape<infer Value> ? Value : never };
type Shapes = readonly (Shape | Parameter)[];

/** Takes a value from elsewhere in the gate than the next place in its sample. */
export const at = <Value extends Noun>(axis: number, shape: Shape<Value>): Shape<Value> =>
  ({ ...shape, axis }) as Parameter;

/** Shapes with no axis of their own make up the sample, as a tuple. */
export function parametersOf(shapes: Shapes): Parameter[] {
  let left = shapes.filter((shape) => !("axis" in shape)).length;
  let rest = 6;
  return shapes.map((shape) => {
    if ("axis" in shape) return shape;
    const axis = --left === 0 ? rest : rest * 2;
    rest = rest * 2 + 1;
    return { ...shape, axis };
  });
}

/** A jet that works out its product alone. Unpacking, and checking that atoms are atoms, is done for it. */
export function direct<const Taken extends Shapes>(
  shapes: Taken,
  run: (...values: Values<Taken>) => Noun | undefined,
): Jet {
  return { kind: "direct", parameters: parametersOf(shapes), run: run as Jet["run"] };
}

export function calling<const Taken extends Shapes>(
  shapes: Taken,
  run: (...values: Values<Taken>) => Answer,
  resume: (state: Noun, product: Noun) => Answer,
  repeat?: Repeat,
): Jet {
  return { kind: "calling", parameters: parametersOf(shapes), run: run as Jet["run"], resume, repeat };
}

/** A label has several jets where its arm differs between versions of Hoon. */
export type Family = Record<string, Jet | readonly Jet[]>;

export const listed = (variants: Jet | readonly Jet[]): readonly Jet[] => ("kind" in variants ? [variants] : variants);

/** Hoon counts its versions down. */
export const OLDEST_HOON = 140;
export const NEWEST_HOON = 135;

export const inHoon = (oldest: number, newest: number, jet: Jet): Jet => ({ ...jet, hoon: [oldest, newest] });
export const sinceHoon = (oldest: number, jet: Jet): Jet => inHoon(oldest, 0, jet);

export const quick = (family: Family): Family =>
  Object.fromEntries(
    Object.entries(family).map(([name, variants]) => [
      name,
      listed(variants).map((jet) => ({ ...jet, isQuick: true })),
    ]),
  );

/** Marks a correction. The jet that it replaces goes to `retired.ts`. */
export const revision = (number: number, ...variants: Jet[]): Jet[] =>
  variants.map((jet) => ({ ...jet, revision: number }));

/** Files jets under a label path that leaves out the root, such as `one/two`. */
export const jets = (path: string, family: Family): Family =>
  Object.fromEntries(Object.entries(family).map(([name, jet]) => [`${path}/${name}`, jet]));

export const ONE = "one";
export const TWO = `${ONE}/two`;
export const TRI = `${TWO}/tri`;
export const QUA = `${TRI}/qua`;
export const PEN = `${QUA}/pen`;
export const HEX = `${PEN}/hex`;

/** Files jets that fire only under their whole label, and are never inferred from a name. */
export const labelled = (path: string, family: Family): Family =>
  jets(
    path,
    Object.fromEntries(
      Object.entries(family).map(([name, variants]) => [
        name,
        listed(variants).map((jet) => (jet.hoon ? jet : sinceHoon(OLDEST_HOON, jet))),
      ]),
    ),
  );

/** Ties a family to a range of Hoon's versions. */
export const allInHoon = (oldest: number, newest: number, family: Record<string, Jet>): Family =>
  Object.fromEntries(Object.entries(family).map(([name, jet]) => [name, inHoon(oldest, newest, jet)]));
