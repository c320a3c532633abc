import { type CallTree, Ending } from "../../traces/call-tree.js";
import { CELL_OPCODE, HINT_OPCODE } from "../../traces/events.js";
import type { Difference, Side } from "./align.js";
import { kindOfEnding, sameInput, sameOutcome } from "./align.js";

/** One way to account for two calls, or two rows of siblings. */
export interface Reading {
  /** 0 where they agree, 1 where one fault explains them, and more where it does not. */
  faults: number;
  /** How many calls were paired, up to the fault. */
  paired: number;
  fault?: Difference;
  /** The pairs from the fault outwards. */
  path?: [number, number][];
  /** After the fault, too, every call had a partner that agrees. */
  isWhole: boolean;
}

type Reader = Generator<Reader, Reading, Reading>;

const UNEXPLAINED: Reading = { faults: 3, paired: 0, isWhole: false };
const WORK_PER_CALL = 8;
/** Their two operands do not depend on each other, and runtimes differ on which goes first. */
const OFTEN_SWAPPED = [2, 5, 10];

const compareReadings = (x: Reading, y: Reading): number => x.faults - y.faults || y.paired - x.paired;

const both = (first: Reading, second: Reading): Reading => ({
  ...(first.fault ? first : second),
  faults: first.faults + second.faults,
  paired: first.paired + second.paired,
  isWhole: first.isWhole && second.isWhole,
});

/**
 * Reads two logs that hold the same calls but for one fault. Unlike `Alignment` it passes over nothing, and so can
 * afford to try every reading of siblings that look alike, and of a hint's last child.
 */
export class Lockstep {
  private readonly a: CallTree;
  private readonly b: CallTree;
  private workLeft: number;
  /** By opcode, whether the two sides were seen to run its operands in different orders. */
  private readonly isSwapped = new Map<number, boolean>();
  private sawSwap = false;
  /** Where the columns were last found to part, so that no stretch is compared twice. */
  private parting = { offset: 0, at: -1 };

  /** `mayBeTail` marks the calls that the other side may have logged only the inside of. */
  constructor(
    private readonly sideA: Side & { mayBeTail: Uint8Array },
    private readonly sideB: Side & { mayBeTail: Uint8Array },
  ) {
    [this.a, this.b] = [sideA.tree, sideB.tree];
    this.workLeft = (this.a.size + this.b.size) * WORK_PER_CALL + 1e5;
  }

  read(): Reading {
    const open = [this.row(-1, -1, 0, 0)];
    let reading = UNEXPLAINED;
    while (open.length > 0) {
      if (this.workLeft-- < 0) return UNEXPLAINED;
      const next = open.at(-1)!.next(reading);
      if (next.done) [reading, open.length] = [next.value, open.length - 1];
      else open.push(next.value);
    }
    return reading;
  }

  private isIdentical(i: number, j: number): boolean {
    const { a, b, parting } = this;
    const [end, offset] = [a.ends[i]!, j - i];
    if (b.ends[j]! - end !== offset || (parting.offset === offset && parting.at >= i && parting.at < end)) return false;
    for (let x = i, y = j; x < end; x++, y++) {
      if (sameInput(a, x, b, y) && sameOutcome(a, x, b, y) && b.ends[y]! - a.ends[x]! === offset) continue;
      this.parting = { offset, at: x };
      return false;
    }
    return true;
  }

  private *pair(i: number, j: number): Reader {
    if (!sameInput(this.a, i, this.b, j)) return UNEXPLAINED;
    if (this.isIdentical(i, j)) return { faults: 0, paired: this.a.ends[i]! - i, isWhole: true };
    const inside = yield this.row(i, j, i + 1, j + 1);
    const reading = { ...inside, paired: inside.paired + 1 };
    if (inside.faults > 0) inside.path?.push([i, j]);
    else if (!sameOutcome(this.a, i, this.b, j))
      return { ...reading, faults: 1, fault: { kind: kindOfEnding(this.a, i, this.b, j), a: i, b: j }, path: [[i, j]] };
    return reading;
  }

