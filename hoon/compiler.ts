import { InputError, LimitError } from "../core/errors.js";
import { inert } from "../core/format.js";
import type { Spot } from "../core/hints/spot.js";
import { spotOnLine, spotText } from "../core/hints/spot.js";
import type { Arm } from "../core/machine/arm.js";
import { subFormulas } from "../core/machine/formula.js";
import { Memo } from "../core/machine/memo.js";
import { cord } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import { equal } from "../core/noun/equal.js";
import { Cell, isCell, list, loobean, NO, type Noun, tuple } from "../core/noun/noun.js";
import { NounMap } from "../core/noun/noun-map.js";
import type { Program, SourceFile } from "../core/program.js";
import type { Runtime } from "../core/runtime.js";
import { HostCrash, HostStopped } from "./host.js";
import type { Misfit } from "./misfit.js";
import { misfitOf, wrongItem } from "./misfit.js";
import type { Plan } from "./plan.js";
import { Source } from "./source.js";
import { type Toolkit, withSample } from "./toolkit.js";
import { CELL_TYPE } from "./types.js";

export interface Compiled {
  type: Noun;
  formula: Noun;
  /** A list of `[spot type]`. */
  scopes: Noun;
}

const DBUG = cord("dbug");
/** `^+(+2 +3)` */
const CAST = tuple(cord("ktls"), new Cell(0, 2), 0, 3);
/** In the core that `+mint` recurses in: the expression, and the type of its subject. */
const EXPRESSION = 29;
const SUBJECT_TYPE = 62;
/** The spot that `+mint` has come to, given the core that it recurses in. */
export function spotBeingMinted(core: Noun): Noun | undefined {
  const expression = slot(EXPRESSION, core);
  return slot(2, expression) === DBUG ? slot(6, expression) : undefined;
}

/** The arm that `+mint` enters for every expression: the `$` of the `|^` that is its body. */
export function mintLoop({ dashboard, arms }: Runtime): Arm | undefined {
  const battery = dashboard.registrations.find(({ label }) => label.endsWith("/ut/mint"))?.arm.formula;
  for (let formula: Noun | undefined = battery; formula !== undefined; formula = subFormulas(formula).at(-1)) {
    const isCoreCall = slot(2, formula) === 8 && slot(12, formula) === 1 && slot(14, formula) === 9;
    const loop = isCoreCall ? slot(slot(30, formula) ?? 0, new Cell(slot(13, formula)!, 0)) : undefined;
    if (isCell(loop)) return Object.assign(arms.of(loop), { pinned: true });
  }
  return undefined;
}

export function errorAt(file: SourceFile, spot: Spot, message: string, details: string[] = []): InputError {
  const lines = [
    `${inert(file.name)}:${spot.line}:${spot.column}: ${message}`,
    ...new Source(file).excerpt(spot),
    ...details,
  ];
  return new InputError(lines.join("\n"));
}

