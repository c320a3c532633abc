import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { refuse } from "../core/errors.js";

const NOT_FOUND = 127;

/** Runs the user's editor, and waits for it. Most take `+line file`. */
export function openEditor(file: string, line: number): void {
  const editor = process.env.VISUAL || process.env.EDITOR || "vi";
  const path = resolve(file);
  const args = /\b(code|codium|cursor)\b/.test(editor)
    ? ["--goto", `${path}:${line}`]
    : /\b(hx|subl|zed)\b/.test(editor)
      ? [`${path}:${line}`]
      : [`+${line}`, path];
  const { status } = spawnSync("sh", ["-c", `${editor} "$@" </dev/tty`, "sh", ...args], { stdio: "inherit" });
  if (status === NOT_FOUND) refuse(`cannot run the editor ${editor}; set EDITOR`);
}
