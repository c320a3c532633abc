import type { Spot } from "../../../core/hints/spot.js";
import type { Written } from "../../../hoon/outline.js";
import { codeOf, SourcePairing } from "../../../hoon/pairing.js";
import type { Source } from "../../../hoon/source.js";
import type { Expressions } from "./expressions.js";

/** One expression of each run. */
export interface Pair {
  a: number;
  b: number;
}

/** Two expressions that stand for each other, and the way down to them. */
interface Visit extends Pair {
  parent: Visit | undefined;
  /** The latest place on the way at which the two versions may have bound other values. */
  suspect: Suspect | undefined;
}

interface Suspect {
  visit: Pair;
  /** The edited code, and the line of side A that stands for it. */
  text: string;
  line: Written;
  earlier: Suspect | undefined;
}

export interface SourceCulprit extends Pair {
  spot: Pick<Spot, "path" | "line"> | undefined;
  /** Whether its values differ only because the two runs were given other ones. */
  isFromOutside: boolean;
}

const LOOK_AHEAD = 32;
const IS_CALL = /^[=+]?\(/;

/** An expression's text, with a hole for each expression inside it. */
function ownText(source: Source, { spot, children }: Written): string {
  const from = (line: number, column: number, to: Pick<Spot, "line" | "column">) =>
    source.textOf({ path: spot.path, line, column, endLine: to.line, endColumn: to.column });
  const starts = [spot, ...children.map(({ spot }) => ({ line: spot.endLine, column: spot.endColumn }))];
  const stops = [...children.map((child) => child.spot), { line: spot.endLine, column: spot.endColumn }];
  return starts.map(({ line, column }, index) => from(line, column, stops[index]!).replace(/::.*|\s+/g, "")).join("\0");
}

/** Walks down two runs of Hoon together, to the first expression that computes another value of the same ones. */
export class SourceWalk {
  compared = 0;
  private readonly pairing: SourcePairing;
  private readonly texts = new Map<Written, string>();
  private readonly keys = new Map<Written, string | undefined>();
  private readonly pairedInA = new Set<string | undefined>();

  constructor(
    private readonly a: Expressions,
    private readonly b: Expressions,
  ) {
    this.pairing = new SourcePairing(a.names.program.sources, b.names.program.sources);
    for (const { path } of b.names.program.sources ?? [])
      for (const written of b.names.outline(path)?.all ?? []) this.pairedInA.add(this.keyOf(b, written));
  }

  private textOf({ names }: Expressions, written: Written | undefined): string {
    if (written === undefined) return "";
    if (!this.texts.has(written)) this.texts.set(written, ownText(names.source(written.spot)!, written));
    return this.texts.get(written)!;
  }

  /** The line of side A that an expression starts on. */
  private keyOf(side: Expressions, written: Written): string | undefined {
    if (!this.keys.has(written)) {
      const place = side === this.a ? written.spot : this.pairing.inA(written.spot);
      this.keys.set(written, place && `${place.line} ${place.path}`);
    }
    return this.keys.get(written);
  }

  /** The expressions under one. Where a line is on one side only, those written inside it stand in its place. */
  private childrenOf(side: Expressions, parent: number): { index: number; wrapper: Written | undefined }[] {
    const children: { index: number; wrapper: Written | undefined }[] = [];
    const wrappers: number[] = [];
    for (let index = parent + 1; index < side.ends[parent]!; ) {
      while (wrappers.length > 0 && side.ends[wrappers.at(-1)!]! <= index) wrappers.pop();
      const written = side.written[index]!;
      const wrapper = side.written[wrappers.at(-1) ?? 0];
      const key = this.keyOf(side, written);
      const isCalled = wrapper !== undefined && written.parent !== wrapper;
      const isLone = key === undefined || !this.pairedInA.has(key);
      if (!isCalled && isLone) wrappers.push(index);
      else if (!isCalled) children.push({ index, wrapper });
      index = !isCalled && isLone ? index + 1 : side.ends[index]!;
    }
    return children;
  }

  private isEdited(inA: Written | undefined, inB: Written | undefined): boolean {
    return this.textOf(this.a, inA) !== this.textOf(this.b, inB);
  }

  private visitOf(parent: Visit, a: number, b: number, wrappers: [Written | undefined, Written | undefined]): Visit {
    const [inA, inB] = [this.a.written[a]!, this.b.written[b]!];
    const [aboveA, aboveB] = [this.a.written[parent.a], this.b.written[parent.b]];
    const pair = { a, b };
    let { suspect } = parent;
    if (aboveA && this.isEdited(aboveA, aboveB))
      suspect = {
        visit: parent,
        text: this.textOf(this.a, aboveA) + this.textOf(this.b, aboveB),
        line: aboveA,
        earlier: suspect,
      };
    if (wrappers[0])
      suspect = { visit: pair, text: this.textOf(this.a, wrappers[0]), line: wrappers[0], earlier: suspect };
    else if (wrappers[1])
      suspect = { visit: pair, text: this.textOf(this.b, wrappers[1]), line: inA, earlier: suspect };
    // A gate's sample is bound by the gate, which is no longer running when its body does.
    else if (
      inA.parent &&
      inA.parent !== aboveA &&
      /^\|[=*:]/.test(inA.parent.rune) &&
      this.sampleOf(this.a, inA.parent) !== this.sampleOf(this.b, inB.parent)
    )
      suspect = { visit: pair, text: this.sampleOf(this.a, inA.parent), line: inA.parent, earlier: suspect };
    return { a, b, parent, suspect };
  }

  private sampleOf({ names }: Expressions, gate: Written | undefined): string {
    return gate ? codeOf(names.source(gate.spot)!, gate.spot.line) : "";
  }

  private *pairsUnder(parent: Visit): Generator<Visit> {
    const [inA, inB] = [this.childrenOf(this.a, parent.a), this.childrenOf(this.b, parent.b)];
    const keyAt = (side: Expressions, child: { index: number } | undefined) =>
      child && this.keyOf(side, side.written[child.index]!);
    for (let i = 0, j = 0; i < inA.length && j < inB.length; i++) {
      const key = keyAt(this.a, inA[i]);
      const skipped = inB.slice(j, j + LOOK_AHEAD).findIndex((child) => keyAt(this.b, child) === key);
      if (skipped < 0) continue;
      const [a, b] = [inA[i]!, inB[j + skipped]!];
      j += skipped + 1;
      this.compared++;
      const [first, second] = [this.a.written[a.index]!, this.b.written[b.index]!];
      // Two branches on one line are not one expression, unless the line has been edited.
      const isOtherBranch =
        first.parent?.children.indexOf(first) !== second.parent?.children.indexOf(second) &&
        first.rune[0] !== "|" &&
        first.parent?.rune[0] === "?" &&
        !this.isEdited(first.parent, second.parent);
      if (!isOtherBranch) yield this.visitOf(parent, a.index, b.index, [a.wrapper, b.wrapper]);
    }
  }

  private differs({ a, b }: Pair, inData = false): boolean {
    return inData ? this.a.datas[a] !== this.b.datas[b] : this.a.wholes[a] !== this.b.wholes[b];
  }

  /** Cores differ whenever their contexts do, so a child that differs in its data is the better lead. */
  private leadUnder(visit: Visit): Visit | undefined {
    let inCore: Visit | undefined;
    for (const child of this.pairsUnder(visit)) {
      if (this.differs(child, true)) return child;
      if (this.differs(child)) inCore ??= child;
    }
    const makesCore = inCore && this.a.written[inCore.a]!.rune[0] === "|";
    return this.differs(visit, true) && !makesCore ? undefined : inCore;
  }

  /** In the order they finish. With `everywhere`, not only calls of functions. */
  private firstDiffering(root: Visit, everywhere: boolean): Visit | undefined {
    for (const open = [{ visit: root, pairs: this.pairsUnder(root) }]; open.length > 0; ) {
      const { done, value: visit } = open.at(-1)!.pairs.next();
      if (done) {
        open.pop();
        continue;
      }
      const written = this.a.written[visit.a]!;
      const isCall = written.parent !== this.a.written[visit.parent!.a];
      if (!this.differs(visit, true)) open.push({ visit, pairs: this.pairsUnder(visit) });
      // After an edited expression has given other values, what follows it is given other values too.
      else if (everywhere || isCall) return visit;
      else open.pop();
    }
    return undefined;
  }

  /** The line of an expression's own text that was edited, where that holds no code that did not run. */
  private editedLine({ a, b }: Pair): Pick<Spot, "path" | "line"> {
    const [{ spot, children }, other] = [this.a.written[a]!, this.b.written[b]!.spot];
    const [sourceA, sourceB] = [this.a.names.source(spot)!, this.b.names.source(other)!];
    const ran = new Set(this.childrenOf(this.a, a).map(({ index }) => this.a.written[index]));
    for (let line = other.line; line <= other.endLine; line++) {
      const inA = this.pairing.inA({ path: other.path, line });
      const holders = children.filter((child) => inA && child.spot.line <= inA.line && child.spot.endLine >= inA.line);
      const isOwn = holders.every((child) => child.spot.line === inA!.line && ran.has(child));
      if (inA && isOwn && codeOf(sourceA, inA.line) !== codeOf(sourceB, line)) return inA;
    }
    return spot;
  }

  private blame(found: Visit): SourceCulprit {
    const [inA, inB] = [this.a.written[found.a], this.b.written[found.b]];
    if (inA === undefined) return { ...found, spot: undefined, isFromOutside: false };
    const isLeaf = inA.children.length === 0 && this.a.ends[found.a] === found.a + 1;
    const isEdited = this.isEdited(inA, inB);
    if (isLeaf && !isEdited) {
      const face = /[a-z][a-z0-9-]*$/.exec(this.textOf(this.a, inA))?.[0] ?? "";
      let suspect = found.suspect;
      while (suspect && !suspect.text.includes(face)) suspect = suspect.earlier;
      suspect ??= found.suspect;
      if (suspect === undefined) return { ...found, spot: inA.spot, isFromOutside: true };
      const isRunning =
        this.a.written[suspect.visit.a] === suspect.line &&
        this.isEdited(suspect.line, this.b.written[suspect.visit.b]);
      // The first use of what it bound shows the values.
      return { ...found, spot: isRunning ? this.editedLine(suspect.visit) : suspect.line.spot, isFromOutside: false };
    }
    const around = found.parent && this.a.written[found.parent.a];
    const climbs =
      isLeaf &&
      around === inA.parent &&
      around?.spot.line === inA.spot.line &&
      IS_CALL.test(around.rune) &&
      this.differs(found.parent!, true);
    return {
      ...(climbs ? found.parent! : found),
      spot: isEdited ? this.editedLine(found) : inA.spot,
      isFromOutside: false,
    };
  }

  /** Where the products agree, a value that differs inside a function may have been meant to, unless nothing was edited. */
  culprit(): SourceCulprit | undefined {
    const root: Visit = { a: 0, b: 0, parent: undefined, suspect: undefined };
    const [filesA = [], filesB = []] = [this.a, this.b].map(({ names }) => names.program.sources);
    const isOneSource =
      filesA.length === filesB.length && filesA.every(({ text }, index) => text === filesB[index]!.text);
    let visit = this.differs(root) ? root : this.firstDiffering(root, isOneSource || this.a.wholes[0]! < 0);
    for (let lead = visit && this.leadUnder(visit); lead; lead = this.leadUnder(lead)) visit = lead;
    return visit && this.blame(visit);
  }
}
