import { inert } from "../core/format.js";
import type { Spot } from "../core/hints/spot.js";
import type { Noun } from "../core/noun/noun.js";
import type { Source } from "./source.js";

/** An expression of a file, among those around it. */
export interface Written {
  spot: Spot;
  /** Its first two characters. */
  rune: string;
  parent: Written | undefined;
  children: Written[];
  /** The types of its subject. A rune may compile one expression against several. */
  subjectTypes: Noun[];
}

/** An arm or a gate, as its author would call it. */
export interface HoonFunction {
  name: string;
  doc?: string;
  /** The expression that runs when it is called. Undefined for the top of a file. */
  body: Written | undefined;
}

const GATES = new Set(["|=", "|*", "|:", "|.", "|~", "|?"]);
const CORES = new Set(["|%", "|_", "|^", "|@"]);
const CALLS = /^(%[-+^.:~]|;[:~]|[([])/;
const BINDINGS = [
  /=[/*.]\s+([a-z][a-z0-9-]*)(?:=.*\S)?\s+$/,
  /\^=\s+([a-z][a-z0-9-]*)\s+$/,
  /\b([a-z][a-z0-9-]*)=$/,
  /=[/*]\(([a-z][a-z0-9-]*) $/,
];

const startOf = ({ line, column }: Spot): number => line * 2 ** 20 + column;
const endOf = ({ endLine, endColumn }: Spot): number => endLine * 2 ** 20 + endColumn;
export const isWithin = (inner: Spot, outer: Spot): boolean =>
  inner.path === outer.path && startOf(inner) >= startOf(outer) && endOf(inner) <= endOf(outer);
const keyOf = (spot: Spot): string => `${startOf(spot)} ${endOf(spot)}`;

/** How a file's expressions nest, from the spots that its compiler met. That says which function each is in. */
export class Outline {
  readonly all: Written[];
  private readonly bySpot = new Map<string, Written>();
  private readonly functions = new Map<Written | undefined, HoonFunction>();

  constructor(
    readonly source: Source,
    scopes: { spot: Spot; type: Noun }[],
  ) {
    for (const { spot, type } of scopes) {
      const known = this.bySpot.get(keyOf(spot));
      const start = source.covered(spot, spot.line)?.[0] ?? 0;
      const rune = source.lines[spot.line - 1]?.slice(start, start + 2) ?? "";
      if (known) known.subjectTypes.push(type);
      else this.bySpot.set(keyOf(spot), { spot, rune, parent: undefined, children: [], subjectTypes: [type] });
    }
    this.all = [...this.bySpot.values()].sort(
      (a, b) => startOf(a.spot) - startOf(b.spot) || endOf(b.spot) - endOf(a.spot),
    );
    let around: Written | undefined;
    for (const written of this.all) {
      while (around && !isWithin(written.spot, around.spot)) around = around.parent;
      around?.children.push(written);
      written.parent = around;
      around = written;
    }
  }

  at(spot: Spot): Written | undefined {
    return this.bySpot.get(keyOf(spot));
  }

  private isArmBody({ spot, parent }: Written): boolean {
    return parent !== undefined && CORES.has(parent.rune) && this.source.armAt(spot) !== this.source.armAt(parent.spot);
  }

  private isGateBody(written: Written): boolean {
    return written.parent !== undefined && GATES.has(written.parent.rune) && written.parent.children.at(-1) === written;
  }

  /** Whether a gate is what its arm or its file gives. */
  private isProduct(gate: Written): boolean {
    for (let part = gate; part.parent && !this.isArmBody(part); part = part.parent) {
      const { rune, children } = part.parent;
      const isResult = rune === "=<" || CORES.has(rune) ? children[0] === part : children.at(-1) === part;
      if (!isResult || CALLS.test(rune) || GATES.has(rune)) return false;
    }
    return true;
  }

  private faceOf(gate: Written): string | undefined {
    let { spot } = gate;
    for (let around = gate.parent; around?.rune[0] === "^" && around.rune !== "^="; around = around.parent)
      ({ spot } = around);
    const { lines } = this.source;
    const before = [
      ...lines.slice(Math.max(0, spot.line - 6), spot.line - 1),
      lines[spot.line - 1]!.slice(0, this.source.covered(spot, spot.line)![0]),
    ];
    const text = before.map((line) => line.replace(/::.*/, "")).join("\n");
    return BINDINGS.map((pattern) => pattern.exec(text)?.[1]).find(Boolean);
  }

  private describe(body: Written | undefined): HoonFunction {
    const { source } = this;
    const gate = body && !this.isArmBody(body) ? body.parent! : undefined;
    if (gate && !this.isProduct(gate))
      return { name: this.faceOf(gate) ?? inert(`gate at ${source.shortName}:${gate.spot.line}`), body };
    const arm = body && source.armAt(body.spot);
    return { name: inert(arm ? `+${arm.name}` : source.shortName), doc: arm?.doc, body };
  }

  /** A loop is part of the function that it is written in. */
  functionOf(written: Written): HoonFunction {
    let body: Written | undefined = written;
    while (body && !this.isArmBody(body) && !this.isGateBody(body)) body = body.parent;
    if (!this.functions.has(body)) this.functions.set(body, this.describe(body));
    return this.functions.get(body)!;
  }

  /** Those of one name, the innermost first: an arm's gate comes before the arm that makes it. */
  functionsCalled(name?: string): HoonFunction[] {
    const all = [...new Set(this.all.map((written) => this.functionOf(written)))].reverse();
    return all.filter((each) => name === undefined || each.name === name);
  }

  /** What only makes a core, or the default of a sample, is no place to stop. */
  isStop(written: Written): boolean {
    if (GATES.has(written.rune) || (CORES.has(written.rune) && written.rune !== "|^")) return false;
    for (let part = written; part.parent && !this.isGateBody(part) && !this.isArmBody(part); part = part.parent) {
      if (GATES.has(part.parent.rune) || part.parent.rune === "|_") return false;
    }
    return true;
  }

  /** The first stop on a line, or after it. */
  stopFrom(line: number): Written | undefined {
    return this.all.find((written) => written.spot.line >= line && this.isStop(written));
  }
}
