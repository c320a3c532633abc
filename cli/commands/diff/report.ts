import { grouped, inert, mugText, plural } from "../../../core/format.js";
import type { State } from "../../../core/machine/state.js";
import { firstDifference, slot } from "../../../core/noun/axis.js";
import type { Noun } from "../../../core/noun/noun.js";
import { brief, printNoun } from "../../../core/noun/print.js";
import type { Comparison } from "../../../tracer/diff/compare.js";
import { verdictText } from "../../../tracer/diff/verdict.js";
import type { Task } from "../../../tracer/replay/task.js";
import { endOfCall, openAt } from "../../../tracer/session/positions.js";
import { ruleFor } from "../../../tracer/session/rule.js";
import type { Session } from "../../../tracer/session/session.js";
import type { CallTree } from "../../../traces/call-tree.js";
import { mugOf, opcodeName } from "../../../traces/events.js";
import { LogWriter } from "../../../traces/formats/log-writer.js";
import { indented, paint } from "../../output.js";
import { placeLines } from "../../report.js";
import { fields, loggedCall, outcomeText } from "../show.js";

/** The culprit as one of our own runs saw it. */
export interface Witness {
  session: Session;
  state: State;
  product: Noun | undefined;
  /** The formula of the call's last step, which gave the product. */
  last: Noun;
  jet: { label: string; core: Noun; hit: boolean } | undefined;
}

const NOUN_ROOM = 160;
const PATH_SHOWN = 12;
const LINES_AROUND = 3;

export function* witness(session: Session, call: number): Task<Witness> {
  const { replay } = session;
  const state = replay.stateAt(yield* session.goToCall(call));
  const end = yield* endOfCall(replay, state);
  let jet: Witness["jet"];
  replay.watch(end - 1, end, () => ({
    jet: (event) => {
      if (event.call === call) jet = { label: event.label, core: event.core, hit: !event.miss };
    },
  }));
  return {
    session,
    state,
    product: yield* session.productOf(state),
    last: openAt(replay.stateAt(end - 1), state.depth)?.formula ?? state.formula,
    jet,
  };
}

function linesAround(tree: CallTree, index: number): string[] {
  const lines: { text: string; depth: number }[] = [];
  const writer = new LogWriter((text, depth) => lines.push({ text, depth }));
  const end = tree.ends[index]!;
  const [from, to] = [Math.max(0, index - LINES_AROUND), Math.min(tree.size, end + LINES_AROUND)];
  if (end - index <= LINES_AROUND + 1) tree.play(writer, from, to);
  else {
    tree.play(writer, from, index + 2);
    lines.push({ text: "…", depth: tree.depth(index) + 1 });
    tree.play(writer, end - 1, to);
  }
  const isOwn = ({ text }: { text: string }) => text.includes(` call #${tree.number(index)} `);
  const last = lines.findLastIndex(isOwn);
  const shown = lines.slice(Math.max(0, lines.findIndex(isOwn) - LINES_AROUND), last + 1 + LINES_AROUND);
  const kept =
    shown.length > 12 ? [...shown.slice(0, 5), { text: "…", depth: shown[4]!.depth }, ...shown.slice(-5)] : shown;
  const least = Math.min(...kept.map(({ depth }) => depth));
  return kept.map((line) => {
    const text = "  ".repeat(Math.min(8, line.depth - least)) + line.text;
    return isOwn(line) ? paint("red", `> ${text}`) : `  ${text}`;
  });
}

function pathText(tree: CallTree, index: number): string {
  const path = tree.path(index);
  const steps = path
    .slice(-PATH_SHOWN)
    .map((each) => `#${grouped(tree.number(each))} (${opcodeName(tree.opcodes[each]!)})`);
  return [...(path.length > PATH_SHOWN ? [`… ${grouped(path.length - PATH_SHOWN)} more`] : []), ...steps].join(" > ");
}

function witnessLines(side: string, { session, state, product, last, jet }: Witness): string[] {
  return [
    "",
    paint("bold", `the call in ${side}`),
    ...indented([
      ...fields({
        subject: printNoun(state.subject, NOUN_ROOM),
        formula: printNoun(state.formula, NOUN_ROOM, "auto"),
        rule: ruleFor(state.formula).join("    "),
        "ends on": last === state.formula ? undefined : `${brief(last, 60)}    ${ruleFor(last)[0]}`,
        jet: jet && `${inert(jet.label)}, on the sample ${printNoun(slot(6, jet.core) ?? 0, NOUN_ROOM)}`,
        product: product === undefined ? "none: it does not finish" : printNoun(product, NOUN_ROOM),
      }),
      ...placeLines(state, session.names),
    ]),
  ];
}

export function differingAxis([a, b]: (Pick<Witness, "product"> | undefined)[]) {
  const axis = a?.product !== undefined && b?.product !== undefined ? firstDifference(a.product, b.product) : undefined;
  return axis === undefined ? undefined : { axis, a: slot(axis, a!.product)!, b: slot(axis, b!.product)! };
}

export function comparisonLines(comparison: Comparison, witnesses: (Witness | undefined)[]): string[] {
  const { a, b, culprit, verdict, tolerated, alignment } = comparison;
  const sides = [
    ["A", a, culprit?.a],
    ["B", b, culprit?.b],
  ] as const;
  const lines = [
    paint(verdict === "same" ? "green" : "red", verdictText(comparison)),
    ...sides.map(([letter, tree]) => `  ${letter}  ${inert(tree.name)}: ${plural(tree.size, "call")}`),
    `  ${plural(alignment.compared, "call")} compared${tolerated.length > 0 ? `, allowing for: ${tolerated.join(", ")}` : ""}`,
  ];
  if (culprit === undefined) {
    const ends = sides
      .filter(([, tree]) => tree.size > 0)
      .map(([letter, tree]) => `  ${letter}'s last run: ${outcomeText(tree, [...tree.children(-1)].at(-1)!)}`);
    return verdict === "same" ? lines : [...lines, ...ends];
  }
  lines.push("", paint("bold", "culprit"));
  for (const [at, [letter, tree, index]] of sides.entries()) {
    const { call, depth, opcode, subjectMug } = loggedCall(tree, index!);
    lines.push(
      `  ${letter}  call #${grouped(call)}, depth ${depth}, opcode ${opcode}, subject ${subjectMug}: ${outcomeText(tree, index!)}`,
    );
    const child = culprit.children?.[at];
    if (child !== undefined)
      lines.push(
        `     passes the subject ${mugText(mugOf(tree.subjects[child]!))} to call #${grouped(tree.number(child))}`,
      );
  }
  for (const twin of culprit.twins ?? [])
    lines.push(
      `  or A's call #${grouped(a.number(twin.a))} and B's #${grouped(b.number(twin.b))}, if the two run siblings in different orders`,
    );
  const differing = differingAxis(witnesses);
  if (differing)
    lines.push(
      `  the products first differ at axis ${differing.axis}: ${brief(differing.a)} against ${brief(differing.b)}`,
    );
  for (const [letter, tree, index] of sides)
    lines.push(
      "",
      `${paint("bold", `in ${letter}`)}, reached by ${pathText(tree, index!)}`,
      ...linesAround(tree, index!),
    );
  return [...lines, ...witnesses.flatMap((each, at) => (each ? witnessLines(sides[at]![0], each) : []))];
}
