import { readClue } from "../core/jets/dashboard.js";
import { attempt } from "../core/machine/evaluate.js";
import { isCoreBuilder, quotedBatteries, subFormulas } from "../core/machine/formula.js";
import { FAST } from "../core/machine/tags.js";
import { slot } from "../core/noun/axis.js";
import { equal } from "../core/noun/equal.js";
import type { Noun } from "../core/noun/noun.js";
import { type Cell, isCell, tuple } from "../core/noun/noun.js";
import type { Runtime } from "../core/runtime.js";
import type { Toolkit } from "./toolkit.js";
import type { TypedArm, Vase } from "./types.js";
import { armsOf, asOwnArmsSeeIt, CORE_TYPE, HOLD_TYPE, tagOf } from "./types.js";

/** A layer of the standard library, or a door or namespace in one. */
export interface LibraryCore {
  value: Cell;
  /** The arms that lead to it, as in `:by`. */
  suffix: string;
  arms: (TypedArm & { formula: Cell })[];
}

/** Enough to make a door or a namespace. `+ed:crypto` works out its curve first. */
const STEPS_TO_MAKE_A_CORE = 300_000;
const MOST_NESTING = 5;

/** Whether a battery has several arms, or one that makes such a core. That leaves out nearly all gates. */
const leadsToSeveralArms = (battery: Cell): boolean =>
  isCell(battery.head) || (isCoreBuilder(battery) && quotedBatteries(battery).some((inner) => isCell(inner.head)));

/** Each core comes before those inside it. */
export function libraryCores(library: Vase, { types, runtime }: Toolkit): LibraryCore[] {
  const cores: LibraryCore[] = [];

  function visit(type: Noun, core: Cell, suffix: string, nesting: number): void {
    const typed = armsOf(type);
    const arms = typed.flatMap((arm) => {
      const formula = slot(arm.axis, core);
      return isCell(formula) ? [{ ...arm, formula }] : [];
    });
    // Under a cast, as in +crub, the context's type is that of some other core.
    if (arms.length < typed.length || arms.every(({ name }) => name === "$")) return;
    cores.push({ value: core, suffix, arms });
    for (const { name, hoon, formula } of nesting < MOST_NESTING ? arms : []) {
      const made = quotedBatteries(formula);
      if (name === "$" || !made.some(leadsToSeveralArms)) continue;
      const value = attempt(runtime, core, formula, STEPS_TO_MAKE_A_CORE);
      const belongs = (battery: Noun) => made.some((each) => equal(each, battery));
      if (typeof value !== "object" || !belongs(value.head)) continue;
      layers({ type: tuple(HOLD_TYPE, asOwnArmsSeeIt(type), hoon), value }, `:${name}${suffix}`, nesting + 1, belongs);
    }
  }

  /** Visits a core, and the cores in its context for which `belongs` holds. */
  function layers(outer: Vase, suffix: string, nesting: number, belongs: (battery: Noun) => boolean): void {
    for (let { type: wrapped, value } = outer; isCell(value); value = value.tail) {
      const { type } = types.resolve(wrapped, value);
      if (!isCell(type)) return;
      if (tagOf(type) === CORE_TYPE) {
        if (!belongs(value.head)) return;
        visit(type, value, suffix, nesting);
      }
      wrapped = types.sides(type)[1];
    }
  }

  layers(library, "", 0, () => true);
  return cores;
}

/** The `%fast` hints in a formula and in the cores that it makes: each one's name, and the battery that it labels. */
export function fastHints(formula: Noun): { name: string; battery: Cell }[] {
  const found: { name: string; battery: Cell }[] = [];
  for (const waiting = [formula]; waiting.length > 0; ) {
    const part = waiting.pop()!;
    // Hoon makes the core, and then passes it through the hint: [7 core 11 [%fast 1 clue] 0 1].
    const hint = slot(2, part) === 7 ? slot(7, part) : undefined;
    const isFast = slot(2, hint) === 11 && slot(12, hint) === FAST && slot(26, hint) === 1;
    const [name, battery] = isFast ? [readClue(slot(27, hint)!)?.name, quotedBatteries(slot(6, part)!).at(-1)] : [];
    if (name !== undefined && battery !== undefined) found.push({ name, battery });
    waiting.push(...subFormulas(part), ...quotedBatteries(part, 1));
  }
  return found;
}

/** Makes the labelled gates whose names pass a test, which registers them. */
export function makeGates(cores: LibraryCore[], runtime: Runtime, isWanted: (name: string) => boolean): Noun[] {
  return cores.flatMap(({ value, arms }) =>
    arms.flatMap(({ formula }) => {
      const [hint] = fastHints(formula);
      const gate = hint && isWanted(hint.name) ? attempt(runtime, value, formula, STEPS_TO_MAKE_A_CORE) : undefined;
      return typeof gate === "object" ? [gate] : [];
    }),
  );
}
