import type { Noun } from "../core/noun/noun.js";
import { tuple, untuple } from "../core/noun/noun.js";
import type { SourceFile } from "../core/program.js";
import type { Vase } from "./types.js";

/** A booted kernel. */
export interface Kernel {
  /** 140, 139 and so on. */
  version: number;
  /** The version of `zuse`, or 0 if it has none. */
  zuse: number;
  /** Of the file's noun. */
  mug: number;
  /** The subject that programs are compiled against. */
  library: Vase;
  toolkit: Noun;
  names: Noun;
  registrations: Noun;
  /** A list of `[name text]`. */
  sources: Noun;
}

export const kernelToNoun = ({ version, zuse, mug, library, toolkit, names, registrations, sources }: Kernel): Noun =>
  tuple(tuple(version, zuse, mug), library.type, library.value, toolkit, names, registrations, sources);

export function kernelFromNoun(noun: Noun): Kernel {
  const [numbers, type = 0, value = 0, toolkit = 0, names = 0, registrations = 0, sources = 0] = untuple(noun, 7)!;
  const [version, zuse, mug] = untuple(numbers, 3) as [number, number, number];
  return { version, zuse, mug, library: { type, value }, toolkit, names, registrations, sources };
}

/** The files of a kernel, each compiled against the one before. */
export const KERNEL_FILES = ["hoon", "arvo", "lull", "zuse"] as const;

export const kernelSource = (stage: string, text: string, name = `sys/${stage}.hoon`): SourceFile => ({
  path: `/sys/${stage}/hoon`,
  name,
  text,
});
