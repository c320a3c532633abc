import { readSpot } from "../../core/hints/spot.js";
import type { SpotProbe } from "../../core/machine/hooks.js";
import type { Noun } from "../../core/noun/noun.js";
import { type Cell, isCell } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import { CORE_TYPE, HOLD_TYPE } from "../../hoon/types.js";
import { spotClue } from "../replay/names.js";

/** For each file's name: the lines on which an expression starts, and whether one of them has run. */
export type LinesRun = Record<string, Record<number, boolean>>;

/** Notes which expressions have run. */
export class Coverage implements SpotProbe {
  private readonly clues = new Set<Noun>();
  private readonly lines = new WeakMap<Cell, number[]>();

  enter(clue: Noun): void {
    this.clues.add(clue);
  }

  leave(): void {}

  entrance(clue: Noun): (() => void) | undefined {
    return this.clues.has(clue) ? undefined : () => this.enter(clue);
  }

  /** The lines of a file that have spots in its formula, the batteries that it quotes included. */
  private linesOf({ path }: SourceFile, formula: Cell): number[] {
    if (!this.lines.has(formula)) {
      const found = new Set<number>();
      const seen = new Set<Noun>([formula]);
      for (const noun of seen) {
        if (!isCell(noun)) continue;
        const spot = noun.head === 11 ? readSpot(spotClue(noun)) : undefined;
        if (spot?.path === path) found.add(spot.line);
        // A vase carries its type, which is large and never runs.
        if (noun.head !== CORE_TYPE && noun.head !== HOLD_TYPE) seen.add(noun.head).add(noun.tail);
      }
      this.lines.set(formula, [...found]);
    }
    return this.lines.get(formula)!;
  }

  report(units: readonly { file: SourceFile; formula: Noun }[]): LinesRun {
    const ran = new Set([...this.clues].map(readSpot).map((spot) => `${spot?.line} ${spot?.path}`));
    return Object.fromEntries(
      units.map(({ file, formula }) => [
        file.name,
        Object.fromEntries(this.linesOf(file, formula as Cell).map((line) => [line, ran.has(`${line} ${file.path}`)])),
      ]),
    );
  }
}

export function mergeCoverage(reports: LinesRun[]): LinesRun {
  const merged: LinesRun = {};
  for (const [name, lines] of reports
    .flatMap((report) => Object.entries(report))
    .sort(([a], [b]) => (a < b ? -1 : 1))) {
    merged[name] ??= {};
    for (const [line, hasRun] of Object.entries(lines)) merged[name][Number(line)] ||= hasRun;
  }
  return merged;
}
