import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { within } from "../../core/errors.js";
import { readSpot } from "../../core/hints/spot.js";
import type { Noun } from "../../core/noun/noun.js";
import { isCell } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import { readBytes, shortestName } from "../../disk/files.js";
import { decodeText } from "../../disk/text.js";
import { spotClue } from "../../tracer/replay/names.js";

/** The files that a jam's `%spot` hints point into, where they lie beside it or in the desk. */
export function sourcesBeside(formula: Noun, folders: string[], mostCells = 50_000): SourceFile[] {
  const paths = new Set<string>();
  const seen = new Set<Noun>([formula]);
  for (const noun of seen) {
    if (!isCell(noun) || seen.size > mostCells) continue;
    const spot = noun.head === 11 ? readSpot(spotClue(noun)) : undefined;
    if (spot && /^(\/[\w-][\w.-]*)+\/hoon$/.test(spot.path)) paths.add(spot.path);
    seen.add(noun.head).add(noun.tail);
  }
  return [...paths].flatMap((path) => {
    const name = path.slice(1).replace(/\/hoon$/, ".hoon");
    const found = [name, basename(name)]
      .flatMap((each) => folders.map((folder) => join(folder, each)))
      .find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
    const text = found && within(found, () => decodeText(readBytes(found)));
    return text ? [{ path, name: shortestName(found!), text }] : [];
  });
}
