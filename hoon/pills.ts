import { cord, cordText, pathText } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Noun } from "../core/noun/noun.js";
import { type Cell, isAtom, isCell, listItems, treeItems, untuple } from "../core/noun/noun.js";
import type { SourceFile } from "../core/program.js";
import { KERNEL_FILES, kernelSource } from "./kernel.js";

/** A brass or solid pill, which boots a whole ship. */
export interface Pill {
  /** The events of the lifecycle. */
  boot: Noun;
  /** Lists of `[wire card]`. */
  kernel: Noun[];
  user: Noun[];
}

export function readPill(file: Cell): Pill | undefined {
  const body = file.head === cord("pill") ? file.tail : file.head === cord("cash") ? slot(6, file) : undefined;
  const [, boot, kernelEvents, userEvents] = untuple(body, 4) ?? [];
  const [kernel, user] = [listItems(kernelEvents), listItems(userEvents)];
  return boot !== undefined && kernel && user ? { boot, kernel, user } : undefined;
}

/** A brass pill boots from the text of `hoon.hoon`, with the formula of a compiler to start on it. */
export function brassCompiler({ boot }: Pill): Noun | undefined {
  const [, , compiler, hoon, arvo] = listItems(boot) ?? [];
  return isCell(compiler) && isAtom(hoon) && isAtom(arvo) ? compiler : undefined;
}

/** The `[path mark text]` of each file in a `%what` event, or in the `%park` of a desk. */
function filesIn(event: Noun): { path: Noun | undefined; page: Noun | undefined }[] {
  const [, tag, rest] = untuple(event, 3) ?? [];
  if (tag === cord("what"))
    return (listItems(rest) ?? []).map((file) => ({ path: slot(2, file), page: slot(3, file) }));
  const isBase = tag === cord("park") && slot(2, rest) === cord("base");
  return treeItems((isBase && slot(55, rest)) || 0).map((file) => ({ path: slot(2, file), page: slot(7, file) }));
}

/** The kernel's files that a pill carries, in the order in which they are compiled. */
export function sourcesIn({ kernel, user }: Pill): SourceFile[] {
  const files = [...kernel, ...user].flatMap(filesIn);
  return KERNEL_FILES.flatMap((stage) => {
    const names = [`/sys/${stage}`, `/sys/${stage}/hoon`];
    const text = slot(3, files.find(({ path }) => names.includes(pathText(path) ?? ""))?.page);
    return isAtom(text) ? [kernelSource(stage, cordText(text))] : [];
  });
}
