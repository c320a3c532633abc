import { readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { statOf } from "./desk.js";
import { onFile } from "./files.js";

/** The Hoon files under a folder, in order, through links. A broken link to one is listed too, to be reported. */
export function hoonFilesIn(top: string, isLeftOut: (folder: string) => boolean = () => false): string[] {
  const files: string[] = [];
  const seen = new Set<string>();
  for (const waiting = [top]; waiting.length > 0; ) {
    const folder = waiting.pop()!;
    if (seen.size === seen.add(realpathSync(folder)).size) continue;
    for (const name of onFile("read", folder, () => readdirSync(folder))) {
      const path = join(folder, name);
      if (name.startsWith(".") || name === "node_modules") continue;
      if (!statOf(path)?.isDirectory()) {
        if (name.endsWith(".hoon")) files.push(path);
      } else if (!isLeftOut(path)) waiting.push(path);
    }
  }
  return files.sort();
}
