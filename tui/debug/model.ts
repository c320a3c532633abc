import { grouped } from "../../core/format.js";
import type { Spot } from "../../core/hints/spot.js";
import { isCell } from "../../core/noun/noun.js";
import { brief } from "../../core/noun/print.js";
import type { Source } from "../../hoon/source.js";
import type { ArmName } from "../../tracer/replay/names.js";
import { partsOf, type TreeNode, topOf } from "../../tracer/session/noun-tree.js";
import type { Place } from "../../tracer/session/place.js";
import { type OpenStep, presentStep } from "../../tracer/session/positions.js";
import type { Typed } from "../../tracer/session/scope.js";
import type { Session } from "../../tracer/session/session.js";
import type { Activation, Expression } from "../../tracer/session/stack.js";
import type { TreeState, UiState } from "../state.js";

/** An arm when stepping by source, and a call when stepping by Nock. */
export interface StackRow {
  call: number;
  name: string;
  detail: string;
  doc?: string;
  open: OpenStep;
  depth: number;
  expression?: Expression;
  written?: ArmName["written"];
  /** When stepping by source. */
  frame?: Activation;
}

export interface TreeRow {
  node: TreeNode;
  level: number;
  isOpen: boolean;
}

const MOST_CALLS_LISTED = 400;
const MOST_TREE_ROWS = 2000;
/** `v` shows the rest. */
const MOST_PARTS = 500;

/** Innermost first. */
export function stackRows(
  { names, frames }: Session,
  { position, granularity }: Pick<UiState, "position" | "granularity">,
): StackRow[] {
  const arms = frames.of(position!, granularity !== "nock" && position!.fresh);
  if (granularity !== "nock") {
    return arms.map((frame) => {
      const { call, name, doc, times, expression, written, omitted, innermost: open, innermostDepth: depth } = frame;
      const details = [
        expression && !name.startsWith("gate at") && `:${expression.spot.line}`,
        times > 1 && `x ${grouped(times)}`,
        frame.isTailCaller && "↳",
        omitted && `(and ${grouped(omitted)} more)`,
      ];
      return { call, name, detail: details.filter(Boolean).join(" "), doc, open, depth, expression, written, frame };
    });
  }
  const rows: StackRow[] = [];
  for (
    let open: OpenStep | undefined = presentStep(position!);
    open && rows.length < MOST_CALLS_LISTED;
    open = open.parent
  ) {
    const depth = position!.depth - rows.length;
    const named = open.arm && names.of(open.arm, open.subject);
    const expression = arms.find((arm) => arm.depth <= depth && arm.expression)?.expression;
    rows.push({
      call: open.call,
      name: named && !named.isAnonymous ? named.name : "",
      detail: brief(open.formula, 60),
      open,
      depth,
      expression,
      written: arms.find((arm) => arm.depth <= depth)?.written,
    });
  }
  return rows;
}

/** The innermost row that is the user's own and has a typed subject, or else the innermost. */
export function firstOwnRow(session: Session, state: Pick<UiState, "position" | "granularity">): number {
  if (state.granularity === "nock" || !session.replay.program.hoon) return 0;
  return Math.max(
    0,
    stackRows(session, state).findIndex(({ expression }) => session.names.source(expression?.spot)),
  );
}

export interface Selection {
  rows: StackRow[];
  row: StackRow;
  subject: Typed;
  /** The step at which the subject stands as shown. */
  step: number;
  source: Source | undefined;
  spot: Spot | undefined;
  placeOf(path: string): Place;
}

/** Most of a kernel has no spots, and then only the arm's first line is known. */
function placeInLibrary({ source, line }: NonNullable<ArmName["written"]>, spot: Spot | undefined): Spot {
  const isInArm = spot?.path.startsWith(`/sys/${source.shortName.replace(".", "/")}`) && spot.line >= line;
  return isInArm ? spot! : { path: "", line, column: 1, endLine: line, endColumn: 1 };
}

/** What the panes show, given the selected row of the stack. */
export function selection(session: Session, state: UiState): Selection {
  const rows = stackRows(session, state);
  const row = rows[Math.min(state.frame, rows.length - 1)]!;
  const {
    step,
    path: base,
    ...subject
  } = row.frame ? session.frames.subjectOf(row.frame) : { value: row.open.subject, step: row.open.step, path: "" };
  const { names, replay } = session;
  const ownSpot = rows.slice(rows.indexOf(row)).find(({ expression }) => names.source(expression?.spot))
    ?.expression?.spot;
  const spot = row.written ? placeInLibrary(row.written, row.expression?.spot) : ownSpot;
  const source = row.written?.source ?? names.source(spot ?? replay.program.sources?.[0]);
  const placeOf = (path: string): Place =>
    step === state.position!.steps
      ? session.origins.subjectOf(state.position!, base + path)
      : { of: "subject", step, path: base + path };
  return { rows, row, subject, step, source, spot, placeOf };
}

export function treeRows(
  session: Session,
  whole: Typed | undefined,
  { toggled }: TreeState,
  raw: boolean,
  fromRoot = false,
): TreeRow[] {
  const rows: TreeRow[] = [];
  const scopes = () => session.scopes;
  const shown = whole && (raw ? { value: whole.value } : whole);
  const top = !shown ? [] : fromRoot ? [{ ...shown, path: "" }] : topOf(shown, scopes);
  const waiting = top.map((node: TreeNode) => ({ node, level: 0 })).reverse();
  while (waiting.length > 0 && rows.length < MOST_TREE_ROWS) {
    const { node, level } = waiting.pop()!;
    const isOpen = isCell(node.value) && toggled.has(node.path) !== (node.name === "sample" && level === 0);
    rows.push({ node, level, isOpen });
    if (isOpen)
      waiting.push(
        ...partsOf(node, scopes, 0, MOST_PARTS)
          .map((child) => ({ node: child, level: level + 1 }))
          .reverse(),
      );
  }
  return rows;
}

/** A product has a type only at the end of a Hoon program. */
export function shownProduct({ replay }: Session, { product, position }: UiState): Typed | undefined {
  const type = position?.product === undefined ? undefined : replay.program.hoon?.productType;
  return product?.value === undefined ? undefined : { value: product.value, type };
}

/** Whether the source and the variables have the screen. */
export const isAtSource = (session: Session, { granularity }: Pick<UiState, "granularity">): boolean =>
  granularity !== "nock" && Boolean(session.replay.program.hoon?.toolkit);
