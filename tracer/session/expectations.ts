import type { Spot } from "../../core/hints/spot.js";
import { readSpot } from "../../core/hints/spot.js";
import { wasArm } from "../../core/machine/arm.js";
import { isWellFormed } from "../../core/machine/formula.js";
import type { SpotProbe } from "../../core/machine/hooks.js";
import { cord } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import { type Cell, isCell, listItems, NO } from "../../core/noun/noun.js";

interface Open {
  spot: Spot | undefined;
  call: number;
  /** Whether something inside it has made a failure already. */
  hasFailure: boolean;
}

const MOST_TANKS = 2000;

/** A tang's tanks, and those inside them: a test's helpers may wrap what an expectation said. */
function tanksOf(tang: Noun): Cell[] {
  const tanks = listItems(tang) ?? [];
  for (let at = 0; at < Math.min(tanks.length, MOST_TANKS); at++) {
    if (slot(2, tanks[at]) === cord("rose") && slot(15, tanks[at]) === 0)
      tanks.push(...(listItems(slot(7, tanks[at])) ?? []));
  }
  return tanks.slice(0, MOST_TANKS) as Cell[];
}

/** Watches a failing test run again, for the expressions of its file that first gave a part of its tang. */
export class FailedExpectations implements SpotProbe {
  readonly spots: Spot[] = [];
  private readonly open: Open[] = [];
  private readonly tanks: Noun[];
  private readonly made = new Set<Noun>();
  /** The last expression of the file to end, if it gave a gate. */
  private lastGate: { spot: Spot; gate: Noun } | undefined;

  constructor(
    tang: Noun,
    private readonly path: string,
    private readonly isInTest: (spot: Spot) => boolean,
  ) {
    this.tanks = tanksOf(tang);
  }

  enter(clue: Noun, call: number): void {
    const spot = readSpot(clue);
    this.open.push({ spot: spot?.path === this.path ? spot : undefined, call, hasFailure: false });
  }

  /** A tang, or the `[%| tang]` of a test that is written as a monad. */
  private isNewFailure(product: Noun | undefined): boolean {
    const tang = isCell(product) && product.head === NO ? product.tail : product;
    return (
      isCell(tang) && !this.made.has(tang.head) && this.tanks.some((tank) => equal(tank, tang.head)) && this.note(tang)
    );
  }

  private note(tang: Cell): boolean {
    const tanks = listItems(tang);
    // A tank that is a cord has no identity, and may well come again.
    for (const tank of tanks ?? []) if (isCell(tank)) this.made.add(tank);
    return tanks !== undefined;
  }

  leave(call: number, _steps: number, product: Noun | undefined): void {
    const { open } = this;
    while (open.length > 0 && open.at(-1)!.call >= call) {
      const ending = open.at(-1)!;
      if (!ending.hasFailure && this.isNewFailure(product)) this.blame();
      open.pop();
      if (ending.hasFailure && open.length > 0) open.at(-1)!.hasFailure = true;
      if (ending.spot === undefined || product === this.lastGate?.gate) continue;
      const isGate = isCell(product) && isCell(product.head) && isWellFormed(product.head) && isCell(product.tail);
      this.lastGate = isGate ? { spot: ending.spot, gate: product } : undefined;
    }
  }

  /** In a monad, a line gives a gate, and what fails is the library's running of it. */
  private blame(): void {
    const ending = this.open.at(-1)!;
    const own = this.open.flatMap(({ spot }) => spot ?? []);
    const battery = (this.lastGate?.gate as Cell | undefined)?.head;
    const byGate = ending.spot === undefined && wasArm(battery) ? this.lastGate!.spot : undefined;
    const spot = byGate ?? own.findLast(this.isInTest) ?? own.at(-1);
    ending.hasFailure = true;
    if (spot && !this.spots.some(({ line }) => line === spot.line)) this.spots.push(spot);
  }
}
