import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import type { Noun } from "../core/noun/noun.js";
import type { SourceFile } from "../core/program.js";
import type { CompileCache } from "../hoon/build.js";
import { type Kernel, kernelFromNoun, kernelToNoun } from "../hoon/kernel.js";
import manifest from "../package.json" with { type: "json" };
import { onFile, writeWhole } from "./files.js";
import { NounTableWriter, readBlock } from "./noun-table.js";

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

const MOST_COMPILED_FILES = 1000;
const MOST_STAGES = 60;
/** Changes with what a booted kernel or a compiled file holds. */
const CACHE_FORMAT = `${manifest.version}-2`;

export const cacheFolder = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "nockscope");

export function digest(...inputs: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const input of inputs) hash.update(`${input.length}:`).update(input);
  return hash.digest("hex").slice(0, 32);
}

/** Each file appears whole or not at all, so two processes may write the same one. */
function save(path: string, content: Uint8Array | string): void {
  onFile("write", dirname(path), () => mkdirSync(dirname(path), { recursive: true }));
  writeWhole(path, content);
}

function saveChecked(path: string, block: Buffer): void {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(block));
  save(path, Buffer.concat([checksum, block]));
}

function readChecked(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    return bytes.length > 4 && bytes.readUInt32LE(0) === crc32(bytes.subarray(4)) ? bytes.subarray(4) : undefined;
  } catch {
    return undefined;
  }
}

function forgetOldest(folder: string, most: number): void {
  const paths = readdirSync(folder).map((name) => join(folder, name));
  if (paths.length <= most) return;
  const ages = paths.map((path) => ({ path, written: statSync(path).mtimeMs })).sort((a, b) => a.written - b.written);
  for (const { path } of ages.slice(0, paths.length / 2)) rmSync(path, { force: true });
}

/** Nouns by key. Each is stored as one more block of `table`, so it holds no copy of what is there. */
function nounCache(name: string, most: number, table: Noun[] = [], tableKey = ""): CompileCache {
  const folder = join(cacheFolder(), name);
  let base: NounTableWriter | undefined;
  return {
    key: (...inputs) => digest(CACHE_FORMAT, tableKey, ...inputs),
    get(key) {
      const block = readChecked(join(folder, key));
      return block && readBlock(block, table.slice());
    },
    put(key, noun) {
      base ??= NounTableWriter.knowing(table);
      const block = new NounTableWriter(true, base).block(noun);
      try {
        saveChecked(join(folder, key), block);
        forgetOldest(folder, most);
      } catch {
        // With no room to cache it, it is compiled again next time.
      }
    },
  };
}

/** The stages of kernels built from source. */
export const stageCache = (): CompileCache => nounCache("stages", MOST_STAGES);

function withCompileCache(block: Buffer): CachedKernel {
  const table: Noun[] = [];
  const kernel = kernelFromNoun(readBlock(block, table));
  return { kernel, cache: nounCache("compiled", MOST_COMPILED_FILES, table, `${crc32(block)} ${block.length}`) };
}

const kernelFolder = (id: string): string => join(cacheFolder(), "kernels", id);
const bootedPath = (id: string): string => join(kernelFolder(id), `booted-${CACHE_FORMAT}`);

export const kernelFilePath = (id: string): string => join(kernelFolder(id), "file");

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
