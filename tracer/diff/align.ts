import { type CallTree, Ending } from "../../traces/call-tree.js";

export interface Difference {
  /** `subject`: the two calls passed different subjects to `children`. */
  kind: "product" | "crash" | "subject" | "ended";
  a: number;
  b: number;
  children?: [number, number];
  /** Other calls that it may be, since nothing in the logs tells them from it. */
  twins?: { a: number; b: number }[];
}

export const sameInput = (a: CallTree, i: number, b: CallTree, j: number): boolean =>
  a.subjects[i] === b.subjects[j] && a.opcodes[i] === b.opcodes[j];

export const sameOutcome = (a: CallTree, i: number, b: CallTree, j: number): boolean =>
  (a.ending(i) === Ending.Exited) === (b.ending(j) === Ending.Exited) && a.products[i] === b.products[j];

export function kindOfEnding(a: CallTree, i: number, b: CallTree, j: number): Difference["kind"] {
  const endings = [a.ending(i), b.ending(j)];
  return endings.includes(Ending.Crashed) ? "crash" : endings.includes(Ending.Open) ? "ended" : "product";
}

export interface Side {
  tree: CallTree;
  hidden: Uint8Array;
}

/** Two calls being walked together. -1 stands for a whole log. */
interface Pairing {
  a: number;
  b: number;
  /** The next call to look at under each. */
  i: number;
  j: number;
  hasDifference: boolean;
  /** The first children that matched nothing, and whether all that did were alike but for their subjects. */
  strangers: [number, number] | undefined;
  strangersAlike: boolean;
}

const MOST_DIFFERENCES = 1000;
/** Looking for a call's match may cost this much for each call in the logs. After that, it looks only nearby. */
const SEARCH_PER_CALL = 24;
const NEARBY = 48;

/**
 * Pairs the calls of two logs by what they compute. It walks both in order; where they part, it looks for
 * a swap of siblings, then for calls that only one side logs, and last for the same input with another outcome.
 */
export class Alignment {
  /** For each call, 1 + the index of its partner, or 0. */
  readonly partnersOfA: Uint32Array;
  readonly partnersOfB: Uint32Array;
  /** In the order they finish. */
  readonly differences: Difference[] = [];
  compared = 0;
  agreeing = 0;
  swaps = 0;
  /** Up to the first difference, no match had to be searched for. */
  reachedPlainly = true;
  private readonly a: CallTree;
  private readonly b: CallTree;
  private searchLeft: number;
  private passedOver = false;

  /** `lenient` doubts a pair with the same input and another outcome while either has a true match elsewhere. */
  constructor(
    private readonly sideA: Side,
    private readonly sideB: Side,
    private readonly lenient: boolean,
  ) {
    [this.a, this.b] = [sideA.tree, sideB.tree];
    this.partnersOfA = new Uint32Array(this.a.size);
    this.partnersOfB = new Uint32Array(this.b.size);
    this.searchLeft = (this.a.size + this.b.size) * SEARCH_PER_CALL + 1e6;
    this.walk();
  }

  /** Some calls went unpaired because looking for their partners cost too much. */
  get gaveUp(): boolean {
    return this.passedOver;
  }

  /** Another reading pairs every call with one that agrees, so these differences came of pairing them wrongly. */
  acquit(): void {
    if (this.differences.splice(0).length === 0) return;
    for (const [i, partner] of this.partnersOfA.entries())
      if (partner && !this.sameOutcome(i, partner - 1)) this.partnersOfA[i] = this.partnersOfB[partner - 1] = 0;
  }

  /** Puts a better reading first. `path` pairs the calls that lead to it. */
  overrule(first: Difference, path: [number, number][]): void {
    const holds = ({ a, b }: Difference) => path.some(([i, j]) => i === a || j === b);
    const later = this.differences.slice(1).filter((each) => !holds(each));
    this.differences.splice(0, this.differences.length, first, ...later);
    for (const [i, j] of path) {
      if (this.partnersOfA[i]) this.partnersOfB[this.partnersOfA[i]! - 1] = 0;
      if (this.partnersOfB[j]) this.partnersOfA[this.partnersOfB[j]! - 1] = 0;
      [this.partnersOfA[i], this.partnersOfB[j]] = [j + 1, i + 1];
    }
  }

