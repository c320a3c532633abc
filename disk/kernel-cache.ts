import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { SourceFile } from "../core/program.js";
import type { CompileCache } from "../hoon/cache.js";
import { type Kernel, kernelFromNoun, kernelToNoun } from "../hoon/kernel.js";
import { CACHE_FORMAT, cacheFolder, digest, readChecked, save, saveChecked } from "./cache-files.js";
import { nounCache, readLayer } from "./noun-cache.js";
import { NounTableWriter } from "./noun-table.js";

export interface KernelEntry {
  name: string;
  /** Of the file's bytes. */
  id: string;
  version: number;
  /** 0 if it has none. An older nockscope left it out. */
  zuse?: number;
  hasSources?: boolean;
  /** The folder that it was built from. A later build from there takes its place. */
  builtFrom?: string;
  mug: string;
  added: string;
}

export interface CachedKernel {
  kernel: Kernel;
  cache: CompileCache;
}

/** The stages of kernels built from source. */
export const stageCache = (): CompileCache => nounCache("stages");

function withCompileCache(block: Buffer): CachedKernel {
  const layer = readLayer(block);
  return { kernel: kernelFromNoun(layer.noun), cache: nounCache("compiled", [layer]) };
}

const kernelFolder = (id: string): string => join(cacheFolder(), "kernels", id);
const bootedPath = (id: string): string => join(kernelFolder(id), `booted-${CACHE_FORMAT}`);

export const kernelFilePath = (id: string): string => join(kernelFolder(id), "file");

export const isBooted = (id: string): boolean => existsSync(bootedPath(id));

/** Undefined if the kernel was never booted, or its cache is damaged. */
export function loadBooted(id: string): CachedKernel | undefined {
  const block = readChecked(bootedPath(id));
  return block && withCompileCache(block);
}

export function saveBooted(id: string, kernel: Kernel, onFailure: (error: Error) => void): CachedKernel {
  const block = new NounTableWriter(true).block(kernelToNoun(kernel));
  try {
    saveChecked(bootedPath(id), block);
  } catch (error) {
    onFailure(error as Error);
  }
  return withCompileCache(block);
}

/** What a kernel is booted from. */
export interface KernelFile {
  bytes: Uint8Array;
  sources: SourceFile[];
}

export const kernelId = ({ bytes, sources }: KernelFile): string => digest(bytes, ...sources.map(({ text }) => text));

const sourcesPath = (id: string): string => join(kernelFolder(id), "sources.json");

export function saveEntry(entry: KernelEntry): void {
  save(join(kernelFolder(entry.id), "about.json"), JSON.stringify(entry));
}

/** The file itself is kept, so that a damaged cache can be rebuilt. */
export function saveKernelFile(file: KernelFile): void {
  const id = kernelId(file);
  if (file.sources.length > 0) save(sourcesPath(id), JSON.stringify(file.sources));
  save(kernelFilePath(id), file.bytes);
}

/** Undefined if it is lost or damaged. */
export function loadKernelFile(id: string): KernelFile | undefined {
  try {
    const sources = existsSync(sourcesPath(id))
      ? (JSON.parse(readFileSync(sourcesPath(id), "utf8")) as SourceFile[])
      : [];
    const file = { bytes: readFileSync(kernelFilePath(id)), sources };
    return kernelId(file) === id ? file : undefined;
  } catch {
    return undefined;
  }
}

export const forgetKernel = (id: string): void => rmSync(kernelFolder(id), { recursive: true, force: true });

function readEntry(id: string): KernelEntry[] {
  try {
    const entry = JSON.parse(readFileSync(join(kernelFolder(id), "about.json"), "utf8")) as KernelEntry;
    if (typeof entry.name === "string" && typeof entry.added === "string") return [{ ...entry, id }];
  } catch {
    // A kernel whose description is lost can still be booted from its file.
  }
  return existsSync(kernelFilePath(id)) ? [{ name: id.slice(0, 8), id, version: 0, mug: "", added: "" }] : [];
}

/** The kernels that were added, the latest first. */
export function kernelEntries(): KernelEntry[] {
  const ids = existsSync(kernelFolder("")) ? readdirSync(kernelFolder("")) : [];
  return ids.flatMap(readEntry).sort((a, b) => (a.added < b.added ? 1 : -1));
}
