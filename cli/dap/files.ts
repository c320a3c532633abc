import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { SourceFile } from "../../core/program.js";
import { statOf } from "../../disk/desk.js";
import { readBytes } from "../../disk/files.js";
import { decodeText } from "../../disk/text.js";

const realName = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

export const isSameFile = (one: string, other: string | undefined): boolean =>
  other !== undefined && realName(one) === realName(other);

/** Whether a program's source is still what lies on disk. */
export function isUnchanged({ name, text }: SourceFile): boolean {
  const onDisk = statOf(name)?.isFile() ? decodeText(readBytes(name), true) : undefined;
  return onDisk?.trimEnd() === text.trimEnd();
}
