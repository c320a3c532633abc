import { type Atom, type Cell, isCell, type Noun } from "../noun/noun.js";
import { NounMap } from "../noun/noun-map.js";
import { isCoreBuilder } from "./formula.js";

/** Compiled Nock. It gives undefined when it has left its state for the stepper to go on from. */
export type Code = (subject: Noun, call: number, stackUsed: number) => Noun | undefined;

/** A formula that is compiled as one function: an arm, or a large piece of one. */
export class Unit {
  /** Counts runs until it is worth compiling, and then failed guesses until it is worth compiling again. */
  heat = 0;
  compiled = false;
  /** How it is walked until then. It belongs to the compiler. */
  plan: unknown = undefined;
  /** The sub-formulas about which the compiler has guessed wrong. */
  unsure: Set<Noun> | undefined = undefined;

  constructor(
    readonly formula: Cell,
    public run: Code,
    /** The machine's `arm` and `fresh` when the formula starts. */
    public arm: Arm | undefined,
    readonly fresh: boolean,
  ) {}
}

/** A formula run by opcode 9 or 2. Equal formulas have one Arm in a runtime. */
export class Arm extends Unit {
  /** The latest `%fast` registration that has this formula as its battery. It belongs to the jets. */
  newest: unknown = undefined;
  /** Whether any of those registrations has a jet. */
  jetted = false;
  /** Whether compiled code, a registration or a profile refers to it. */
  pinned = false;
  /** The table has dropped it, and has another Arm for its formula when that is next met. */
  isSwept = false;
  /** Told of each subject that the arm runs on, where compiling is on. Set it before the arm first runs. */
  watch: ((subject: Noun) => void) | undefined = undefined;
  /** The last equal formula that it was found by. */
  copy: Cell | undefined = undefined;
  /** It only makes a core, as `++dec` makes its gate. */
  readonly builder: boolean;

  constructor(
    formula: Cell,
    run: Code,
    readonly id: number,
    /** Where it was first met, which names it when nothing better does. */
    readonly battery: Noun,
    readonly axis: Atom,
  ) {
    super(formula, run, undefined, false);
    this.arm = this;
    this.builder = isCoreBuilder(formula);
  }
}

const MOST_LOOSE_ARMS = 1 << 17;
const MOST_RECENT = 1 << 16;

const everRun = new WeakSet<Cell>();

/** Whether any runtime has taken this very cell for an arm. */
export const wasArm = (formula: Noun | undefined): boolean => isCell(formula) && everRun.has(formula);

export class ArmTable {
  private byFormula = new NounMap<Arm>();
  /** By the low bits of a formula's mug. A field in the formula would make every cell larger. */
  private recent = new Array<Arm | undefined>(64).fill(undefined);
  private sweepAt = MOST_LOOSE_ARMS;
  private ids = 0;

  constructor(private readonly coldCode: (unit: () => Unit) => Code) {}

  /** Arms, registrations and spans share one series of numbers, by which a profile knows them. */
  nextId(): number {
    return ++this.ids;
  }

  of(formula: Cell, core: Noun = 0, axis: Noun = 0): Arm {
    const known = this.recent[formula.mug & (this.recent.length - 1)];
    const isKnown = known !== undefined && (known.formula === formula || known.copy === formula);
    return isKnown ? known : this.intern(formula, core, axis);
  }

  private intern(formula: Cell, core: Noun, axis: Noun): Arm {
    let arm = this.byFormula.get(formula);
    if (arm === undefined) {
      if (this.byFormula.keys.length >= this.sweepAt) this.sweep();
      const inCore = isCell(core) && !isCell(axis) && axis !== 0;
      const run = this.coldCode(() => arm!);
      arm = new Arm(formula, run, this.nextId(), inCore ? core.head : formula, inCore ? axis : 2);
      this.byFormula.add(formula, arm);
    }
    if (arm.formula !== formula) arm.copy = formula;
    everRun.add(formula);
    if (this.recent.length < Math.min(MOST_RECENT, this.byFormula.keys.length * 8))
      this.recent = new Array(this.recent.length * 4).fill(undefined);
    this.recent[formula.mug & (this.recent.length - 1)] = arm;
    return arm;
  }

  /** A program can make new formulas without end. */
  private sweep(): void {
    const arms = this.byFormula.values;
    this.byFormula = new NounMap();
    this.recent.fill(undefined);
    for (const arm of arms) {
      arm.isSwept = !arm.pinned && !arm.compiled;
      if (arm.isSwept) arm.plan = undefined;
      else this.byFormula.add(arm.formula, arm);
    }
    this.sweepAt = this.byFormula.keys.length * 2 + MOST_LOOSE_ARMS;
  }
}