/** Calls the kernel's parser and compiler, and words their failures. */
export class HoonCompiler {
  /** Every file compiled so far, since an error in a wet gate points into the file that defined it. */
  readonly files = new Map<string, SourceFile>();
  private scopes = new NounMap<true>();
  private latest: { path: string; memo: Memo } | undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly toolkit: Toolkit,
    private readonly skipsDocs = false,
  ) {
    const loop = mintLoop(runtime);
    if (loop === undefined) return;
    // The compiler gives no types but the product's, so the rest are noted as it goes by them.
    loop.watch = (core) => {
      const spot = spotBeingMinted(core);
      if (spot !== undefined) this.scopes.add(new Cell(spot, slot(SUBJECT_TYPE, core) ?? 0), true);
    };
  }

  /** Puts a crash of the kernel's, or a limit, at the innermost place in the user's source. */
  explain(error: unknown, file: SourceFile, item?: Spot): unknown {
    if (error instanceof HostStopped) {
      const message = `stopped while building: ${error.message}`;
      for (const spot of error.spots) {
        const within = this.files.get(spot.path);
        if (within) return new LimitError(error.kind, errorAt(within, spot, message).message);
      }
      return new LimitError(error.kind, `${inert(file.name)}: ${message}`);
    }
    if (!(error instanceof HostCrash)) return error;
    const lines = error.trace.map((line) => line.replace(/ {2}x [\d,]+$/, ""));
    const spots = lines.map(spotOnLine);
    const last = spots.findLastIndex((spot) => spot && this.files.has(spot.path));
    const said = lines.filter((_line, index) => index > last && !spots[index]);
    const message = said.pop() ?? error.message;
    const spot = item ?? spots[last];
    if (spot === undefined) return new InputError([`${inert(file.name)}: ${message}`, ...said].join("\n"));
    return errorAt(this.files.get(spot.path)!, spot, message, said);
  }

  /** The gate that parses a file, with its sample in place. */
  parser(file: SourceFile, body: string, spots: boolean): Noun {
    const path = list(file.path.slice(1).split("/").map(cord));
    return withSample(
      this.toolkit.parse,
      tuple(this.skipsDocs ? new Cell(loobean(spots), NO) : loobean(spots), path, cord(`${body}\n`)),
    );
  }

  private *parse(file: SourceFile, body: string | undefined, spots: boolean): Plan<Noun> {
    // The parser builds itself anew for each path, and caches megabytes of that. So text that is in no file has no
    // path, and only what the latest file's parser cached is kept.
    const { runtime } = this;
    const { memo } = runtime;
    let edge: Noun;
    try {
      if (body !== undefined) {
        if (this.latest?.path !== file.path) this.latest = { path: file.path, memo: new Memo() };
        runtime.memo = this.latest.memo;
      }
      edge = yield this.parser(body === undefined ? { ...file, path: "/" } : file, body ?? file.text, spots);
    } catch (error) {
      throw this.explain(error, file);
    } finally {
      runtime.memo = memo;
    }
    const hoon = slot(14, edge);
    if (hoon !== undefined) return hoon;
    const lines = file.text.replace(/\n+$/, "").split("\n");
    const pastEnd = (slot(4, edge) as number) > lines.length;
    const [line, column] = pastEnd
      ? [lines.length, lines.at(-1)!.length + 1]
      : [slot(4, edge) as number, slot(5, edge) as number];
    const cause = pastEnd
      ? ": the text ends too soon"
      : lines[line - 1]![column - 1] === "\t"
        ? ": Hoon allows no tabs"
        : "";
    throw errorAt(
      file,
      { path: file.path, line, column, endLine: line, endColumn: column + 1 },
      `syntax error${cause}`,
    );
  }

  /** `body` is given for a file: it is the text without its imports. */
  *compile(file: SourceFile, subjectType: Noun, spots: boolean, body?: string): Plan<Compiled> {
    this.files.set(file.path, file);
    this.scopes = new NounMap();
    const hoon = yield* this.parse(file, body, spots);
    try {
      const { head: type, tail: formula } = (yield withSample(this.toolkit.mint, new Cell(subjectType, hoon))) as Cell;
      return { type, formula, scopes: list(this.scopes.keys) };
    } catch (error) {
      throw (error instanceof HostCrash && (yield* this.explainItem(error, file, hoon))) || this.explain(error, file);
    }
  }

  /** The compiler's complaint, if one type does not nest in the other. */
  private *complaint({ need, have }: Misfit): Plan<HostCrash | undefined> {
    try {
      yield withSample(this.toolkit.mint, new Cell(tuple(CELL_TYPE, need, have), CAST));
      return undefined;
    } catch (error) {
      if (error instanceof HostCrash) return error;
      throw error;
    }
  }

  private *explainItem({ frame, trace }: HostCrash, file: SourceFile, hoon: Noun): Plan<unknown> {
    const misfit = misfitOf(frame, this.runtime);
    const last = trace.findLastIndex(spotOnLine);
    const spot = spotOnLine(trace[last] ?? "");
    if (!misfit || spot?.path !== file.path) return undefined;
    const complaint = this.complaint.bind(this);
    const nests = function* (types: Misfit): Plan<boolean> {
      return (yield* complaint(types)) === undefined;
    };
    const isCast = trace.slice(last).some((line) => line.startsWith("mint-nice"));
    const item = yield* wrongItem(this.toolkit.types, nests, { file: hoon, spot, isCast }, misfit);
    const crash = item && spotText(item.spot) !== spotText(spot) ? yield* complaint(item) : undefined;
    return crash && this.explain(crash, file, item!.spot);
  }
}

export const isCompilation = ({ subject, hoon }: Program): boolean => {
  const [gate, mint] = [slot(3, subject), slot(14, hoon?.toolkit)];
  return gate !== undefined && mint !== undefined && equal(gate, mint);
};
