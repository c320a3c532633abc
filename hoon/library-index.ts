import { inert } from "../core/format.js";
import { formulaSize } from "../core/machine/formula.js";
import { cordText } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Atom, Noun } from "../core/noun/noun.js";
import { type Cell, isCell, listItems, YES } from "../core/noun/noun.js";
import { NounMap } from "../core/noun/noun-map.js";
import { Source } from "./source.js";

export interface LibraryArm {
  name: string;
  doc: string | undefined;
  isInner: boolean;
  /** Where it is written, if the kernel has its sources. */
  written?: { source: Source; line: number };
}

interface Entry {
  /** `[name doc is-inner …]` */
  details: Noun;
  /** Undefined in a trace of format version 1, which has one name for each formula. */
  owner: Noun | undefined;
  arm?: LibraryArm;
}

/** A formula of this many nodes is not written twice by chance. */
const DISTINCTIVE_SIZE = 40;
const MOST_LINKS_FOLLOWED = 200;

/** Names a formula by the library's core that it was pulled from. Many formulas stand in several. */
export class LibraryIndex {
  private readonly entries = new NounMap<Entry[]>();
  private readonly owners = new NounMap<Noun>();
  private readonly texts: Noun[];
  private readonly sources: Source[] = [];
  private readonly blends = new Map<string, LibraryArm>();

  constructor(names: Noun = 0, sources: Noun = 0) {
    this.texts = listItems(sources) ?? [];
    for (let rest = names; isCell(rest); rest = rest.tail) {
      const { head: formula, tail: details } = rest.head as Cell;
      const battery = slot(30, details);
      const entry = {
        details,
        owner: battery === undefined ? battery : (this.owners.add(battery, battery) ?? battery),
      };
      this.entries.add(formula, [entry])?.push(entry);
    }
  }

  private source(index: number): Source {
    const { head, tail } = this.texts[index] as Cell;
    this.sources[index] ??= new Source({ path: "", name: cordText(head as Atom), text: cordText(tail as Atom) });
    return this.sources[index];
  }

  private armOf(entry: Entry): LibraryArm {
    const { details, owner } = entry;
    if (entry.arm) return entry.arm;
    const [name, doc] = [2, 6].map((axis) => inert(cordText(slot(axis, details) as Atom)));
    const place = owner === undefined ? 0 : slot(31, details);
    const source = () => this.source((place as Cell).head as number);
    entry.arm = {
      name: name!,
      doc: doc || undefined,
      isInner: slot(owner === undefined ? 7 : 14, details) === YES,
      // Few of the arms that are named are ever shown, and a file is long.
      written: isCell(place)
        ? {
            get source() {
              return source();
            },
            line: place.tail as number,
          }
        : undefined,
    };
    return entry.arm;
  }

  /** Arms that nothing tells apart: what their names have in common, or else each of them. */
  private blend(entries: Entry[]): LibraryArm | undefined {
    const arms = entries.map((entry) => this.armOf(entry));
    const names = [...new Set(arms.map(({ name }) => name))].sort();
    if (names.length <= 1) return arms.find(({ isInner }) => !isInner) ?? arms[0];
    const words = new Set(names.map((name) => name.split(":")[0]!));
    const name = words.size === 1 ? [...words][0]! : names.length === 2 ? names.join(" or ") : undefined;
    if (name === undefined) return undefined;
    if (!this.blends.has(name))
      this.blends.set(name, { name, doc: undefined, isInner: arms.every(({ isInner }) => isInner) });
    return this.blends.get(name);
  }

  /** The nearest core of the library's in a subject. A battery that has no mug yet is none of them. */
  private ownerIn(subject: Noun): Noun | undefined {
    let link = subject;
    for (let followed = 0; isCell(link) && followed < MOST_LINKS_FOLLOWED; followed++, link = link.tail) {
      const owner = isCell(link.head) && link.head.mug !== 0 ? this.owners.get(link.head) : undefined;
      if (owner !== undefined) return owner;
    }
    return undefined;
  }

  get allNames(): Set<string> {
    return new Set(this.entries.values.flat().map((entry) => this.armOf(entry).name));
  }

  /** Every name that a formula has anywhere. */
  namesOf(formula: Noun): string[] {
    return (this.entries.get(formula) ?? []).map((entry) => this.armOf(entry).name);
  }

  /** What a formula is called, or if that depends on its core, a way to tell from a subject that it runs on. */
  lookUp(formula: Noun): LibraryArm | ((subject: Noun) => LibraryArm | undefined) | undefined {
    const entries = this.entries.get(formula);
    if (entries === undefined) return undefined;
    const isDistinctive = formulaSize(formula, DISTINCTIVE_SIZE) >= DISTINCTIVE_SIZE;
    if (entries[0]!.owner === undefined || (isDistinctive && entries.length === 1)) return this.armOf(entries[0]!);
    const byOwner = new Map<Noun | undefined, LibraryArm | undefined>();
    return (subject) => {
      const owner = this.ownerIn(subject);
      const known = byOwner.get(owner);
      if (known || byOwner.has(owner)) return known;
      const own = entries.filter((entry) => entry.owner === owner);
      return byOwner.set(owner, this.blend(own.length > 0 || !isDistinctive ? own : entries)).get(owner);
    };
  }
}
