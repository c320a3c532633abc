import type { InputError } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import type { SourceFile } from "../../core/program.js";
import { errorAt } from "../compiler.js";
import type { Import } from "./imports.js";
import { spellings } from "./imports.js";

/** The folders that imports are found in, one over another. Paths are relative to their tops. */
export interface Desk {
  name: string;
  has(path: string): boolean;
  source(path: string): SourceFile;
  bytes(path: string): Uint8Array;
  /** The names of the Hoon files directly in a folder, less their endings. Undefined if there is no such folder. */
  list(folder: string): string[] | undefined;
  /** What comes next after a path as Clay has it, where `a/b.hoon` is `/a/b/hoon`. */
  under(path: string[]): string[];
  /** Why none of these files can be had. */
  whyMissing(paths: string[]): string;
}

/** What a result depends on: paths of files, whether they were there or not, and of folders, which end in `/`. */
export type Reads = Set<string>;

export function findFile(desk: Desk, candidates: string[], reads?: Reads): string | undefined {
  return candidates.find((path) => {
    reads?.add(path);
    return desk.has(path);
  });
}

export const importError = (
  file: SourceFile,
  { line, column }: Pick<Import, "line" | "column">,
  message: string,
): InputError => errorAt(file, { path: file.path, line, column, endLine: line + 1, endColumn: 1 }, inert(message));

export const missingMark = (desk: Desk, mark: string): string =>
  `the mark %${mark} is missing: ${desk.whyMissing(spellings("mar", mark))}`;

export const extensionOf = (path: string): string => path.slice(path.lastIndexOf(".") + 1);

/** `/lib/a/hoon` is `lib/a.hoon`. */
export const pathInDesk = ({ path }: SourceFile): string => path.slice(1).replace(/\/([^/]+)$/, ".$1");
