import type { ArmTable } from "../machine/arm.js";
import { EXACT_RULES } from "../machine/edition.js";
import { withoutHints } from "../machine/formula.js";
import { MissReason } from "../machine/hooks.js";
import { byteLength, cord, cordText } from "../noun/atom.js";
import { slot } from "../noun/axis.js";
import { type Atom, Cell, isCell, listItems, type Noun, tuple, untuple } from "../noun/noun.js";
import { JetCaller } from "./caller.js";
import { Catalog, type CatalogOptions, hoonVersionOf } from "./catalog.js";
import type { Jet } from "./jet.js";
import { NEWEST_HOON, OLDEST_HOON } from "./jet.js";
import { newestOf, Registration } from "./registration.js";

export interface JetOptions extends CatalogOptions {
  /** Fires a jet only under its full label, as Vere does. */
  strictJets?: boolean;
  /** Gives a newer Hoon than we know the jets of the newest. Its root is saved as such. */
  assumesNewestHoon?: boolean;
  /** Labels whose jets disagree with their kernel. They are saved as such. */
  distrusted?: readonly string[];
  /** `noJets` and `noJet` leave alone a kernel's compiler, though not the constants that it folds. */
  sparesCompiler?: boolean;
}

interface Clue {
  name: string;
  /** Undefined for a root. */
  parentAxis: Atom | undefined;
}

const LONGEST_NAME = 64;
/** Matching recurses along a label. */
const LONGEST_LABEL = 1000;
/** A gate with an unknown parent that differs every time would otherwise be registered without end. */
const MOST_UNROOTED = 8;
const ROOT = 1;
const INFERRED = 2;
const DISTRUSTED = 4;

const clues = new WeakMap<Cell, Clue | undefined>();

function parseClue(clue: Cell): Clue | undefined {
  const [word, number] = isCell(clue.head) ? [clue.head.head, clue.head.tail] : [clue.head, ""];
  if (isCell(word) || typeof number === "object" || byteLength(word) > LONGEST_NAME || !isCell(clue.tail))
    return undefined;
  const name = `${cordText(word)}${typeof number === "bigint" ? "" : number}`.replace(/[/?]/g, "_");
  const parent = withoutHints(clue.tail.head);
  if (!isCell(parent) || isCell(parent.tail)) return undefined;
  if (parent.tail === 0 && (parent.head === 1 || parent.head === 0)) return { name, parentAxis: undefined };
  return parent.head === 0 && parent.tail > 2 ? { name, parentAxis: parent.tail } : undefined;
}

/** Reads the `[name parent hooks]` of a `%fast` hint. */
export function readClue(clue: Noun): Clue | undefined {
  if (!isCell(clue)) return undefined;
  if (!clues.has(clue)) clues.set(clue, parseClue(clue));
  return clues.get(clue);
}

/** The `%fast` registrations of a run. They are only ever added, so the dashboard as it once was is a prefix. */
export class Dashboard {
  visible = 0;
  private readonly all: Registration[] = [];
  /** `saved[n]` is the first n registrations as a noun. */
  private readonly saved: Noun[] = [0];
  readonly catalog: Catalog;

  constructor(
    private readonly arms: ArmTable,
    private readonly options: JetOptions,
    private readonly passesTrial: (jet: Jet, gate: Noun) => boolean,
  ) {
    this.catalog = new Catalog(options);
  }

  at(index: number): Registration {
    return this.all[index]!;
  }

  get registrations(): Registration[] {
    return this.all.slice(0, this.visible);
  }

  locate(core: Noun | undefined): Registration | undefined {
    return isCell(core) && isCell(core.head) ? newestOf(this.arms.of(core.head))?.firstMatch(core) : undefined;
  }

  register(core: Noun, clueNoun: Noun): void {
    const known = this.locate(core);
    if (known?.lastClue !== clueNoun) this.registerAnew(core, clueNoun, known);
  }

  private registerAnew(core: Noun, clueNoun: Noun, known: Registration | undefined): void {
    const clue = readClue(clueNoun);
    if (clue === undefined || !isCell(core) || !isCell(core.head)) return;
    if (known && known.name !== clue.name) known.clashes.add(clue.name);
    if (known?.isRooted) {
      known.lastClue = clueNoun;
      return;
    }
    const isRoot = clue.parentAxis === undefined;
    const parentAxis = clue.parentAxis ?? 3;
    const anchor = slot(parentAxis, core);
    const parent = isRoot ? undefined : this.locate(anchor);
    if (anchor === undefined || (parent?.label.length ?? 0) > LONGEST_LABEL) return;
    if (!isRoot && !parent?.isRooted && (known || this.countUnrooted(core.head) >= MOST_UNROOTED)) return;
    // A replay finds the registration already there.
    if (this.visible < this.all.length) {
      this.show(this.visible + 1);
      return;
    }
    const added = this.add(clue.name, core.head, parentAxis, parent, parent ? 0 : anchor, isRoot);
    const isNewer = isRoot && (hoonVersionOf(added.label) ?? OLDEST_HOON) < NEWEST_HOON;
    this.chooseJet(added, isNewer && this.options.assumesNewestHoon === true);
    const candidate =
      added.miss === MissReason.ParentNotRegistered && !this.options.strictJets && this.catalog.find(added.label);
    if (candidate) this.chooseJet(added, this.passesTrial(candidate, core));
  }

