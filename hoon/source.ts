import { inert } from "../core/format.js";
import type { Spot } from "../core/hints/spot.js";
import type { SourceFile } from "../core/program.js";

export type TokenKind = "comment" | "string" | "rune" | "term" | "number" | "plain";

export interface Token {
  kind: TokenKind;
  text: string;
}

export interface SourceArm {
  name: string;
  doc: string | undefined;
  line: number;
}

export interface SourceCore {
  /** The arms that it is written in, as in `:dejs:format`. */
  suffix: string;
  arms: Map<string, SourceArm>;
}

const PATTERNS: [TokenKind, RegExp][] = [
  ["comment", /::.*/y],
  ["string", /'(?:[^'\\]|\\.){0,2000}'|"(?:[^"\\]|\\.){0,2000}"/y],
  ["rune", /[|$%:.^~;=?!/+][-+*$%:.^~;=?!/|_@&<>,#](?=\s|\(|$)|--(?=\s|$)/y],
  ["term", /%[a-z$][a-z0-9-]*|%\.[yn]|@[a-zA-Z]*/y],
  ["number", /\d[\w.]*|~[a-z\d][\w.-]*/y],
  ["plain", /[a-z][a-z0-9-]*|\s+|./suy],
];

function tokenize(line: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < line.length; at += tokens.at(-1)!.text.length) {
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = at;
      const text = pattern.exec(line)?.[0];
      if (text === undefined) continue;
      tokens.push({ kind, text });
      break;
    }
  }
  return tokens;
}

const OPENS_CORE = new Set(["|%", "|_", "|^", "|@"]);

/** A Hoon file, read just closely enough to colour it and to tell which arm a line is in. */
export class Source {
  readonly lines: string[];
  private short: string | undefined;
  private tokenLines: Token[][] | undefined;
  private readonly foundCores: SourceCore[] = [];
  private changes: { line: number; column: number; arm: SourceArm | undefined }[] | undefined;

  /** `others` are the names of the files that are shown beside it. */
  constructor(
    readonly file: SourceFile,
    private readonly others: readonly string[] = [],
  ) {
    this.lines = file.text.replace(/\n$/, "").split("\n");
  }

  /** As much of the end of the file's name as tells it from the others. */
  get shortName(): string {
    const { name } = this.file;
    const parts = name.split("/");
    const endings = parts.map((_part, count) => parts.slice(-1 - count).join("/"));
    this.short ??=
      endings.find((ending) => !this.others.some((other) => other !== name && `/${other}`.endsWith(`/${ending}`))) ??
      name;
    return this.short;
  }

  tokens(line: number): Token[] {
    let inBlock = false;
    this.tokenLines ??= this.lines.map((text) => {
      if (inBlock) {
        inBlock = !/^\s*('''|""")/.test(text);
        return [{ kind: "string", text }];
      }
      const tokens = tokenize(text);
      inBlock = /(^|\s|[([])('''|""")\s*$/.test(text) && tokens.at(-1)?.kind !== "comment";
      return tokens;
    });
    return this.tokenLines[line - 1] ?? [];
  }

  private comment(line: number): string | undefined {
    const text = this.tokens(line).at(-1);
    return text?.kind === "comment" ? text.text.replace(/^:+\s*/, "").trim() : undefined;
  }

  /** A doc comment stands after the arm's name, or above it, or just under it. */
  private docFor(line: number): string | undefined {
    const isComment = (at: number) => /^\s*::/.test(this.lines[at - 1] ?? "");
    let top = line;
    while (isComment(top - 1)) top--;
    const above = Array.from({ length: line - top }, (_, offset) => this.comment(top + offset));
    const under = line + (/^\s*~\//.test(this.lines[line] ?? "") ? 2 : 1);
    const below = isComment(under) ? this.comment(under) : undefined;
    // The standard library has a section's heading above its first arm, and the arm's own comment under its hint.
    const doc = this.comment(line) || (under > line + 1 && below) || above.find(Boolean) || below;
    return doc ? inert(doc.replace(/^[+$][a-z0-9-]+:\s*/, "")) : undefined;
  }

  private findArms(): NonNullable<Source["changes"]> {
    const changes: NonNullable<Source["changes"]> = [];
    const open: (SourceArm | undefined)[] = [undefined];
    const openCores: SourceCore[] = [];
    for (let line = 1; line <= this.lines.length; line++) {
      let column = 1;
      for (const [index, { kind, text }] of this.tokens(line).entries()) {
        column += text.length;
        if (kind !== "rune") continue;
        if (OPENS_CORE.has(text)) {
          const around = open.at(-1);
          const suffix = `${around && around !== open.at(-2) ? `:${around.name}` : ""}${openCores.at(-1)?.suffix ?? ""}`;
          const arms = new Map(text === "|^" ? [["$", { name: "$", doc: undefined, line }]] : []);
          openCores.push({ suffix, arms });
          open.push(around);
        } else if (text === "--" && open.length > 1) {
          open.pop();
          this.foundCores.push(openCores.pop()!);
        } else if (text === "++" || text === "+$") {
          const name = this.tokens(line)[index + 2]?.text ?? "$";
          const arm = { name, doc: this.docFor(line), line };
          openCores.at(-1)?.arms.set(name, arm);
          open[open.length - 1] = name === "$" ? open.at(-2) : arm;
        } else continue;
        changes.push({ line, column, arm: open.at(-1) });
      }
    }
    return changes;
  }

  get cores(): SourceCore[] {
    this.changes ??= this.findArms();
    return this.foundCores;
  }

  armAt({ line, column }: Pick<Spot, "line" | "column">): SourceArm | undefined {
    this.changes ??= this.findArms();
    return this.changes.findLast((change) => change.line < line || (change.line === line && change.column <= column))
      ?.arm;
  }

  /** The characters of one line that a spot covers, as offsets into it. Hoon counts columns in bytes. */
  covered(spot: Spot, line: number): [start: number, end: number] | undefined {
    const text = this.lines[line - 1];
    if (text === undefined || line < spot.line || line > spot.endLine) return undefined;
    const offset = (column: number) =>
      new TextDecoder().decode(new TextEncoder().encode(text).subarray(0, column - 1)).length;
    const start = line === spot.line ? offset(spot.column) : text.length - text.trimStart().length;
    return [start, line === spot.endLine ? offset(spot.endColumn) : text.length];
  }

  /** What a spot covers. */
  textOf(spot: Spot): string {
    const lines = this.lines.slice(spot.line - 1, spot.endLine);
    return lines
      .map((text, index) =>
        text
          .slice(...this.covered(spot, spot.line + index)!)
          .padStart(index > 0 ? this.covered(spot, spot.line + index)![1] : 0),
      )
      .join("\n");
  }

  /** The spot's first line, numbered, with the expression underlined. */
  excerpt(spot: Spot): string[] {
    const text = this.lines[spot.line - 1] ?? "";
    const [start, end] = this.covered(spot, spot.line) ?? [0, 0];
    const gutter = " ".repeat(String(spot.line).length);
    const underline =
      " ".repeat(inert(text.slice(0, start)).length) + "^".repeat(Math.max(1, inert(text.slice(start, end)).length));
    return [`${spot.line} | ${inert(text)}`, `${gutter} | ${underline}`];
  }
}
