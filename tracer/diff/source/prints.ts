import { formulaSize, isWellFormed } from "../../../core/machine/formula.js";
import { slot } from "../../../core/noun/axis.js";
import { mug } from "../../../core/noun/mug.js";
import { type Cell, isCell, type Noun } from "../../../core/noun/noun.js";
import type { Program } from "../../../core/program.js";
import { charge } from "../../../core/watchdog.js";
import { LibraryIndex } from "../../../hoon/library-index.js";
import { ATOM_TYPE, CELL_TYPE, CORE_TYPE, FACE_TYPE, FORK_TYPE, HINT_TYPE, HOLD_TYPE } from "../../../hoon/types.js";
import { spotClue } from "../../replay/names.js";

/** What a value is taken to be, where code does not count. */
const CORE = 0x2c0de;
const TYPE = 0x7e9e;
const TYPE_TAGS = new Set<Noun>([ATOM_TYPE, CELL_TYPE, CORE_TYPE, FACE_TYPE, FORK_TYPE, HINT_TYPE, HOLD_TYPE]);
const MOST_REMEMBERED = 4_000_000;
const DEEPEST_BATTERY = 40;

const joined = (head: number, tail: number): number =>
  (Math.imul(head ^ (head >>> 15), 0x2c1b3c6d) + Math.imul(tail ^ (tail >>> 13), 0x297a2d39) + 1) & 0x3fffffff;

/** These carry source, and so its lines. */
function isTypeWithCode({ head, tail }: Cell): boolean {
  if (head !== CORE_TYPE && head !== HOLD_TYPE) return false;
  return TYPE_TAGS.has(slot(4, tail) ?? 0) && isCell(slot(3, tail));
}

/**
 * Fingerprints that are the same wherever only batteries differ, as they do between two versions of a program or two
 * kernels. `whole` takes in the payloads of cores, and `data` does not.
 */
export class Prints {
  private readonly wholes = new Map<Cell, number>();
  /** Only for nouns that hold a core. */
  private readonly datas = new Map<Noun, number>();
  private readonly library: LibraryIndex;

  constructor(program: Program) {
    this.library = new LibraryIndex(program.hoon?.names);
  }

  /** A battery is known by its first arm. */
  private makerOf(battery: Noun): "user" | "kernel" | undefined {
    let arm = battery;
    for (let depth = 0; isCell(arm) && depth < DEEPEST_BATTERY; depth++, arm = arm.head) {
      if (isCell(arm.head)) continue;
      if (spotClue(arm) !== undefined) return "user";
      return isWellFormed(arm) && arm.head !== 0 && arm.head !== 1 && isCell(arm.tail) && this.isInKernel(arm)
        ? "kernel"
        : undefined;
    }
    return undefined;
  }

  private isInKernel(arm: Cell): boolean {
    return formulaSize(arm, 4) >= 4 && this.library.lookUp(arm) !== undefined;
  }

  whole(root: Noun): number {
    const { wholes, datas } = this;
    if (!isCell(root)) return mug(root) >> 1;
    if (wholes.size > MOST_REMEMBERED) for (const known of [wholes, datas]) known.clear();
    const isNew = (noun: Noun): noun is Cell => isCell(noun) && !wholes.has(noun);
    const known = (noun: Noun) => (isCell(noun) ? wholes.get(noun)! : mug(noun) >> 1);
    for (const waiting = isNew(root) ? [root] : []; waiting.length > 0; ) {
      const cell = waiting[waiting.length - 1]!;
      const { head, tail } = cell;
      const maker = isCell(tail) ? this.makerOf(head) : undefined;
      charge(1);
      if (isTypeWithCode(cell)) wholes.set(cell, TYPE);
      else if (maker === "kernel") {
        wholes.set(cell, CORE);
        datas.set(cell, CORE);
      } else if (isNew(tail)) waiting.push(tail);
      else if (maker) {
        wholes.set(cell, joined(CORE, known(tail)));
        datas.set(cell, CORE);
      } else if (isNew(head)) waiting.push(head);
      else {
        wholes.set(cell, joined(known(head), known(tail)));
        const [inHead, inTail] = [datas.get(head), datas.get(tail)];
        if ((inHead ?? inTail) !== undefined) datas.set(cell, joined(inHead ?? known(head), inTail ?? known(tail)));
      }
      if (waiting[waiting.length - 1] === cell) waiting.pop();
    }
    return wholes.get(root)!;
  }

  /** For a noun whose `whole` has just been taken. */
  data(noun: Noun, whole: number): number {
    return this.datas.get(noun) ?? whole;
  }
}
