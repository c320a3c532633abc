import { inert } from "../../../core/format.js";
import type { Spot } from "../../../core/hints/spot.js";
import type { State } from "../../../core/machine/state.js";
import { firstDifference, slot } from "../../../core/noun/axis.js";
import { equal } from "../../../core/noun/equal.js";
import { isCell } from "../../../core/noun/noun.js";
import { brief, CUT, printAtom } from "../../../core/noun/print.js";
import type { Program } from "../../../core/program.js";
import { changesBetween, changeText } from "../../../hoon/changes.js";
import type { Source } from "../../../hoon/source.js";
import { CORE_TYPE, tagOf } from "../../../hoon/types.js";
import type { Task } from "../../replay/task.js";
import type { Typed } from "../../session/scope.js";
import type { Session } from "../../session/session.js";
import type { Verdict } from "../compare.js";
import { CRASHED, Expressions, UNFINISHED } from "./expressions.js";
import { SourceWalk } from "./walk.js";

/** One side of the first difference. */
export interface SourceSide {
  session: Session;
  /** At the start of the expression. */
  state: State;
  source: Source | undefined;
  spot: Spot | undefined;
  product: Typed | undefined;
  text: string;
  variables: string[];
}

export interface SourceReport {
  verdict: Verdict;
  headline: string;
  compared: number;
  /** On side A. */
  place?: { file: string | null; line: number | null; arm: string | null };
  sides?: [SourceSide, SourceSide];
  /** The first parts that differ, where the values are too large to tell at a glance. */
  changes: string[];
}

const VALUE_ROOM = 300;
const GLANCE = 40;
const MOST_CHANGES = 5;
const MOST_VARIABLES = 8;

/** Whether two runs are best compared by their source: both are Hoon with spots, and they are not one program. */
export function differInSource(a: Program, b: Program): boolean {
  if (!a.hoon?.toolkit || !b.hoon?.toolkit) return false;
  if (!equal(a.hoon.toolkit, b.hoon.toolkit)) return true;
  return (
    isCell(a.hoon.scopes) && isCell(b.hoon.scopes) && !(equal(a.formula, b.formula) && equal(a.subject, b.subject))
  );
}

function* sideOf(session: Session, run: Expressions, index: number): Task<SourceSide> {
  const { replay, names, scopes } = session;
  const state = replay.stateAt(yield* session.goToCall(run.calls[index]!));
  const value = yield* session.productOf(state);
  const written = run.written[index];
  const source = names.source(written?.spot);
  const subjectType = written?.subjectTypes.find((type) => scopes.types.fits(type, state.subject, 6));
  const type = written
    ? subjectType && scopes.typeOf(source!.textOf(written.spot), subjectType)
    : replay.program.hoon!.productType;
  const product = value === undefined ? undefined : { value, type };
  const words = new Set(written && source!.textOf(written.spot).match(/[a-z][a-z0-9-]*/g));
  const variables = (subjectType ? scopes.types.variables(subjectType, state.subject) : [])
    .filter(({ name, type }) => words.has(name) && tagOf(scopes.types.resolve(type).type) !== CORE_TYPE)
    .slice(0, MOST_VARIABLES)
    .map((variable) => `${inert(variable.name)}=${scopes.print(variable, GLANCE)}`);
  const text = product ? scopes.print(product, VALUE_ROOM) : run.wholes[index] === CRASHED ? "a crash" : "nothing yet";
  return { session, state, source, spot: written?.spot, product, text, variables };
}

function changesOf([a, b]: [SourceSide, SourceSide]): string[] {
  if (!a.product || !b.product || (Math.max(a.text.length, b.text.length) <= GLANCE && a.text !== b.text)) return [];
  const { types } = a.session.scopes;
  const { type, value } = a.product;
  const found: string[] = [];
  if (type !== undefined && types.fits(type, b.product.value, 6)) {
    for (const change of changesBetween(types, { type, value }, { type, value: b.product.value })) {
      if (change.place !== "" || !change.before || !change.after) found.push(changeText(types, change, GLANCE * 2));
      if (found.length === MOST_CHANGES) break;
    }
  }
  const axis = found.length > 0 ? undefined : firstDifference(value, b.product.value);
  if (axis === undefined || axis === 1) return found;
  return [
    `axis ${printAtom(axis, "plain", GLANCE)}: ${brief(slot(axis, value)!)} → ${brief(slot(axis, b.product.value)!)}`,
  ];
}

/** Compares two runs of Hoon by the expressions of their sources. */
export function* compareSources(a: Session, b: Session): Task<SourceReport> {
  const runs = [yield* Expressions.of(a), yield* Expressions.of(b)] as const;
  const walk = new SourceWalk(...runs);
  const culprit = walk.culprit();
  const compared = walk.compared + 1;
  const endings = culprit
    ? [runs[0].wholes[culprit.a], runs[1].wholes[culprit.b]]
    : runs.map(({ wholes }) => wholes[0]);
  if (endings.includes(UNFINISHED))
    return {
      verdict: "ended",
      headline: "not compared to the end: a run was stopped, and they agree as far as it went",
      compared,
      changes: [],
    };
  if (culprit === undefined) return { verdict: "same", headline: "same", compared, changes: [] };

  const sides: [SourceSide, SourceSide] = [yield* sideOf(a, runs[0], culprit.a), yield* sideOf(b, runs[1], culprit.b)];
  const { spot } = culprit;
  const outline = spot && a.names.outline(spot.path);
  const written =
    outline?.all.find((each) => each.spot.line === spot!.line && outline.isStop(each)) ?? outline?.stopFrom(spot!.line);
  const place = {
    file: outline?.source.file.name ?? null,
    line: spot?.line ?? null,
    arm: written ? outline!.functionOf(written).name : null,
  };
  const verdict = culprit.isFromOutside ? "input" : endings.includes(CRASHED) ? "crash" : "product";
  const where = spot
    ? `${inert(outline!.source.shortName)}:${spot.line}${place.arm?.startsWith(outline!.source.shortName) || !place.arm ? "" : `, in ${place.arm}`}`
    : "the product";
  const values = sides.map(({ text }) => (text.length > GLANCE ? text.slice(0, GLANCE) + CUT : text)).join(" against ");
  const remark =
    verdict === "input"
      ? "; the runs were given other values, first read here"
      : runs[0].wholes[0] === runs[1].wholes[0]
        ? "; the runs end alike all the same"
        : "";
  return {
    verdict,
    headline: `different: ${where}: ${values}${remark}`,
    compared,
    place,
    sides,
    changes: changesOf(sides),
  };
}