  private sameInput(i: number, j: number): boolean {
    return sameInput(this.a, i, this.b, j);
  }

  sameOutcome(i: number, j: number): boolean {
    return sameOutcome(this.a, i, this.b, j);
  }

  private same(i: number, j: number): boolean {
    return this.sameInput(i, j) && this.sameOutcome(i, j);
  }

  /** The first call from `at` that is neither hidden nor inside one already paired. */
  private next({ tree, hidden }: Side, partners: Uint32Array, from: number, end: number): number {
    let at = from;
    while (at < end && (hidden[at] || partners[at])) at = partners[at] ? tree.ends[at]! : at + 1;
    return at;
  }

  /** A free call under `parent` that passes the test: the nearest from `from` on, or else one passed over before. */
  private search(side: Side, parent: number, from: number, test: (at: number) => boolean, reach: number): number {
    const partners = side === this.sideA ? this.partnersOfA : this.partnersOfB;
    const end = parent < 0 ? side.tree.size : side.tree.ends[parent]!;
    for (const [start, stop] of [
      [from, end],
      [Math.max(parent + 1, from - reach), from],
    ] as const) {
      let looked = 0;
      for (
        let at = this.next(side, partners, start, stop);
        at < stop && looked++ < reach;
        at = this.next(side, partners, at + 1, stop)
      ) {
        if (test(at)) return at;
      }
      this.searchLeft -= looked;
    }
    return -1;
  }

  /** Widens the search on both sides together, so that it costs about as much as the distance to the match. */
  private resync({ a, b, i, j }: Pairing, matches: (i: number, j: number) => boolean): [number, number] | undefined {
    const widest = Math.max(a < 0 ? this.a.size : this.a.ends[a]! - a, b < 0 ? this.b.size : this.b.ends[b]! - b);
    for (let reach = 2; reach < widest * 4 && (reach <= NEARBY || this.searchLeft > 0); reach *= 4) {
      const inB = this.search(this.sideB, b, j, (at) => matches(i, at), reach);
      const inA = this.search(this.sideA, a, i, (at) => matches(at, j), reach);
      if (inB >= 0 && (inA < 0 || Math.abs(inB - j) <= Math.abs(inA - i))) return [i, inB];
      if (inA >= 0) return [inA, j];
    }
    return undefined;
  }

  /** How alike two calls with the same input look: by outcome, and by how far their insides run together. */
  private likeness(i: number, j: number): number {
    const [endA, endB] = [this.a.ends[i]!, this.b.ends[j]!];
    const agrees = this.sameOutcome(i, j);
    let score = agrees ? NEARBY : 0;
    for (let x = i, y = j, looked = 0; looked < NEARBY; looked++) {
      x = this.next(this.sideA, this.partnersOfA, x + 1, endA);
      y = this.next(this.sideB, this.partnersOfB, y + 1, endB);
      if (x >= endA || y >= endB) return agrees && x >= endA && y >= endB ? score + NEARBY * 2 : score;
      if (this.sameInput(x, y)) score += this.sameOutcome(x, y) ? 2 : 1;
    }
    return agrees && endA - i === endB - j ? score + NEARBY * 2 : score;
  }

  /** Two siblings in the other order. A side that crashed in its first may never have reached its second. */
  private swapped({ i, j }: Pairing, endA: number, endB: number): [number, number] | undefined {
    const nextI = this.next(this.sideA, this.partnersOfA, this.a.ends[i]!, endA);
    const nextJ = this.next(this.sideB, this.partnersOfB, this.b.ends[j]!, endB);
    const [crossesA, crossesB] = [nextI < endA && this.sameInput(nextI, j), nextJ < endB && this.sameInput(i, nextJ)];
    const straight = this.sameInput(i, j) ? this.likeness(i, j) : -1;
    if (crossesA && crossesB) {
      const crossed = this.likeness(i, nextJ) + this.likeness(nextI, j);
      return straight < 0 || crossed > straight + this.likeness(nextI, nextJ) ? [i, nextJ] : undefined;
    }
    if (crossesA && this.b.ending(j) !== Ending.Exited && this.likeness(nextI, j) > straight) return [nextI, j];
    return crossesB && this.a.ending(i) !== Ending.Exited && this.likeness(i, nextJ) > straight
      ? [i, nextJ]
      : undefined;
  }

