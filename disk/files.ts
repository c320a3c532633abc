import {
  closeSync,
  fstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { relative, resolve } from "node:path";
import { InputError, LimitError } from "../core/errors.js";
import { grouped } from "../core/format.js";

export const DEFAULT_MAX_INPUT = 512 * 2 ** 20;

const OWNER_ONLY = 0o600;

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the largest size allowed",
  EROFS: "the file system is read-only",
};

/** Runs a file operation, and words any failure of the system's for the user. */
export function onFile<T>(verb: "read" | "write", path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    throw new InputError(`cannot ${verb} ${path}: ${CAUSES[code!] ?? message}`);
  }
}

const isBusy = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === "EAGAIN";

/** A pipe may have been left non-blocking by another process. */
function retrying(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (!isBusy(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += retrying(() => writeSync(descriptor, bytes, done));
}

/** Reads a file, or standard input for `-`, and refuses one past `limit` before holding it. */
export function readBytes(path: string, limit = DEFAULT_MAX_INPUT): Buffer {
  return onFile("read", path, () => {
    const descriptor = path === "-" ? 0 : openSync(path, "r");
    try {
      const known = fstatSync(descriptor).size;
      const parts: Buffer[] = [];
      for (let total = 0; ; ) {
        if (Math.max(known, total) > limit) {
          throw new LimitError("size", `${path} is larger than ${grouped(limit)} bytes; raise --max-input`);
        }
        const part = Buffer.allocUnsafe(Math.max(known - total, 1 << 16));
        const length = retrying(() => readSync(descriptor, part));
        if (length === 0) return parts.length === 1 ? parts[0]! : Buffer.concat(parts);
        parts.push(part.subarray(0, length));
        total += length;
      }
    } finally {
      if (path !== "-") closeSync(descriptor);
    }
  });
}

export function readStart(path: string, length: number): Buffer {
  return onFile("read", path, () => {
    const descriptor = openSync(path, "r");
    try {
      const start = Buffer.alloc(length);
      return start.subarray(0, readSync(descriptor, start, 0, length, 0));
    } finally {
      closeSync(descriptor);
    }
  });
}

/**
 * Puts a file in place only once `start` is written whole, so that a failure leaves what was there.
 * Returns it open, for more to be added.
 */
export function createFile(path: string, start: Uint8Array, isPrivate = false): number {
  return onFile("write", path, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe must be written to, not replaced.
    const target = existing === undefined ? path : existing.isFile() ? realpathSync(path) : undefined;
    if (existing?.isFile()) closeSync(openSync(path, "r+"));
    const draft = target === undefined ? path : `${target}.${process.pid}.part`;
    const descriptor = openSync(draft, "w", isPrivate ? OWNER_ONLY : existing?.mode);
    try {
      writeAll(descriptor, start);
      if (target !== undefined) renameSync(draft, target);
      return descriptor;
    } catch (error) {
      closeSync(descriptor);
      if (target !== undefined) rmSync(draft, { force: true });
      throw error;
    }
  });
}

export function writeWhole(path: string, content: Uint8Array | string, isPrivate = false): void {
  closeSync(createFile(path, typeof content === "string" ? Buffer.from(content) : content, isPrivate));
}

/** The shorter of a file's two names. */
export const shortestName = (path: string): string =>
  [relative(".", path), resolve(path)].sort((a, b) => a.length - b.length)[0]!;

/** The next line of a terminal or a pipe, without its ending, or undefined at the end. It reads no further. */
export function readLine(descriptor: number): string | undefined {
  const bytes: number[] = [];
  const one = Buffer.alloc(1);
  const read = () => onFile("read", "standard input", () => retrying(() => readSync(descriptor, one)));
  while (read() === 1) {
    if (one[0] === 10)
      return Buffer.from(bytes)
        .toString()
        .replace(/^\ufeff|\r$/g, "");
    bytes.push(one[0]!);
  }
  return bytes.length > 0 ? Buffer.from(bytes).toString() : undefined;
}
