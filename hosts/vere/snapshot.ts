import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { refuse, within } from "../../core/errors.js";
import { cord, fromBytes } from "../../core/noun/atom.js";
import { cue } from "../../core/noun/cue.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { isCell, listItems, untuple } from "../../core/noun/noun.js";
import { readBytes } from "../../disk/files.js";
import { type PagedFile, withPagedFile } from "../../disk/paged-file.js";
import type { Heap } from "../heap.js";
import { heapReader, requireRoom, weigh } from "../heap.js";
import { registrationsOfCold } from "./cold.js";

const LOOM_VERSION = 5;
/** A 32-bit loom, with pointers shifted by 2 and pages of 16 kB. */
const LOOM_PARAMETERS = 0x54;
const [EVENT_AT, CORE_AT, COLD_TABLE_AT] = [16, 24, 330 * 4];
const ROOT_SLOTS = 64;
const ROOT_SLOTS_AT = 20;
/** A table's nodes take 5 bits each of the 25 that its root leaves of a mug. Buckets lie under those. */
const LEVELS_OF_NODES = 5;

/** Arvo after some event. */
export interface ShipState {
  core: Noun;
  registrations: Noun;
}

function loomOf(file: PagedFile): Heap<number> {
  const offset = (reference: number) => (reference & 0x3fffffff) * 16;
  return {
    file,
    address: (reference) => (reference >>> 31 ? offset(reference) / 8 + ((reference >>> 30) & 1) : undefined),
    halves: (reference) =>
      reference >>> 30 === 3 ? [file.word(offset(reference) + 8), file.word(offset(reference) + 12)] : undefined,
    atom: (reference) =>
      reference >>> 31 ? fromBytes(file.read(offset(reference) + 12, file.word(offset(reference) + 8) * 4)) : reference,
  };
}

/** The `[key value]` cells of one of Vere's hash tables. */
function tableEntries(file: PagedFile, root: number): number[] {
  const entries: number[] = [];
  const slots = (at: number, count: number, level: number) =>
    Array.from({ length: count }, (_, index) => ({ word: file.word(at + index * 4), level }));
  const waiting = slots(root + ROOT_SLOTS_AT, ROOT_SLOTS, 0);
  for (let seen = 0; waiting.length > 0; seen++) {
    const { word, level } = waiting.pop()!;
    if (level > LEVELS_OF_NODES + 1 || seen * 4 > file.size) file.damaged("its table of jets has no end");
    if (word >>> 31) entries.push((word | 0x40000000) >>> 0);
    else if (word >>> 30) {
      const at = (word & 0x3fffffff) * 16;
      const count = level < LEVELS_OF_NODES ? file.word(at).toString(2).replaceAll("0", "").length : file.word(at);
      waiting.push(...slots(at + 4, Math.min(count, ROOT_SLOTS), level + 1));
    }
  }
  return entries;
}

/** The number of the last event in an `image.bin`. */
export const snapshotEvent = (path: string): number =>
  withPagedFile(path, (file) => {
    const version = file.word(0);
    if (version !== LOOM_VERSION)
      refuse(`${path} is not a snapshot of loom version ${LOOM_VERSION}; its first word is ${version}`);
    if (file.word(8) !== LOOM_PARAMETERS)
      refuse(`${path} is a 64-bit loom, or has parameters that are not known here; make a rock with urbit cram`);
    if (existsSync(join(dirname(path), "control.bin")))
      refuse(`${path} has a patch beside it that Vere has yet to apply`);
    return file.word(EVENT_AT) + file.word(EVENT_AT + 4) * 2 ** 32;
  });

export const readSnapshot = (path: string, maxMemory: number): ShipState =>
  withPagedFile(path, (file) => {
    const loom = loomOf(file);
    const root = file.word(CORE_AT);
    if (!loom.halves(root)) file.damaged("it has no Arvo core");
    requireRoom(path, weigh(loom, root), maxMemory);
    const read = heapReader(loom);
    const core = read(root);
    const kept = file.word((root & 0x3fffffff) * 16 + 4);
    if (kept !== 0 && kept !== mug(core)) file.damaged("its Arvo core does not have the mug that is stored with it");
    return { core, registrations: registrationsOfCold(tableEntries(file, file.word(COLD_TABLE_AT) * 4).map(read)) };
  });

/** Cells are most of a jam, and take a few bytes each there. */
const GROWTH_OF_A_JAM = 20;

/** What `urbit cram` writes: a jam of `[%arvo core %hashboard cold]`. */
export function readRock(path: string, maxMemory: number): ShipState {
  requireRoom(path, withPagedFile(path, ({ size }) => size) * GROWTH_OF_A_JAM, maxMemory);
  const bytes = readBytes(path, maxMemory);
  const [tag, core, coldTag, cold] =
    untuple(
      within(path, () => cue(bytes)),
      4,
    ) ?? [];
  if (tag !== cord("arvo") || coldTag !== cord("hashboard") || !isCell(core))
    return refuse(`${path} is not a rock: it is not [%arvo core %hashboard cold]`);
  return { core, registrations: registrationsOfCold(listItems(cold) ?? []) };
}