  private choose(pairing: Pairing, endA: number, endB: number): [number, number] | undefined {
    const { a, i, j } = pairing;
    if (this.same(i, j) && this.a.ends[i]! - i === this.b.ends[j]! - j) return [i, j];
    const swap = this.swapped(pairing, endA, endB);
    if (swap) this.swaps++;
    if (swap || this.same(i, j) || (this.sameInput(i, j) && (!this.lenient || a < 0))) return swap ?? [i, j];
    if (this.differences.length === 0) this.reachedPlainly = false;
    return this.resync(pairing, (x, y) => this.same(x, y)) ?? this.resync(pairing, (x, y) => this.sameInput(x, y));
  }

  private walk(): void {
    const start = (a: number, b: number): Pairing => ({
      a,
      b,
      i: a + 1,
      j: b + 1,
      hasDifference: false,
      strangers: undefined,
      strangersAlike: true,
    });
    for (const open = [start(-1, -1)]; open.length > 0; ) {
      const pairing = open[open.length - 1]!;
      const endA = pairing.a < 0 ? this.a.size : this.a.ends[pairing.a]!;
      const endB = pairing.b < 0 ? this.b.size : this.b.ends[pairing.b]!;
      const i = this.next(this.sideA, this.partnersOfA, pairing.i, endA);
      const j = this.next(this.sideB, this.partnersOfB, pairing.j, endB);
      if (i >= endA || j >= endB) {
        pairing.strangersAlike &&= i >= endA && j >= endB;
        open.pop();
        if (this.judge(pairing) && open.length > 0) open[open.length - 1]!.hasDifference = true;
        continue;
      }
      pairing.i = i;
      pairing.j = j;
      const pair = this.choose(pairing, endA, endB);
      if (pair === undefined) {
        this.passOver(pairing);
        continue;
      }
      const [x, y] = pair as [number, number];
      this.partnersOfA[x] = y + 1;
      this.partnersOfB[y] = x + 1;
      // The calls that hold the match are ones that the other side does not log.
      while (pairing.i < x && this.a.ends[pairing.i]! > x) pairing.i++;
      while (pairing.j < y && this.b.ends[pairing.j]! > y) pairing.j++;
      if (x - i > NEARBY) pairing.i = x;
      if (y - j > NEARBY && this.b.ends[j] !== y) pairing.j = y;
      open.push(start(x, y));
    }
  }

  private passOver(pairing: Pairing): void {
    const { i, j } = pairing;
    const alike = this.a.opcodes[i] === this.b.opcodes[j];
    this.passedOver ||= this.searchLeft <= 0;
    pairing.strangers ??= [i, j];
    pairing.strangersAlike &&= alike;
    pairing.i = alike && pairing.a >= 0 ? this.a.ends[i]! : i + 1;
    pairing.j = alike && pairing.a >= 0 ? this.b.ends[j]! : j + 1;
  }

  /** Whether the two calls, or any under them, differ. Only the innermost difference is listed. */
  private judge({ a, b, hasDifference, strangers, strangersAlike }: Pairing): boolean {
    if (a < 0) return hasDifference;
    const agrees = this.sameOutcome(a, b);
    this.compared++;
    if (agrees) this.agreeing++;
    if (hasDifference) return true;
    const isJetted = this.a.isJetted(a) || this.b.isJetted(b);
    const passedOn =
      strangers &&
      !isJetted &&
      this.a.opcodes[strangers[0]] === this.b.opcodes[strangers[1]] &&
      (strangersAlike || !agrees);
    if (agrees && !passedOn) return false;
    const kind = passedOn ? "subject" : kindOfEnding(this.a, a, this.b, b);
    if (this.differences.length < MOST_DIFFERENCES)
      this.differences.push({ kind, a, b, children: passedOn ? strangers : undefined });
    return true;
  }
}
