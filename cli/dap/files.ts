import { existsSync, realpathSync } from "node:fs";
import type { SourceFile } from "../../core/program.js";
import { statOf } from "../../disk/desk.js";
import { readBytes } from "../../disk/files.js";
import { decodeText } from "../../disk/text.js";

export const isSameFile = (one: string, other: string | undefined): boolean =>
  other !== undefined && existsSync(one) && existsSync(other) && realpathSync(one) === realpathSync(other);

/** Whether a program's source is still what lies on disk. */
export function isUnchanged({ name, text }: SourceFile): boolean {
  const onDisk = statOf(name)?.isFile() ? decodeText(readBytes(name), true) : undefined;
  return onDisk?.trimEnd() === text.trimEnd();
}
