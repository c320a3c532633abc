import { maps } from "../core/jets/treap.js";
import { isWellFormed, quotedBatteries } from "../core/machine/formula.js";
import { cord, pathText } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Noun } from "../core/noun/noun.js";
import { Cell, isCell, treeItems, tuple } from "../core/noun/noun.js";
import { NounMap } from "../core/noun/noun-map.js";
import { Definitions } from "./definitions.js";
import type { LibraryCore } from "./library-cores.js";
import { libraryNames } from "./library-names.js";
import type { TypedArm } from "./types.js";
import { armsIn, armsOf, CELL_TYPE, CORE_TYPE, FACE_TYPE, FORK_TYPE, HINT_TYPE, HOLD_TYPE, tagOf } from "./types.js";

const MOST_SEARCHED = 3_000_000;
const MOST_NESTING = 6;
const [BAR_CEN, BAR_PAT, BAR_KET, BAR_CAB, SPOTTED] = ["brcn", "brpt", "brkt", "brcb", "dbug"].map(cord);
const WRAPPERS = new Set<Noun>([CELL_TYPE, FACE_TYPE, HOLD_TYPE, FORK_TYPE, HINT_TYPE]);

/** In `[%core payload garb context seminoun chapters]`, a seminoun is `[[%full ~] battery]` once it is complete. */
function batteryIn(type: Cell): Cell | undefined {
  const battery = type.head === CORE_TYPE && slot(248, type) === cord("full") ? slot(125, type) : undefined;
  return slot(249, type) === 0 && isCell(battery) ? battery : undefined;
}

/** The types of whole cores in a noun. Types are followed to their ends, and the rest as far as time allows. */
function coreTypesIn(root: Noun): Cell[] {
  const found: Cell[] = [];
  const [seen, types] = [new Set([root]), new Set<Noun>()];
  for (const noun of seen) {
    if (!isCell(noun)) continue;
    if (batteryIn(noun)) types.add(noun);
    else if (seen.size < MOST_SEARCHED) seen.add(noun.head).add(noun.tail);
  }
  const batteries = new NounMap<true>();
  for (const type of types) {
    if (!isCell(type)) continue;
    const battery = batteryIn(type);
    if (battery && batteries.add(battery, true) === undefined) found.push(type);
    if (type.head === FORK_TYPE) for (const option of treeItems(type.tail)) types.add(option);
    else if (type.head === CORE_TYPE || WRAPPERS.has(type.head)) types.add(slot(6, type) ?? 0);
    if (WRAPPERS.has(type.head) && type.head !== HOLD_TYPE) types.add(slot(7, type) ?? 0);
  }
  return found;
}

const withChapters = (chapters: Noun): Noun => tuple(CORE_TYPE, 0, 0, 0, 0, chapters);

/** `|^` makes its first child the arm `$`. */
function withFirstArm(chapters: Noun, hoon: Noun): Noun {
  const chapter = slot(
    3,
    treeItems(chapters).find((each) => slot(2, each) === 0),
  );
  if (!isCell(chapter)) return 0;
  const arm = new Cell(0, hoon);
  const changed =
    armsIn(chapter) === chapter ? maps.put(chapter, arm) : new Cell(chapter.head, maps.put(chapter.tail, arm));
  return maps.put(chapters, new Cell(0, changed));
}

/** The arms of each core that is written in an arm's Hoon, and the file that its spots name. */
function writtenIn(hoon: Noun): { cores: TypedArm[][]; file: string | undefined } {
  const cores: TypedArm[][] = [];
  let file: string | undefined;
  const seen = new Set([hoon]);
  for (const part of seen) {
    if (!isCell(part)) continue;
    const { head: rune } = part;
    const chapters =
      rune === BAR_CAB
        ? slot(15, part)
        : rune === BAR_CEN || rune === BAR_PAT || rune === BAR_KET
          ? slot(7, part)
          : undefined;
    if (rune === SPOTTED) file ??= pathText(slot(12, part));
    if (isCell(chapters))
      cores.push(armsOf(withChapters(rune === BAR_KET ? withFirstArm(chapters, slot(6, part)!) : chapters)));
    else seen.add(rune).add(part.tail);
  }
  return { cores: cores.filter((arms) => arms.length > 1).sort((a, b) => b.length - a.length), file };
}

/** Those of several arms, which read as a pair of formulas. The gates and loops on the way are looked into. */
function batteriesIn(formula: Cell): Set<Cell> {
  const found = new Set(quotedBatteries(formula));
  for (const battery of found)
    if (!isCell(battery.head)) for (const inner of quotedBatteries(battery)) found.add(inner);
  return new Set([...found].filter(({ head }) => isCell(head)));
}

const fitsArms = (battery: Cell, arms: TypedArm[]): boolean =>
  arms.every(({ axis }) => isWellFormed(slot(axis, new Cell(battery, 0)) ?? 0));

/**
 * A core inside an arm has no type of its own. It is taken from the arm's Hoon, where only one battery in the arm's
 * formula has its shape.
 */
function coresOf(types: Cell[], outermost?: string): LibraryCore[] {
  const cores: LibraryCore[] = [];
  function add(battery: Cell, typed: TypedArm[], suffix: string | undefined, nesting: number): void {
    const value = new Cell(battery, 0);
    if (!fitsArms(battery, typed)) return;
    const arms = typed.map((arm) => ({ ...arm, formula: slot(arm.axis, value) as Cell, ...writtenIn(arm.hoon) }));
    const vane = arms.map(({ file }) => /^\/sys\/vane\/([a-z-]+)/.exec(file ?? "")?.[1]).find(Boolean);
    const own = suffix ?? (vane ? `:${vane}` : "");
    if (typed.some(({ name }) => name !== "$")) cores.push({ value, suffix: own, arms });
    for (const { name, formula, cores: inner } of nesting < MOST_NESTING ? arms : []) {
      const batteries = inner.length > 0 ? batteriesIn(formula) : new Set<Cell>();
      for (const written of inner) {
        const [only, another] = [...batteries].filter((each) => fitsArms(each, written));
        if (
          only === undefined ||
          another !== undefined ||
          inner.some((other) => other !== written && other.length === written.length)
        )
          continue;
        batteries.delete(only);
        add(only, written, name === "$" ? own : `:${name}${own}`, nesting + 1);
      }
    }
  }
  for (const type of types) add(batteryIn(type)!, armsOf(type), outermost, 0);
  return cores;
}

const namesOf = (cores: LibraryCore[]): Noun => libraryNames(cores, new Definitions([], [], 0, () => {}));

/** For the cores whose types a noun carries, as Arvo does those of its vanes. */
export const carriedNames = (root: Noun): Noun => namesOf(coresOf(coreTypesIn(root)));

/** For the core that a file gives, in which `!.` may have left no spots to go by. */
export function namesInFile(type: Noun, stem: string): Noun {
  let core = type;
  while (tagOf(core) === FACE_TYPE || tagOf(core) === HINT_TYPE) core = slot(7, core)!;
  return isCell(core) && batteryIn(core) ? namesOf(coresOf([core], `:${stem}`)) : 0;
}