  /** The children of `a` from `fromA` on, against those of `b`. */
  private *row(a: number, b: number, fromA: number, fromB: number): Reader {
    const [endA, endB] = [a < 0 ? this.a.size : this.a.ends[a]!, b < 0 ? this.b.size : this.b.ends[b]!];
    const [stopsA, stopsB] = [
      a >= 0 && this.a.ending(a) !== Ending.Exited,
      b >= 0 && this.b.ending(b) !== Ending.Exited,
    ];
    let sum: Reading = { faults: 0, paired: 0, isWhole: true };
    for (let [i, j] = [fromA, fromB]; ; ) {
      [i, j] = [shown(this.sideA, i, endA), shown(this.sideB, j, endB)];
      if (i >= endA && j >= endB) return sum;
      if ((i >= endA && stopsA) || (j >= endB && stopsB)) return { ...sum, isWhole: false };
      const [nextI, nextJ] = [
        i < endA ? shown(this.sideA, this.a.ends[i]!, endA) : endA,
        j < endB ? shown(this.sideB, this.b.ends[j]!, endB) : endB,
      ];
      let [step, toI, toJ] = [i < endA && j < endB ? yield this.pair(i, j) : UNEXPLAINED, nextI, nextJ];
      const straight = step;
      const opcode = a >= 0 && i === a + 1 ? this.a.opcodes[a]! : undefined;
      const [crossesA, crossesB] = [nextI < endA && j < endB, nextJ < endB && i < endA];
      if (step.faults === 0) {
        const tells = crossesA && (!sameInput(this.a, nextI, this.b, j) || !sameOutcome(this.a, nextI, this.b, j));
        if (tells && opcode !== undefined) this.isSwapped.set(opcode, false);
      } else if (crossesA && crossesB) {
        const first = yield this.pair(nextI, j);
        const crossed = first.faults > 1 ? first : both(first, yield this.pair(i, nextJ));
        if (
          crossed.faults <= 1 &&
          (step.faults > 1 || compareReadings(crossed, both(step, yield this.pair(nextI, nextJ))) < 0)
        ) {
          [step, toI, toJ] = [crossed, this.a.ends[nextI]!, this.b.ends[nextJ]!];
          this.sawSwap = true;
          if (opcode !== undefined) this.isSwapped.set(opcode, true);
        }
      } else if (crossesA ? this.b.ending(j) !== Ending.Exited : crossesB && this.a.ending(i) !== Ending.Exited) {
        // The side that stopped in its first child may have been running the other's second.
        step = this.likelier(step, yield crossesA ? this.pair(nextI, j) : this.pair(i, nextJ), opcode);
      }
      const [opensA, opensB] = [i < endA && this.sideA.mayBeTail[i]!, j < endB && this.sideB.mayBeTail[j]!];
      if (step.faults > 0 && (opensA || opensB)) {
        const opened = yield this.row(a, b, opensA ? i + 1 : i, opensA ? j : j + 1);
        // Where just one side stops, the fault that is not found here will be laid on the parent.
        const faults = Math.max(opened.faults, stopsA === stopsB ? 0 : 1);
        // To call it a swap assumes more than to call it a tail step.
        const paired =
          opened.paired + (step.fault?.a === straight.fault?.a && step.fault?.b === straight.fault?.b ? 0 : 2);
        if (compareReadings({ ...opened, faults, paired }, step) < 0) [step, toI, toJ] = [opened, endA, endB];
      }
      if (sum.fault && step.faults > 0) return { ...sum, isWhole: false };
      if (step.faults > 1) return UNEXPLAINED;
      sum = sum.fault ? sum : both(sum, step);
      [i, j] = [toI, toJ];
    }
  }

  /** Where the calls themselves cannot say, the order that the two sides kept elsewhere decides. */
  private likelier(straight: Reading, crossed: Reading, opcode: number | undefined): Reading {
    const order = compareReadings(straight, crossed);
    // Between two guesses at the dialect, the one that needs no swap is to win.
    if (order > 0) return { ...crossed, paired: crossed.paired - 0.5 };
    if (order < 0 || !straight.fault || !crossed.fault) return straight;
    if (opcode !== undefined && ![...OFTEN_SWAPPED, CELL_OPCODE, HINT_OPCODE].includes(opcode)) return straight;
    // The first children of a hint may be those of any body.
    const known = opcode === HINT_OPCODE ? undefined : this.isSwapped.get(opcode!);
    const swaps = known ?? (this.sawSwap && OFTEN_SWAPPED.includes(opcode!));
    const [chosen, other] = swaps ? [crossed, straight.fault] : [straight, crossed.fault];
    if (known !== undefined) return chosen;
    const twins = [...(chosen.fault!.twins ?? []), { a: other.a, b: other.b }, ...(other.twins ?? [])];
    return { ...chosen, fault: { ...chosen.fault!, twins } };
  }
}

function shown({ hidden }: Side, from: number, end: number): number {
  let at = from;
  while (at < end && hidden[at]) at++;
  return at;
}