  private countUnrooted(battery: Cell): number {
    let count = 0;
    for (let entry = newestOf(this.arms.of(battery)); entry; entry = entry.previous) if (!entry.isRooted) count++;
    return count;
  }

  private add(
    name: string,
    battery: Cell,
    axis: Atom,
    parent: Registration | undefined,
    anchor: Noun,
    isRoot: boolean,
  ) {
    const arm = this.arms.of(battery);
    const added = new Registration(this.all.length, this.arms.nextId(), name, arm, axis, parent, anchor, isRoot);
    const unknown = !isRoot && isCell(anchor) && isCell(anchor.head) ? this.arms.of(anchor.head) : undefined;
    added.unknownAncestor = parent ? parent.unknownAncestor : unknown;
    added.previous = newestOf(arm);
    arm.pinned = true;
    if (parent && !parent.children.has(name)) parent.children.set(name, arm);
    if (unknown) unknown.pinned = true;
    this.show(this.all.push(added));
    return added;
  }

  private missOf({ label, name, parent, arm, isRooted, inferred }: Registration): MissReason | undefined {
    const { catalog, options } = this;
    if (catalog.isOff(label) && !options.sparesCompiler) return MissReason.SwitchedOff;
    if (!isRooted) return inferred && !options.strictJets ? undefined : MissReason.ParentNotRegistered;
    const isTaken = catalog.edition.rules >= EXACT_RULES && parent !== undefined && parent.children.get(name) !== arm;
    return isTaken ? MissReason.LabelTaken : undefined;
  }

  private chooseJet(registration: Registration, inferred: boolean, distrusted = false): void {
    const { label, isRooted, arm, parent } = registration;
    registration.inferred = inferred || (isRooted && parent?.inferred === true);
    const jet = this.catalog.find(label, isRooted && registration.inferred);
    if (jet === undefined) registration.miss = MissReason.NoSuchJet;
    else if (distrusted || this.options.distrusted?.includes(label)) registration.miss = MissReason.FailedCheck;
    else registration.miss = this.missOf(registration);
    registration.jet = registration.miss === undefined ? jet : undefined;
    registration.caller = registration.jet && new JetCaller(registration.jet);
    registration.isForCompiler = registration.jet !== undefined && this.catalog.isOff(label);
    arm.jetted ||= registration.jet !== undefined;
  }

  /** Goes to the moment when there were `count` registrations. */
  show(count: number): void {
    while (this.visible !== count) {
      const adding = this.visible < count;
      const registration = this.all[adding ? this.visible++ : --this.visible]!;
      const { arm } = registration;
      arm.newest = adding ? registration : registration.previous;
      arm.jetted = false;
      for (let entry = newestOf(arm); entry; entry = entry.previous) arm.jetted ||= entry.jet !== undefined;
    }
  }

  /** The first `count` registrations as a list, the latest first. */
  save(count = this.visible): Noun {
    for (const { name, arm, parentAxis, parent, anchor, isRoot, inferred, miss } of this.all.slice(
      this.saved.length - 1,
      count,
    )) {
      const flags =
        (isRoot ? ROOT : 0) | (inferred ? INFERRED : 0) | (miss === MissReason.FailedCheck ? DISTRUSTED : 0);
      const entry = tuple(cord(name), arm.formula, parentAxis, parent ? parent.index + 1 : 0, flags, anchor);
      this.saved.push(new Cell(entry, this.saved.at(-1)!));
    }
    return this.saved[count]!;
  }

  /** Goes to a saved moment of this same run, which may be later than any seen so far. */
  load(saved: Noun): void {
    const entries = listItems(saved)!.reverse();
    this.show(this.all.length);
    for (const entry of entries.slice(this.all.length)) {
      const [name, battery, axis, parent, flags, anchor] = untuple(entry, 6) as [
        Atom,
        Cell,
        Atom,
        number,
        number,
        Noun,
      ];
      const added = this.add(cordText(name), battery, axis, this.all[parent - 1], anchor, (flags & ROOT) !== 0);
      this.chooseJet(added, (flags & INFERRED) !== 0, (flags & DISTRUSTED) !== 0);
    }
    this.show(entries.length);
  }
}
