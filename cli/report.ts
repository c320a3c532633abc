import { isatty } from "node:tty";
import { grouped, inert, mugText } from "../core/format.js";
import type { State } from "../core/machine/state.js";
import { cord } from "../core/noun/atom.js";
import { equal } from "../core/noun/equal.js";
import { mug } from "../core/noun/mug.js";
import type { Noun } from "../core/noun/noun.js";
import { type Cell, isCell, listItems, tuple } from "../core/noun/noun.js";
import { CUT, printNoun } from "../core/noun/print.js";
import type { EventInfo, Program, Settings } from "../core/program.js";
import type { Machine, Runtime } from "../core/runtime.js";
import { Toolkit, warmRuntimes } from "../hoon/toolkit.js";
import type { Variable } from "../hoon/types.js";
import { ATOM_TYPE, CORE_TYPE, NOUN_TYPE, tagOf } from "../hoon/types.js";
import { printLines } from "../hoon/values.js";
import { effectText } from "../hosts/effects.js";
import { endingText } from "../tracer/record/ending.js";
import { hasFolds } from "../tracer/record/summary.js";
import { Names } from "../tracer/replay/names.js";
import { replayedCrash } from "../tracer/session/crash.js";
import type { Frames } from "../tracer/session/frames.js";
import type { Activation } from "../tracer/session/stack.js";
import { activations } from "../tracer/session/stack.js";
import type { Summary } from "../traces/store/header.js";
import { EXIT, indented, paint } from "./output.js";

const MOST_ARMS_LISTED = 20;
const FRAMES_WITH_VARIABLES = 3;
const MOST_VARIABLES_LISTED = 10;
const VARIABLE_ROOM = 100;
const LONG_TRACE = 12;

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
  const toolkit = new Toolkit(
    hoon.toolkit,
    warmRuntimes.get(hoon.toolkit as Cell) ?? runtime.fork({ noJets: false, noJet: [], noMemo: false }),
  );
  const { lines, isCut, hasTypes } = printLines(toolkit.types, { type: hoon.productType, value: product });
  // The kernel's printer takes a quarter of a second to start, and has nothing to add to a plain number.
  const { type, face } = toolkit.types.resolve(hoon.productType);
  const isNumber = !face && ["", "ud"].some((aura) => equal(type, tuple(ATOM_TYPE, cord(aura), 0)));
  return (!isNumber && !isCut && !(hasTypes && event) && toolkit.dojoLines(hoon.productType, product)) || lines;
}

function variableLines(frame: Activation, frames: Frames, shown: Variable[]): string[] {
  const { scopes } = frames;
  // What a function inherits from the one around it is shown once, and cores are no news.
  const isNews = ({ name, type, value }: Variable) =>
    tagOf(scopes.types.resolve(type, value).type) !== CORE_TYPE &&
    !shown.some((each) => each.name === name && each.value === value);
  const variables = frames.variablesOf(frame).filter(isNews).slice(0, MOST_VARIABLES_LISTED);
  shown.push(...variables);
  return variables.map((each) => `    ${inert(each.name)}=${scopes.print(each, VARIABLE_ROOM)}`);
}

/** The innermost expression of the user's source, underlined, and the functions that are running. */
export function placeLines(state: State, names: Names, frames?: Frames): string[] {
  const running = frames?.of(state) ?? activations(state, names);
  const spot = running.find(({ expression }) => names.source(expression?.spot))?.expression?.spot;
  const listed = running.slice(0, MOST_ARMS_LISTED);
  const width = Math.max(...listed.map(({ name }) => name.length));
  const firstOwn = Math.max(
    0,
    listed.findIndex(({ isOwn }) => isOwn),
  );
  const shown: Variable[] = [];
  const rows = listed.map((frame, index) => {
    const { name, expression, written, doc, times, isTailCaller } = frame;
    const details = [
      expression ? names.place(expression.spot) : written && `${inert(written.source.shortName)}:${written.line}`,
      times > 1 && `x ${grouped(times)}`,
      isTailCaller && frames && "(tail call)",
      doc && `:: ${doc}`,
    ];
    const hasVariables = frames && index >= firstOwn - 1 && index < firstOwn + FRAMES_WITH_VARIABLES;
    return [
      [name.padEnd(width), ...details.filter(Boolean)].join("  ").trimEnd(),
      ...(hasVariables ? variableLines(frame, frames, shown) : []),
    ];
  });
  const more = running.length > listed.length ? [CUT] : [];
  return [
    ...(spot
      ? [
          "",
          inert(`${names.source(spot)!.file.name}:${spot.line}:${spot.column}`),
          ...names.source(spot)!.excerpt(spot),
        ]
      : []),
    ...(running.some(({ isAnonymous, arm }) => (arm || frames) && !isAnonymous)
      ? ["", "arms, outermost first:", ...indented([...more, ...rows.reverse().flat()])]
      : []),
  ];
}

/** Why and where a run crashed or was stopped. A long trace of Hoon's comes first, so that the cause stays on screen. */
export function failureLines(
  summary: Summary,
  program: Program,
  state: State,
  descriptor: number,
  frames?: Frames,
): string[] {
  const { call, stack } = (summary.crash ?? summary.limit)!;
  const heading = [
    paint(summary.crash ? "red" : "yellow", inert(endingText(summary)), descriptor),
    `at call #${grouped(call)}, step ${grouped(summary.steps)}, depth ${grouped(state.depth)}`,
  ];
  const typed = program.hoon ? frames : undefined;
  // Turns that were only counted cannot be told by arm.
  const place = hasFolds(state) ? [] : placeLines(state, frames?.names ?? new Names(program), typed);
  const trace = stack.length > 0 ? ["", "stack, outermost first:", ...indented(stack.map(inert))] : [];
  return typed && trace.length > LONG_TRACE
    ? [...heading, ...trace, ...place, "", heading[0]!]
    : [...heading, ...place, ...trace];
}

/** The same, for a run that kept no trace. */
export function failureOf(
  summary: Summary,
  machine: Machine,
  program: Program,
  settings: Settings,
): { summary: Summary; lines(descriptor: number): string[] } {
  const { frames, state, ...told } =
    summary.crash && program.hoon && !hasFolds(machine)
      ? replayedCrash(summary, program, settings)
      : { summary, frames: undefined, state: machine.save() };
  return {
    summary: told.summary,
    lines: (descriptor) => failureLines(told.summary, program, state, descriptor, frames),
  };
}
