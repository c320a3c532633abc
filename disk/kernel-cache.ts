import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import type { Noun } from "../core/noun/noun.js";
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
  mug: string;
  added: string;
}

export interface CachedKernel {
  kernel: Kernel;
  cache: CompileCache;
}

const MOST_COMPILED_FILES = 1000;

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

function forgetOldest(folder: string): void {
  const paths = readdirSync(folder).map((name) => join(folder, name));
  if (paths.length <= MOST_COMPILED_FILES) return;
  const ages = paths.map((path) => ({ path, written: statSync(path).mtimeMs })).sort((a, b) => a.written - b.written);
  for (const { path } of ages.slice(0, paths.length / 2)) rmSync(path, { force: true });
}

/** A compiled file is stored as one more block of the kernel's table, so it holds no copy of the kernel's types. */
function withCompileCache(block: Buffer): CachedKernel {
  const table: Noun[] = [];
  const kernel = kernelFromNoun(readBlock(block, table));
  const tableKey = `${crc32(block)} ${block.length}`;
  const folder = join(cacheFolder(), "compiled");
  let base: NounTableWriter | undefined;
  const cache: CompileCache = {
    key: (...inputs) => digest(manifest.version, tableKey, ...inputs),
    get(key) {
      const compiled = readChecked(join(folder, key));
      return compiled && readBlock(compiled, table.slice());
    },
    put(key, noun) {
      base ??= NounTableWriter.knowing(table);
      const compiled = new NounTableWriter(true, base).block(noun);
      try {
        saveChecked(join(folder, key), compiled);
        forgetOldest(folder);
      } catch {
        // With no room to cache it, it is compiled again next time.
      }
    },
  };
  return { kernel, cache };
}

const kernelFolder = (id: string): string => join(cacheFolder(), "kernels", id);
const bootedPath = (id: string): string => join(kernelFolder(id), `booted-${manifest.version}`);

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

/** The file itself is kept, so that a damaged cache can be rebuilt. */
export function saveEntry(entry: KernelEntry, file: Uint8Array): void {
  save(kernelFilePath(entry.id), file);
  save(join(kernelFolder(entry.id), "about.json"), JSON.stringify(entry));
}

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
