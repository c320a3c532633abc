import { readSpot, type Spot } from "../../core/hints/spot.js";
import type { SpotProbe } from "../../core/machine/hooks.js";
import type { Noun } from "../../core/noun/noun.js";
import { LineTally } from "./tallies.js";

const MOST_CLUES = 1e6;

/** Follows the innermost line of the user's source that is running, on every tier. */
export class Lines implements SpotProbe {
  readonly outside = new LineTally();
  current = this.outside;
  readonly byPlace = new Map<string, LineTally>();
  private readonly byClue = new Map<Noun, LineTally | undefined>();
  private call = -1;
  private readonly outerLines: LineTally[] = [];
  private readonly outerCalls: number[] = [];

  /** `counter` is told of the steps so far, just before the line changes. */
  constructor(
    private readonly counter: { count(steps: number): void },
    private readonly isOwn: (spot: Spot) => boolean,
  ) {}

  private lineOf(clue: Noun): LineTally | undefined {
    const { byClue, byPlace } = this;
    const known = byClue.get(clue);
    if (known || byClue.has(clue)) return known;
    const spot = readSpot(clue);
    const place = spot && this.isOwn(spot) ? `${spot.line} ${spot.path}` : "";
    if (place && !byPlace.has(place)) byPlace.set(place, new LineTally(spot));
    if (byClue.size > MOST_CLUES) byClue.clear();
    return byClue.set(clue, byPlace.get(place)).get(clue);
  }

  private push(line: LineTally, call: number, steps: number): void {
    if (line === this.current) return;
    this.counter.count(steps);
    if (line.firstAt < 0) line.firstAt = steps;
    this.outerLines.push(this.current);
    this.outerCalls.push(this.call);
    this.current = line;
    this.call = call;
  }

  enter(clue: Noun, call: number, steps: number): void {
    const line = this.lineOf(clue);
    if (line) this.push(line, call, steps);
  }

  entrance(clue: Noun, around: Noun | undefined): ((call: number, steps: number) => void) | undefined {
    const line = this.lineOf(clue);
    if (line === undefined || (around !== undefined && this.lineOf(around) === line)) return undefined;
    return (call, steps) => this.push(line, call, steps);
  }

  leave(call: number, steps: number): void {
    if (this.call < call) return;
    this.counter.count(steps);
    do {
      this.current = this.outerLines.pop()!;
      this.call = this.outerCalls.pop()!;
    } while (this.call >= call);
  }
}
