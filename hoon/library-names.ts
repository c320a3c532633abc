import { attempt } from "../core/machine/evaluate.js";
import { isCoreBuilder, quotedBatteries } from "../core/machine/formula.js";
import { cord } from "../core/noun/atom.js";
import { edit, slot } from "../core/noun/axis.js";
import { equal } from "../core/noun/equal.js";
import { type Atom, Cell, isAtom, isCell, list, NO, type Noun, tuple, YES } from "../core/noun/noun.js";
import { NounMap } from "../core/noun/noun-map.js";
import type { Toolkit } from "./toolkit.js";
import type { Vase } from "./types.js";
import { armsOf, CORE_TYPE, HOLD_TYPE, tagOf } from "./types.js";

/** Enough to make a door or a namespace, and too few to compute anything. */
const STEPS_TO_MAKE_A_CORE = 2000;
const MOST_NESTING = 4;

/** The summary of a `[%note [%help links summary details] hoon]`, in the kernels that keep doc comments. */
function docOf(hoon: Noun): Atom {
  let inner = hoon;
  while (slot(2, inner) === cord("dbug")) inner = slot(7, inner) ?? 0;
  const summary = slot(2, inner) === cord("note") && slot(12, inner) === cord("help") ? slot(54, inner) : 0;
  return isAtom(summary) ? summary : 0;
}

class Namer {
  readonly entries = new NounMap<Noun>();
  /** Gates and loops are named last, so that they take no name from a real arm with the same formula. */
  private readonly insides: [Noun, Cell][] = [];

  constructor(private readonly toolkit: Toolkit) {}

  /** Names the arms of a core, and of the cores in its context for which `belongs` holds. */
  layers(
    { type: outerType, value: outer }: Vase,
    suffix: string,
    nesting: number,
    belongs: (battery: Noun) => boolean,
  ): void {
    const { types } = this.toolkit;
    for (let wrapped = outerType, value = outer; isCell(value); value = value.tail) {
      const { type } = types.resolve(wrapped, value);
      if (!isCell(type)) return;
      if (tagOf(type) === CORE_TYPE) {
        if (!belongs(value.head)) return;
        this.arms(type, value, suffix, nesting);
      }
      wrapped = types.sides(type)[1];
    }
  }

  private arms(type: Noun, core: Cell, suffix: string, nesting: number): void {
    for (const { name, axis, hoon } of armsOf(type)) {
      const formula = slot(axis, core);
      if (name === "$" || !isCell(formula)) continue;
      const entry = tuple(cord(`+${name}${suffix}`), docOf(hoon), NO);
      this.entries.add(formula, entry);
      this.insides.push([formula, entry]);
      const made = quotedBatteries(formula);
      if (nesting >= MOST_NESTING || !made.some((battery) => isCell(battery.head))) continue;
      const value = attempt(this.toolkit.runtime, core, formula, STEPS_TO_MAKE_A_CORE);
      const belongs = (battery: Noun) => made.some((each) => equal(each, battery));
      if (typeof value !== "object" || !belongs(value.head)) continue;
      this.layers({ type: tuple(HOLD_TYPE, type, hoon), value }, `:${name}${suffix}`, nesting + 1, belongs);
    }
  }

  nameInsides(): void {
    for (const [formula, entry] of this.insides) {
      const inner = edit(7, YES, entry)!;
      const waiting: Noun[] = quotedBatteries(formula);
      const gate = isCoreBuilder(formula) ? waiting.at(-1) : undefined;
      while (waiting.length > 0) {
        const part = waiting.pop()!;
        if (!isCell(part) || this.entries.add(part, part === gate ? entry : inner) !== undefined) continue;
        // A battery of several arms reads as a pair of formulas.
        waiting.push(...(isCell(part.head) ? [part.head, part.tail] : quotedBatteries(part)));
      }
    }
  }
}

/** A list of `[formula name doc is-inner]` for the library's arms, and for the gates and loops inside them. */
export function libraryNames(library: Vase, toolkit: Toolkit): Noun {
  const namer = new Namer(toolkit);
  namer.layers(library, "", 0, () => true);
  namer.nameInsides();
  const { keys, values } = namer.entries;
  return list(keys.map((formula, index) => new Cell(formula, values[index]!)));
}
