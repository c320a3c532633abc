import { pathAxis } from "../../core/noun/axis.js";
import { mug } from "../../core/noun/mug.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, isCell, NO, tuple, YES } from "../../core/noun/noun.js";
import { WORD_EDGES } from "./edge-cases.js";

/** The opcodes of Nock 4K, after the rule for a cell of formulas. */
export const RULE_NAMES = ["1", "0", "CELL", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11"];

type Evaluate = (subject: Noun, formula: Noun) => Noun | string;

/** Small programs, the same for the same seed. Each part is run as it is made, so most of them have a product. */
export class ProgramMaker {
  private state: number;

  constructor(
    seed: number,
    private readonly evaluate: Evaluate,
    /** Whether an opcode may stand inside another's program. */
    private readonly isSound: (rule: string) => boolean,
  ) {
    this.state = mug(seed);
  }

  private below(limit: number): number {
    return mug(this.state++) % limit;
  }

  private oneOf<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  private noun(depth: number): Noun {
    if (depth > 0 && this.below(3) > 0) return new Cell(this.noun(depth - 1), this.noun(depth - 1));
    return this.below(25) === 0 ? this.oneOf(WORD_EDGES) : this.below(this.oneOf([2, 4, 100]));
  }

  /** Nearly always one that the noun has. */
  private axis(noun: Noun): Atom {
    let path = "";
    for (let part = noun; isCell(part) && this.below(5) > 0; ) {
      path += this.below(2);
      part = path.endsWith("0") ? part.head : part.tail;
    }
    return this.below(40) === 0 ? this.below(16) : pathAxis(path);
  }

  /** A formula and its product, of a shape that passes `fits` if a few tries find one. */
  private part(subject: Noun, depth: number, fits = (_value: Noun) => true): [formula: Noun, value: Noun] {
    for (let tries = 1; ; tries++) {
      const rules = depth <= 0 ? ["0", "1"] : RULE_NAMES.filter((rule) => rule === "1" || this.isSound(rule));
      const formula = this.formula(this.oneOf(rules), subject, depth - 1);
      const value = this.evaluate(subject, formula);
      if (typeof value !== "string" && fits(value)) return [formula, value];
      if (tries === 4) return [formula, typeof value === "string" ? 0 : value];
    }
  }

  private formula(rule: string, subject: Noun, depth: number): Noun {
    const any = (on = subject) => this.part(on, depth)[0];
    if (rule === "0") return new Cell(0, this.axis(subject));
    if (rule === "1") return new Cell(1, this.noun(2));
    if (rule === "CELL") return new Cell(any(), any());
    if (rule === "3") return new Cell(3, any());
    if (rule === "4") return new Cell(4, this.part(subject, depth, isAtom)[0]);
    const [first, value] = this.part(subject, depth, rule === "10" ? isCell : undefined);
    switch (rule) {
      case "2":
        return tuple(2, first, 1, any(value));
      case "5":
        return tuple(5, first, this.below(2) === 0 ? new Cell(1, value) : any());
      case "6":
        return tuple(6, value === YES || value === NO ? first : new Cell(1, this.below(2)), any(), any());
      case "7":
        return tuple(7, first, any(value));
      case "8":
        return tuple(8, first, any(new Cell(value, subject)));
      case "9":
        return tuple(9, 2, new Cell(1, any(new Cell(0, value))), first);
      case "10":
        return tuple(10, new Cell(this.axis(value), any()), first);
      default:
        return tuple(11, this.below(2) === 0 ? this.below(100) : new Cell(this.below(100), any()), first);
    }
  }

  program(rule: string): Cell {
    const subject = this.noun(3);
    return new Cell(subject, this.formula(rule, subject, this.below(4)));
  }
}
