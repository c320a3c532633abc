import { inert, mugText } from "../../core/format.js";
import { readSpot, type Spot } from "../../core/hints/spot.js";
import { shortLabel } from "../../core/jets/catalog.js";
import type { Registration } from "../../core/jets/registration.js";
import { newestOf } from "../../core/jets/registration.js";
import type { Arm } from "../../core/machine/arm.js";
import { subFormulas } from "../../core/machine/formula.js";
import { SPOT } from "../../core/machine/tags.js";
import { slot } from "../../core/noun/axis.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { type Cell, isCell } from "../../core/noun/noun.js";
import { NounMap } from "../../core/noun/noun-map.js";
import { printAtom } from "../../core/noun/print.js";
import type { Program } from "../../core/program.js";
import type { LibraryArm } from "../../hoon/library-index.js";
import { LibraryIndex } from "../../hoon/library-index.js";
import type { Written } from "../../hoon/outline.js";
import { Outline } from "../../hoon/outline.js";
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
  written?: LibraryArm["written"];
}

/** An arm whose formula stands in several cores, as one of them has it. */
export class Site {
  constructor(
    readonly id: number,
    readonly arm: Arm,
    readonly name: ArmName,
  ) {}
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

const inLibrary = (arm: LibraryArm): ArmName => ({ ...arm, isOwn: false, isAnonymous: false });

/** Names arms: by the kernel's types, else the source, else the `%fast` label, else the spot, else mug and axis. */
export class Names {
  private readonly sources: Map<string, Source>;
  /** Sites count down from here, clear of the numbers of arms. */
  private lastSiteId = 2 ** 28;
  private scopesByPath: NounMap<Cell[]> | undefined;
  private readonly outlines = new Map<string, Outline | undefined>();
  private madeIndex: LibraryIndex | undefined;
  private readonly sites = new WeakMap<Arm, ((subject: Noun) => Arm | Site) | undefined>();
  private readonly known = new WeakMap<Arm, ArmName>();

  constructor(readonly program: Program) {
    const { sources = [] } = program;
    const fileNames = sources.map(({ name }) => name);
    this.sources = new Map(sources.map((file) => [file.path, new Source(file, fileNames)]));
  }

  source(spot: Pick<Spot, "path"> | undefined): Source | undefined {
    return spot && this.sources.get(spot.path);
  }

  /** Undefined for a file whose types are not known, as beside a jam. */
  outline(path: string): Outline | undefined {
    if (this.scopesByPath === undefined) {
      this.scopesByPath = new NounMap();
      for (let rest = this.program.hoon?.scopes; isCell(rest); rest = rest.tail) {
        const scope = rest.head as Cell;
        this.scopesByPath.add(slot(4, scope) ?? 0, [scope])?.push(scope);
      }
    }
    if (!this.outlines.has(path)) {
      const source = this.sources.get(path);
      const scopes = this.scopesByPath.values.find(([scope]) => readSpot(scope!.head)?.path === path);
      this.outlines.set(
        path,
        source &&
          scopes &&
          new Outline(
            source,
            scopes.map(({ head, tail: type }) => ({ spot: readSpot(head)!, type })),
          ),
      );
    }
    return this.outlines.get(path);
  }

  written(spot: Spot | undefined): Written | undefined {
    return spot && this.outline(spot.path)?.at(spot);
  }

  /** Every name that an arm of this program could have, but for those of `%fast` labels. */
  get all(): string[] {
    const own = [...this.sources].flatMap(([path, source]) => [
      ...(this.outline(path)
        ?.functionsCalled()
        .map(({ name }) => name) ?? []),
      ...source.cores.flatMap(({ arms }) => [...arms.keys()].map((name) => `+${name}`)),
    ]);
    return [...new Set([...own, ...this.index.allNames])];
  }

  /** `average.hoon:7` */
  place(spot: Spot): string {
    return inert(`${this.source(spot)?.shortName ?? spot.path}:${spot.line}`);
  }

  private get index(): LibraryIndex {
    this.madeIndex ??= new LibraryIndex(this.program.hoon?.names, this.program.hoon?.librarySources);
    return this.madeIndex;
  }

  /** Where an arm's name depends on its core, this gives a way to tell from the subject. */
  siteFinder(arm: Arm): ((subject: Noun) => Arm | Site) | undefined {
    if (this.sites.has(arm)) return this.sites.get(arm);
    const choose = this.source(firstSpot(arm.formula)) ? undefined : this.index.lookUp(arm.formula);
    const made = new Map<LibraryArm, Site>();
    const find = (subject: Noun) => {
      const chosen = (choose as (subject: Noun) => LibraryArm | undefined)(subject);
      if (chosen === undefined) return arm;
      return made.get(chosen) ?? made.set(chosen, new Site(--this.lastSiteId, arm, inLibrary(chosen))).get(chosen)!;
    };
    return this.sites.set(arm, typeof choose === "function" ? find : undefined).get(arm);
  }

  /** Every name that the library has for an arm's formula. */
  candidatesFor({ formula }: Arm): string[] {
    return this.index.namesOf(formula);
  }

  private fromSource(spot: Spot | undefined): ArmName | undefined {
    const source = this.source(spot);
    if (!spot || !source) return undefined;
    const written = this.written(spot);
    if (written) {
      const { name, doc, body } = this.outline(spot.path)!.functionOf(written);
      return { name, doc, spot, isOwn: true, isAnonymous: false, isInner: body !== written };
    }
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
    const own = this.fromSource(spot);
    if (own) return own;
    const listed = this.index.lookUp(formula);
    if (typeof listed === "object") return inLibrary(listed);
    // The label of a battery that several cores have is only that of the last one made.
    if (newest && (listed === undefined || newest.previous === undefined))
      return { name: labelName(newest.label), spot, isOwn: false, isAnonymous: false };
    const name = spot ? this.place(spot) : `${mugText(mug(battery))}+${printAtom(axis, "plain", 20)}`;
    return { name, spot, isOwn: this.program.hoon === undefined, isAnonymous: true };
  }

  /** An arm's name, if it is the kernel's. Unlike `of`, this never reads a source. */
  inLibrary(callee: Arm | Site): string | undefined {
    const listed = callee instanceof Site ? callee.name : this.index.lookUp(callee.formula);
    return typeof listed === "object" ? listed.name : undefined;
  }

  /** The label, unless the arm has another name: `+sha-1l` is labelled `sha1`. */
  ofJet({ arm, label }: Registration): string {
    const [byLabel, byType] = [labelName(label), this.index.namesOf(arm.formula)];
    const agrees = byType.length !== 1 || byType[0]!.split(":")[0] === byLabel.split(":")[0];
    return agrees ? byLabel : byType[0]!;
  }

  /** `subject` is the core that the arm was pulled from, or one that it has made of that. */
  of(callee: Arm | Site, subject?: Noun): ArmName {
    if (callee instanceof Site) return callee.name;
    const find = subject === undefined ? undefined : this.siteFinder(callee);
    // A subject that comes from a checkpoint has none of its mugs.
    if (find) mug(subject!);
    const site = find?.(subject!);
    if (site instanceof Site) return site.name;
    const known = this.known.get(callee);
    if (known && !(known.isAnonymous && callee.newest)) return known;
    return this.known.set(callee, this.find(callee)).get(callee)!;
  }
}
