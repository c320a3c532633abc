import { isatty } from "node:tty";
import { grouped, inert, mugText } from "../core/format.js";
import type { State } from "../core/machine/state.js";
import { mug } from "../core/noun/mug.js";
import type { Noun } from "../core/noun/noun.js";
import { type Cell, isCell, listItems } from "../core/noun/noun.js";
import { printNoun } from "../core/noun/print.js";
import type { EventInfo, Program } from "../core/program.js";
import type { Runtime } from "../core/runtime.js";
import { Toolkit } from "../hoon/toolkit.js";
import { NOUN_TYPE } from "../hoon/types.js";
import { printLines } from "../hoon/values.js";
import { effectText } from "../hosts/effects.js";
import { endingText } from "../tracer/record/ending.js";
import { Names } from "../tracer/replay/names.js";
import { activations } from "../tracer/session/stack.js";
import type { Summary } from "../traces/store/header.js";
import { EXIT, indented, paint } from "./output.js";

const MOST_ARMS_LISTED = 20;

export const printLimit = (): number => (isatty(1) ? 10_000 : 100_000_000);

export const exitCodeOf = ({ outcome }: Summary): number =>
  ({ ok: EXIT.ok, crash: EXIT.failed, limit: EXIT.limit })[outcome];

/** The core that a poke gives is the whole of a ship or an app, which nobody wants on their screen. */
function untypedEventLines({ givesCore }: EventInfo, product: Noun): string[] {
  const effects = givesCore && isCell(product) ? listItems(product.head) : undefined;
  if (effects === undefined) return [printNoun(product, Math.min(printLimit(), 10_000_000), "decimal")];
  return [
    ...effects.map((effect) => effectText(effect, printLimit())),
    `the core has mug ${mugText(mug((product as Cell).tail))}`,
  ];
}

/** A Hoon product prints by its type, as in the dojo. */
export function productLines({ hoon, event }: Program, product: Noun, runtime: Runtime): string[] {
  if (event && (hoon?.productType ?? NOUN_TYPE) === NOUN_TYPE) return untypedEventLines(event, product);
  if (hoon === undefined || hoon.productType === NOUN_TYPE)
    return [printNoun(product, Math.min(printLimit(), 10_000_000), hoon ? "decimal" : "plain")];
  const toolkit = new Toolkit(hoon.toolkit, runtime.fork({ noJets: false, noJet: [], noMemo: false }));
  const { lines, isCut, hasTypes } = printLines(toolkit.types, { type: hoon.productType, value: product });
  return (!isCut && !(hasTypes && event) && toolkit.dojoLines(hoon.productType, product)) || lines;
}

/** The innermost expression of the user's source, underlined, and the arms that are running. */
export function placeLines(state: State, names: Names): string[] {
  const running = activations(state, names);
  const spot = running.find(({ expression }) => names.source(expression?.spot))?.expression?.spot;
  const arms = running.slice(0, MOST_ARMS_LISTED).reverse();
  const width = Math.max(...arms.map(({ name }) => name.length));
  const rows = arms.map(({ name, expression, written, doc, times }) => {
    const details = [
      expression ? names.place(expression.spot) : written && `${inert(written.source.shortName)}:${written.line}`,
      times > 1 && `x ${grouped(times)}`,
      doc && `:: ${doc}`,
    ];
    return [name.padEnd(width), ...details.filter(Boolean)].join("  ").trimEnd();
  });
  return [
    ...(spot
      ? [
          "",
          inert(`${names.source(spot)!.file.name}:${spot.line}:${spot.column}`),
          ...names.source(spot)!.excerpt(spot),
        ]
      : []),
    ...(running.some(({ isAnonymous, arm }) => arm && !isAnonymous)
      ? ["", "arms, outermost first:", ...indented(rows)]
      : []),
  ];
}

/** Why and where a run crashed or was stopped. */
export function failureLines(summary: Summary, program: Program, state: State, descriptor: number): string[] {
  const { call, stack } = (summary.crash ?? summary.limit)!;
  return [
    paint(summary.crash ? "red" : "yellow", inert(endingText(summary)), descriptor),
    `at call #${grouped(call)}, step ${grouped(summary.steps)}, depth ${grouped(state.depth)}`,
    ...placeLines(state, new Names(program)),
    ...(stack.length > 0 ? ["", "stack, outermost first:", ...indented(stack.map(inert))] : []),
  ];
}
