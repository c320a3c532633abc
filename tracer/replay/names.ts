import { inert, mugText } from "../../core/format.js";
import { readSpot, type Spot } from "../../core/hints/spot.js";
import { shortLabel } from "../../core/jets/catalog.js";
import type { Registration } from "../../core/jets/registration.js";
import { newestOf } from "../../core/jets/registration.js";
import type { Arm } from "../../core/machine/arm.js";
import { subFormulas } from "../../core/machine/formula.js";
import { SPOT } from "../../core/machine/tags.js";
import { cordText } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { mug } from "../../core/noun/mug.js";
import { type Atom, type Cell, isCell, type Noun, YES } from "../../core/noun/noun.js";
import { NounMap } from "../../core/noun/noun-map.js";
import { printAtom } from "../../core/noun/print.js";
import type { Program } from "../../core/program.js";
import { Source } from "../../hoon/source.js";

export interface ArmName {
  name: string;
  /** Whether it is the user's code, as against the kernel's or a `%fast` library's. */
  isOwn: boolean;
  /** Nothing names it but its place or its mug. */
  isAnonymous: boolean;
  /** It is known to be a loop or gate inside the arm of that name. */
  isInner?: boolean;
  doc?: string;
  spot?: Spot;
}

/** `k140/one/two/by/put` is `+put:by`. */
export const labelName = (label: string): string =>
  inert(`+${(shortLabel(label) || label).split("/").reverse().join(":")}`);

/** The clue of a formula that is a `%spot` hint. */
export const spotClue = (formula: Noun): Noun | undefined =>
  slot(2, formula) === 11 && slot(12, formula) === SPOT && slot(26, formula) === 1 ? slot(27, formula) : undefined;

function firstSpot(formula: Noun): Spot | undefined {
  const waiting = [formula];
  for (let at = 0; at < Math.min(waiting.length, 12); at++) {
    const part = waiting[at]!;
    if (spotClue(part) !== undefined) return readSpot(spotClue(part));
    waiting.push(...subFormulas(part));
  }
  return undefined;
}

/** Names arms: by the kernel's types, else the source, else the `%fast` label, else the spot, else mug and axis. */
export class Names {
  private readonly sources: Map<string, Source>;
  private library: NounMap<Cell> | undefined;
  private readonly known = new WeakMap<Arm, ArmName>();

  constructor(readonly program: Program) {
    this.sources = new Map((program.sources ?? []).map((file) => [file.path, new Source(file)]));
  }

  source(spot: Pick<Spot, "path"> | undefined): Source | undefined {
    return spot && this.sources.get(spot.path);
  }

  /** `average.hoon:7` */
  place(spot: Spot): string {
    return inert(`${this.source(spot)?.shortName ?? spot.path}:${spot.line}`);
  }

  private fromKernel(formula: Noun): ArmName | undefined {
    if (this.library === undefined) {
      this.library = new NounMap();
      for (let rest = this.program.hoon?.names; isCell(rest); rest = rest.tail) {
        this.library.add((rest.head as Cell).head, (rest.head as Cell).tail as Cell);
      }
    }
    const entry = this.library.get(formula);
    const [name, doc] = entry
      ? [entry.head, (entry.tail as Cell).head].map((text) => inert(cordText(text as Atom)))
      : [];
    return name ? { name, doc, isOwn: false, isAnonymous: false, isInner: slot(7, entry) === YES } : undefined;
  }

  private fromSource(spot: Spot | undefined): ArmName | undefined {
    const source = this.source(spot);
    if (!spot || !source) return undefined;
    const arm = source.armAt(spot);
    return {
      name: inert(arm ? `+${arm.name}` : source.shortName),
      doc: arm?.doc,
      spot,
      isOwn: true,
      isAnonymous: false,
    };
  }

  private find(arm: Arm): ArmName {
    const { formula, battery, axis } = arm;
    const newest = newestOf(arm);
    const spot = firstSpot(formula);
    const named = this.fromSource(spot) ?? this.fromKernel(formula);
    if (named) return named;
    if (newest) return { name: labelName(newest.label), spot, isOwn: false, isAnonymous: false };
    const name = spot ? this.place(spot) : `${mugText(mug(battery))}+${printAtom(axis, "plain", 20)}`;
    return { name, spot, isOwn: this.program.hoon === undefined, isAnonymous: true };
  }

  ofJet({ arm, label }: Registration): string {
    // `+wyt:in` and `+wyt:by` have one battery, so the label leads wherever it is the arm's name.
    const [byLabel, byType] = [labelName(label), this.fromKernel(arm.formula)?.name];
    return byType === undefined || byType.split(":")[0] === byLabel.split(":")[0] ? byLabel : byType;
  }

  of(arm: Arm): ArmName {
    const known = this.known.get(arm);
    if (known && !(known.isAnonymous && arm.newest)) return known;
    return this.known.set(arm, this.find(arm)).get(arm)!;
  }
}
