import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { statOf } from "./desk.js";

const POLL_MS = 15;
/** A large tree is looked at less often, so that looking takes no more than this share of the time. */
const BUSY_SHARE = 0.05;
/** A lone file's folder may be a home with no end of others under it, so only these are gone into. */
const SOURCE_FOLDERS = new Set("app apps common dat gen lib mar sur sys ted tests".split(" "));
const DEEPEST = 6;

function filesIn(folder: string, depth = 0): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      // Editors keep their own files beside the one that is open.
      if (/^[.#]|[~#]$|\.sw.$|^4913$/.test(entry.name)) return [];
      if (!entry.isDirectory())
        return depth > 0 || /\.(hoon|bill|kelvin)$|^nockscope\.json$/.test(entry.name) ? path : [];
      return depth < DEEPEST && (depth > 0 || SOURCE_FOLDERS.has(entry.name)) ? filesIn(path, depth + 1) : [];
    });
  } catch {
    return [];
  }
}

/**
 * Calls `onSave` after each change to these files or to the sources in these folders. It polls, since editors replace
 * files in ways that the system's own watching loses.
 */
export function watchSources(paths: string[], onSave: () => void): NodeJS.Timeout {
  const fingerprint = () =>
    paths
      .flatMap((path) =>
        statOf(path)?.isDirectory() ? filesIn(path, SOURCE_FOLDERS.has(basename(path)) ? 1 : 0) : path,
      )
      .map((path) => {
        const stats = statOf(path);
        return `${path} ${stats?.mtimeMs} ${stats?.size}`;
      })
      .join("\n");
  let told = fingerprint();
  let seen = told;
  let dueAt = 0;
  return setInterval(() => {
    const startedAt = performance.now();
    if (startedAt < dueAt && seen === told) return;
    // A save may take several writes, so it counts once it has stood for one look.
    const [last, now] = [seen, fingerprint()];
    seen = now;
    dueAt = startedAt + (performance.now() - startedAt) / BUSY_SHARE;
    if (now !== last || now === told) return;
    told = now;
    onSave();
  }, POLL_MS);
}
