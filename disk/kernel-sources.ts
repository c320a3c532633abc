import { lstatSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { refuse } from "../core/errors.js";
import type { SourceFile } from "../core/program.js";
import { KERNEL_FILES, kernelSource } from "../hoon/kernel.js";
import { onFile, shortestName } from "./files.js";
import { readText } from "./text.js";

/** Where `hoon.hoon` lies in a checkout of Urbit, in a base desk, in `sys/` itself, and in Nockchain's checkout. */
const FOLDERS = ["pkg/arvo/sys", "arvo/sys", "sys", ".", "crates/hoonc/hoon"];

function firstFile(path: string): string {
  if (!onFile("read", path, () => statSync(path)).isDirectory()) return path;
  const found = FOLDERS.map((folder) => join(path, folder))
    .filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    .flatMap((folder) =>
      readdirSync(folder)
        .sort()
        .reverse()
        .filter((name) => /^hoon(-\d+)?\.hoon$/.test(name))
        .map((name) => join(folder, name)),
    );
  return found[0] ?? refuse(`there is no hoon.hoon in ${path}, nor in its sys/ or pkg/arvo/sys/`);
}

/** The files of the kernel in a folder. A file, or a folder with no more than `hoon.hoon`, is a library alone. */
export function readKernelSources(path: string, maxInput?: number): SourceFile[] {
  const first = firstFile(path);
  const others = KERNEL_FILES.slice(1).map((stage) => join(dirname(first), `${stage}.hoon`));
  const isWhole = first !== path && others.some((file) => lstatSync(file, { throwIfNoEntry: false }));
  return [first, ...(isWhole ? others : [])].map((file, index) =>
    kernelSource(KERNEL_FILES[index]!, readText(file, maxInput), shortestName(file)),
  );
}
