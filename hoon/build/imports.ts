import { refuse } from "../../core/errors.js";

/** Whose rules a tree is built by: Clay's, or those of NockApp's compiler. */
export type Rules = "ford" | "hoonc";

export type Import = {
  /** Undefined for `*`, which puts the file's arms in the subject directly. */
  face: string | undefined;
  line: number;
  column: number;
} & (
  | {
      kind: "file";
      /** The files that it could mean, from the top of the desk, in the order to try them. */
      candidates: string[];
    }
  | { kind: "folder"; path: string; mold: string }
  | { kind: "mark"; mark: string }
  | { kind: "cast"; from: string; to: string }
  | { kind: "data"; path: string; mark: string }
);

export interface Header {
  imports: Import[];
  /** The text with blanks where the imports were, so that it keeps its lines and columns. */
  body: string;
  /** Something that we can read past, and the real builder cannot. It starts with its line and column. */
  flaw: string | undefined;
}

const TERM = "[a-z][a-z0-9-]*";
const GAP = /(?:\s|::.*)*/y;
const RUNE = /\/[-+=*?~%$#](?=\s)/y;
const PATH = /(?:\/[\w.~-]+)+/y;
const NAMED = new RegExp(`\\*${TERM}|${TERM}(?:=${TERM})?`, "y");
const FACE = new RegExp(TERM, "y");
const MARK = new RegExp(`%${TERM}`, "y");
/** A mold in wide form has spaces only inside its brackets, and ends at the gap before the path. */
const MOLD = /\S+(?: \S+)*/y;
const MOST_HYPHENS = 10;
const ORDER: Record<Rules, string> = { ford: "?-+=~%$*", hoonc: "?-+=*#" };
const FOLDERS: Record<string, string> = { "-": "sur", "+": "lib", "#": "dat" };

/** `foo-bar` is `foo-bar.hoon` or `foo/bar.hoon`. They come in Clay's order. */
export function spellings(folder: string, name: string): string[] {
  const parts = name.split("-");
  const last = parts.pop()!;
  const paths =
    parts.length > MOST_HYPHENS
      ? [name, name.replaceAll("-", "/")]
      : parts.reduceRight((ends, part) => ends.flatMap((end) => [`${part}-${end}`, `${part}/${end}`]), [last]);
  return paths.map((path) => `${folder}/${path}.hoon`);
}

class HeaderReader {
  at = 0;
  flaw: string | undefined;
  private lastGap = "";

  constructor(private readonly text: string) {}

  place(at = this.at): { line: number; column: number } {
    return { line: this.text.slice(0, at).split("\n").length, column: at - this.text.slice(0, at).lastIndexOf("\n") };
  }

  located(message: string, at = this.at): string {
    const { line, column } = this.place(at);
    return `${line}:${column}: ${message}`;
  }

  take(pattern: RegExp): string | undefined {
    GAP.lastIndex = this.at;
    this.lastGap = GAP.exec(this.text)![0];
    pattern.lastIndex = this.at + this.lastGap.length;
    const found = pattern.exec(this.text)?.[0];
    if (found !== undefined) this.at = pattern.lastIndex;
    return found;
  }

  need(pattern: RegExp, what: string, needsGap = true): string {
    const found = this.take(pattern) ?? refuse(this.located(`this import needs ${what}`));
    if (needsGap && this.lastGap === " ")
      this.flaw ??= this.located("syntax error: this needs two spaces before it", this.at - found.length);
    return found;
  }

  path(): string {
    const found = this.need(PATH, "a path, such as /lib/name").slice(1);
    return found.split("/").includes("..") ? refuse(this.located("an import cannot leave the desk")) : found;
  }

  mark(): string {
    return this.need(MARK, "a mark, such as %txt").slice(1);
  }

  *named(folder: string): Generator<Import> {
    let isFirst = true;
    do {
      const written = this.need(NAMED, "a name, *name or face=name", isFirst);
      const [face, name = face] = written.split("=") as [string, string?];
      const candidates = spellings(folder, name.replace("*", ""));
      yield {
        kind: "file",
        face: face.startsWith("*") ? undefined : face,
        candidates,
        ...this.place(this.at - written.length),
      };
      isFirst = false;
    } while (this.take(/,/y));
  }

  single(rune: string, rules: Rules): Import {
    const place = this.place(this.at - 2);
    const isOpen = rune === "=" && rules === "hoonc" && this.take(/\*(?=\s)/y) !== undefined;
    const start = {
      ...place,
      face: isOpen ? undefined : this.need(FACE, rune === "=" ? "a face; only hoonc's rules allow * here" : "a face"),
    };
    if (rune === "=") return { ...start, kind: "file", candidates: [`${this.path()}.hoon`] };
    if (rune === "~") return { ...start, kind: "folder", mold: this.need(MOLD, "a mold"), path: this.path() };
    if (rune === "%") return { ...start, kind: "mark", mark: this.mark() };
    if (rune === "$") return { ...start, kind: "cast", from: this.mark(), to: this.mark() };
    return { ...start, kind: "data", mark: this.mark(), path: this.path().replace(/\/([^/]+)$/, ".$1") };
  }
}

/** Splits off the runes that import. They are given in the order in which they go into the subject. */
export function readImports(text: string, rules: Rules = "ford"): Header {
  const reader = new HeaderReader(text);
  const order = ORDER[rules];
  const groups = [...order].map((): Import[] => []);
  let latest = 0;
  for (let rune = reader.take(RUNE)?.[1]; rune !== undefined; rune = reader.take(RUNE)?.[1]) {
    const rank = order.indexOf(rune);
    const here = (message: string) => reader.located(message, reader.at - 2);
    if (rank < 0)
      refuse(
        here(`/${rune} is not among ${rules === "ford" ? "Ford" : "hoonc"}'s runes; --rules chooses whose are used`),
      );
    if (rank < latest) reader.flaw ??= here(`syntax error: /${rune} must come before /${order[latest]}`);
    latest = Math.max(latest, rank);
    if (rune === "?") reader.need(/\d[\d.]*/y, "a version");
    else if (rune in FOLDERS) groups[rank]!.push(...reader.named(FOLDERS[rune]!));
    else groups[rank]!.push(reader.single(rune, rules));
  }
  const body = text.slice(0, reader.at).replace(/[^\n]+/g, "::") + text.slice(reader.at);
  return { imports: groups.flat(), body, flaw: reader.flaw };
}
