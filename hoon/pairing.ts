import { diffArrays } from "diff";
import { distance } from "fastest-levenshtein";
import type { Spot } from "../core/hints/spot.js";
import type { SourceFile } from "../core/program.js";
import { Source } from "./source.js";

const MOST_EDITS = 2000;
const MOST_LINES_WEIGHED = 10_000;

/** A line without its comment and its layout. */
export const codeOf = (source: Source, line: number): string =>
  source
    .tokens(line)
    .flatMap(({ kind, text }) => (kind === "comment" ? [] : kind === "plain" && text.trim() === "" ? " " : text))
    .join("")
    .trim();

interface CodeLine {
  line: number;
  code: string;
}

/** By arm, so that moving an arm is no edit. */
function linesByArm(source: Source): Map<string, CodeLine[]> {
  const arms = new Map<string, CodeLine[]>();
  for (let line = 1; line <= source.lines.length; line++) {
    const code = codeOf(source, line);
    const arm = source.armAt({ line, column: Number.POSITIVE_INFINITY })?.name ?? "";
    if (code !== "") (arms.get(arm) ?? arms.set(arm, []).get(arm)!).push({ line, code });
  }
  return arms;
}

/** Pairs the lines of a hunk in order. Where one side has more, the most alike are paired first. */
function pairEdited(a: CodeLine[], b: CodeLine[]): [CodeLine, CodeLine][] {
  if (a.length === b.length) return a.map((line, index) => [line, b[index]!]);
  if (a.length * b.length === 0 || a.length * b.length > MOST_LINES_WEIGHED) return [];
  const unlike = (i: number, j: number) =>
    distance(a[i]!.code, b[j]!.code) / Math.max(a[i]!.code.length, b[j]!.code.length);
  let best = { i: 0, j: 0, unlike: 2 };
  for (const i of a.keys())
    for (const j of b.keys()) if (unlike(i, j) < best.unlike) best = { i, j, unlike: unlike(i, j) };
  const { i, j } = best;
  return [...pairEdited(a.slice(0, i), b.slice(0, j)), [a[i]!, b[j]!], ...pairEdited(a.slice(i + 1), b.slice(j + 1))];
}

function pairLines(a: CodeLine[], b: CodeLine[]): [CodeLine, CodeLine][] {
  const changes = diffArrays(a, b, { comparator: (x, y) => x.code === y.code, maxEditLength: MOST_EDITS }) ?? [];
  const pairs: [CodeLine, CodeLine][] = [];
  let [i, j, hunkI, hunkJ] = [0, 0, 0, 0];
  const endHunk = () => pairs.push(...pairEdited(a.slice(hunkI, i), b.slice(hunkJ, j)));
  for (const { added, removed, count } of changes) {
    if (added) j += count;
    else if (removed) i += count;
    else {
      endHunk();
      for (const end = i + count; i < end; i++, j++) pairs.push([a[i]!, b[j]!]);
      [hunkI, hunkJ] = [i, j];
    }
  }
  endHunk();
  return pairs;
}

function linesInA(a: Source, b: Source): Map<number, number> {
  if (a.file.text === b.file.text) return new Map(b.lines.map((_text, index) => [index + 1, index + 1]));
  const [armsA, armsB] = [linesByArm(a), linesByArm(b)];
  const lone = (own: typeof armsA, other: typeof armsA) =>
    [...own].flatMap(([name, lines]) => (other.has(name) ? [] : lines));
  const pairs = [
    ...[...armsA].flatMap(([name, lines]) => pairLines(lines, armsB.get(name) ?? [])),
    // Those of arms that have been renamed.
    ...pairLines(lone(armsA, armsB), lone(armsB, armsA)),
  ];
  return new Map(pairs.map(([inA, inB]) => [inB.line, inA.line]));
}

/** Which line of one version of a program each line of another is. */
export class SourcePairing {
  private readonly files = new Map<string, { a: SourceFile; b: SourceFile; lines?: Map<number, number> }>();

  /** Files go by their paths. Those that are left, as the two programs themselves are, go in order. */
  constructor(filesA: SourceFile[] = [], filesB: SourceFile[] = []) {
    const left = filesA.filter(({ path }) => !filesB.some((b) => b.path === path));
    for (const b of filesB) {
      const a = filesA.find(({ path }) => path === b.path) ?? left.shift();
      if (a) this.files.set(b.path, { a, b });
    }
  }

  inA({ path, line }: Pick<Spot, "path" | "line">): Pick<Spot, "path" | "line"> | undefined {
    const pair = this.files.get(path);
    if (pair === undefined) return undefined;
    pair.lines ??= linesInA(new Source(pair.a), new Source(pair.b));
    return pair.lines.has(line) ? { path: pair.a.path, line: pair.lines.get(line)! } : undefined;
  }
}
