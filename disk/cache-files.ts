import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { crc32 } from "node:zlib";
import manifest from "../package.json" with { type: "json" };
import { onFile, writeWhole } from "./files.js";

/** Changes with what a booted kernel or a compiled file holds. */
export const CACHE_FORMAT = `${manifest.version}-3`;

export const cacheFolder = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "nockscope");

export function digest(...inputs: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const input of inputs) hash.update(`${input.length}:`).update(input);
  return hash.digest("hex").slice(0, 32);
}

/** Each file appears whole or not at all, so two processes may write the same one. */
export function save(path: string, content: Uint8Array | string, isPrivate = false): void {
  onFile("write", dirname(path), () => mkdirSync(dirname(path), { recursive: true }));
  writeWhole(path, content, isPrivate);
}

export function saveChecked(path: string, block: Buffer, isPrivate = false): void {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(block));
  save(path, Buffer.concat([checksum, block]), isPrivate);
}

export function readChecked(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    return bytes.length > 4 && bytes.readUInt32LE(0) === crc32(bytes.subarray(4)) ? bytes.subarray(4) : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps a folder of the cache within a size, by removing the files that were used longest ago. */
export function trim(folder: string, mostBytes: number): void {
  const files = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { name, size: stats.size, usedAt: Math.max(stats.atimeMs, stats.mtimeMs) } : [];
  });
  let total = files.reduce((sum, { size }) => sum + size, 0);
  if (total <= mostBytes) return;
  for (const { name, size } of files.sort((a, b) => a.usedAt - b.usedAt)) {
    if (total <= mostBytes / 2) return;
    rmSync(join(folder, name), { force: true });
    total -= size;
  }
}
