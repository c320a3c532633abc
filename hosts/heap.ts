import { LimitError } from "../core/errors.js";
import { grouped } from "../core/format.js";
import { byteLength } from "../core/noun/atom.js";
import type { Atom, Noun } from "../core/noun/noun.js";
import { Cell } from "../core/noun/noun.js";
import { charge } from "../core/watchdog.js";
import type { PagedFile } from "../disk/paged-file.js";

/** Nouns as another runtime keeps them in memory. A reference is that runtime's word for a noun. */
export interface Heap<Reference> {
  file: PagedFile;
  /** Where in the file an indirect atom or a cell lies, as a small whole number. Undefined for a direct atom. */
  address(reference: Reference): number | undefined;
  /** Undefined for an atom. */
  halves(reference: Reference): [head: Reference, tail: Reference] | undefined;
  atom(reference: Reference): Atom;
}

const BYTES_FOR_A_CELL = 64;
/** A Map holds no more than 2^24 entries. */
const ADDRESSES_IN_A_MAP = 2 ** 22;
const OPEN = new Cell(0, 0);

/** Refuses a state that would not fit, before any of it is loaded. */
export function requireRoom(path: string, bytes: number, maxMemory: number): void {
  const megabytes = (count: number) => `${grouped(Math.ceil(count / 2 ** 20))} MB`;
  if (bytes > maxMemory)
    throw new LimitError(
      "memory",
      `the state in ${path} would take about ${megabytes(bytes)}, and the limit is ${megabytes(maxMemory)}; raise --max-memory`,
    );
}

/** The bytes that a noun would take here. It needs one bit for each address. */
export function weigh<Reference>(heap: Heap<Reference>, root: Reference): number {
  const seen = new Uint8Array(Math.ceil(heap.file.size / 64) + 1);
  let bytes = 0;
  for (const waiting = [root]; waiting.length > 0; ) {
    const reference = waiting.pop()!;
    const address = heap.address(reference);
    if (address === undefined || seen[Math.floor(address / 8)]! & (1 << (address % 8))) continue;
    seen[Math.floor(address / 8)]! |= 1 << (address % 8);
    const halves = heap.halves(reference);
    // The table of what has been read is as large again.
    bytes += halves ? BYTES_FOR_A_CELL * 2 : BYTES_FOR_A_CELL + byteLength(heap.atom(reference));
    if (halves) waiting.push(...halves);
    charge(1);
  }
  return bytes;
}

/** Gives a way to read nouns, which share what they shared there. */
export function heapReader<Reference>(heap: Heap<Reference>): (root: Reference) => Noun {
  const tables: Map<number, Noun>[] = [];
  const tableFor = (address: number) => (tables[Math.floor(address / ADDRESSES_IN_A_MAP)] ??= new Map());
  function known(reference: Reference): Noun | undefined {
    const address = heap.address(reference);
    return address === undefined ? heap.atom(reference) : tableFor(address).get(address);
  }
  return (root) => {
    for (const waiting = [root]; waiting.length > 0; charge(1)) {
      const reference = waiting.at(-1)!;
      const state = known(reference);
      if (state !== undefined && state !== OPEN) {
        waiting.pop();
        continue;
      }
      const address = heap.address(reference)!;
      const halves = heap.halves(reference);
      const [head, tail] = halves?.map(known) ?? [];
      if (!halves) tableFor(address).set(address, heap.atom(reference));
      else if (head === OPEN || tail === OPEN) heap.file.damaged("a noun in it holds itself");
      else if (head !== undefined && tail !== undefined) tableFor(address).set(address, new Cell(head, tail));
      else {
        tableFor(address).set(address, OPEN);
        waiting.push(halves[head === undefined ? 0 : 1]);
      }
    }
    return known(root)!;
  };
}
