import { InputError } from "../core/errors.js";

export interface Import {
  rune: "-" | "+" | "=" | "*";
  /** Undefined for `*name`, which puts the file's arms in the subject directly. */
  face: string | undefined;
  /** The files that it could mean, from the top of the desk, in the order to try them. */
  candidates: string[];
  mark?: string;
  line: number;
}

const TERM = "[a-z][a-z0-9-]*";
const GAP = /(?:\s|::.*)*/y;
const PATH = /(?:\/[\w.~-]+)+/y;
const NAMED = new RegExp(`\\*${TERM}|${TERM}(?:=${TERM})?`, "y");
const MOST_HYPHENS = 10;
const ORDER = "-+=*";

/** `foo-bar` is `foo-bar.hoon` or `foo/bar.hoon`. */
function spellings(name: string): string[] {
  const [start, ...parts] = name.split("-");
  if (parts.length > MOST_HYPHENS) return [name, name.replaceAll("-", "/")];
  return parts.reduce((paths, part) => paths.flatMap((path) => [`${path}-${part}`, `${path}/${part}`]), [start!]);
}

/** Splits off Ford's runes. The body keeps its lines and columns, with blanks where they were. */
export function readImports(text: string): { imports: Import[]; body: string } {
  const imports: Import[] = [];
  let at = 0;
  const lineHere = () => text.slice(0, at).split("\n").length;
  const take = (pattern: RegExp): string | undefined => {
    GAP.lastIndex = at;
    pattern.lastIndex = at + GAP.exec(text)![0].length;
    const found = pattern.exec(text)?.[0];
    if (found !== undefined) at = pattern.lastIndex;
    return found;
  };
  const fail = (message: string): never => {
    throw new InputError(`${lineHere()}:${at - text.lastIndexOf("\n", at - 1)}: ${message}`);
  };
  const need = (pattern: RegExp, what: string) => take(pattern) ?? fail(`this import needs ${what}`);
  const path = () => {
    const found = need(PATH, "a path, such as /lib/name").slice(1);
    return found.split("/").includes("..") ? fail("an import cannot leave the desk") : found;
  };

  for (let rune = take(/\/[-+=*?~%$](?=\s)/y)?.[1]; rune !== undefined; rune = take(/\/[-+=*?~%$](?=\s)/y)?.[1]) {
    const line = lineHere();
    if (rune === "?") need(/\d+/y, "a version");
    else if (rune === "-" || rune === "+") {
      do {
        const [face, name = face] = need(NAMED, "a name, *name or face=name").split("=") as [string, string?];
        const candidates = spellings(name.replace("*", "")).map(
          (each) => `${rune === "-" ? "sur" : "lib"}/${each}.hoon`,
        );
        imports.push({ rune, face: face.startsWith("*") ? undefined : face, candidates, line: lineHere() });
      } while (take(/,/y));
    } else if (rune === "=" || rune === "*") {
      const face = need(new RegExp(TERM, "y"), "a face");
      const mark = rune === "*" ? need(new RegExp(`%${TERM}`, "y"), "a mark, such as %txt").slice(1) : undefined;
      imports.push({
        rune,
        face,
        mark,
        line,
        candidates: [mark ? path().replace(/\/([^/]+)$/, ".$1") : `${path()}.hoon`],
      });
    } else fail(`/${rune} needs a ship's Clay; only /-, /+, /= and /* are supported`);
  }
  imports.sort((a, b) => ORDER.indexOf(a.rune) - ORDER.indexOf(b.rune));
  return { imports, body: text.slice(0, at).replace(/[^\n]+/g, "::") + text.slice(at) };
}
