import { slot } from "../noun/axis.js";
import { Cell, NO, type Noun, YES } from "../noun/noun.js";
import { at, type Jet, jets, PEN, parametersOf, revision } from "./jet.js";
import { CONTEXT, OPAQUE } from "./shapes.js";

/** In the `+ut` door. */
const TYPE = 6;
const VET = 59;

/** A key holds the door's type, `vet` flag and battery. The whole door would hardly ever come twice. */
function key(arm: number, sample: Noun, door: Noun): Noun | undefined {
  const [type, vet] = [slot(TYPE, door), slot(VET, door)];
  if (type === undefined || (vet !== YES && vet !== NO)) return undefined;
  return new Cell(new Cell(sample, type), new Cell(arm * 2 + vet, (door as Cell).head));
}

const ARMS = ["crop", "fish", "fuse", "mint", "mull", "redo", "rest"];

const cached = (arm: number): Jet => ({
  kind: "cache",
  parameters: parametersOf([OPAQUE, at(7, CONTEXT)]),
  run: (sample, door) => key(arm, sample, door),
  keeps: () => true,
});

/** In the trap of `+dext`, inside `+nest`. */
const SEEN_IN_TYPE = 28;
const SEEN_IN_REFERENCE = 58;
const CRASHES_ON_NO = 124;
const REFERENCE = 125;
const DOOR = 63;

export const nest: Jet & { kind: "cache" } = {
  kind: "cache",
  parameters: parametersOf([at(REFERENCE, OPAQUE), at(DOOR, CONTEXT)]),
  run: (reference, door) => key(ARMS.length, reference, door),
  // An answer that leans on an assumption about a recursive type holds only under that assumption.
  keeps: (core, product) => slot(product === YES ? SEEN_IN_REFERENCE : SEEN_IN_TYPE, core) === 0,
};

export const compilerCaches = jets(`${PEN}/ut`, {
  ...Object.fromEntries(ARMS.map((name, arm) => [name, cached(arm)])),
  "nest/nest-in/nest-dext": revision(2, {
    ...nest,
    reuses: (core, product) => product === YES || slot(CRASHES_ON_NO, core) !== YES,
  }),
});
