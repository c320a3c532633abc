import type { Command } from "commander";
import { InputError } from "../../core/errors.js";
import { duration, grouped, inert, mugText, plural } from "../../core/format.js";
import { missingAxis } from "../../core/machine/explain.js";
import type { State } from "../../core/machine/state.js";
import { axisPath, slot } from "../../core/noun/axis.js";
import { mug } from "../../core/noun/mug.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { printNoun } from "../../core/noun/print.js";
import { typeText } from "../../hoon/type-text.js";
import { stackLines } from "../../tracer/record/summary.js";
import type { Origin } from "../../tracer/session/origin.js";
import type { Place } from "../../tracer/session/place.js";
import { endOfCall } from "../../tracer/session/positions.js";
import { ruleFor } from "../../tracer/session/rule.js";
import { Session } from "../../tracer/session/session.js";
import { activations } from "../../tracer/session/stack.js";
import { type CallTree, Ending } from "../../traces/call-tree.js";
import { mugOf, opcodeName, opcodeOf } from "../../traces/events.js";
import { printText } from "../../traces/formats/log-writer.js";
import { count, examples, type Flags, jetsOption } from "../flags.js";
import { openInput, openTrace } from "../input/open.js";
import { logTree } from "../input/recorded.js";
import { EXIT, indented, say, sayJson, warn } from "../output.js";
import { withProgress } from "../process.js";
import { exitCodeOf, failureLines, placeLines, productLines } from "../report.js";
import { axis } from "./noun.js";

interface ShowFlags extends Flags {
  call?: number;
  origin?: Atom;
  product?: boolean;
  verify?: boolean;
}

const NOUN_ROOM = 600;
const LONGEST_CHAIN = 20;

export const fields = (entries: Record<string, string | undefined>): string[] =>
  Object.entries(entries).flatMap(([name, text]) => (text === undefined ? [] : `${name.padEnd(9)}${text}`));

function showSummary({ trace, ending: summary, replay, frames }: Session, flags: ShowFlags): void {
  const { name, level } = trace.header;
  process.exitCode = exitCodeOf(summary);
  if (flags.json)
    return sayJson({
      ...summary,
      name,
      level,
      complete: trace.isComplete,
      bytes: trace.file.size,
      firstStep: trace.firstStep,
    });
  const stored =
    trace.eventsEnd > trace.firstStep
      ? `the events of steps ${grouped(trace.firstStep)} to ${grouped(trace.eventsEnd)}`
      : "no events";
  const end = replay.stateAt(replay.end);
  say(
    ...fields({
      program: inert(name),
      run: `${plural(summary.steps, "step")}, ${plural(summary.calls, "call")}${trace.isComplete ? `, ${duration(summary.ms)}` : ""}`,
      trace: `${plural(trace.file.size, "byte")}: ${stored}, ${plural(trace.checkpoints.length, "checkpoint")}`,
      mug: summary.mug && inert(summary.mug),
      product:
        summary.outcome === "ok" && end.product !== undefined
          ? productLines(replay.program, end.product, replay.runtime).join("\n")
          : undefined,
    }),
    ...(summary.outcome === "ok" ? [] : ["", ...failureLines(summary, replay.program, end, 1, frames)]),
  );
}

async function originChain(
  session: Session,
  state: State,
  product: Noun | undefined,
  flags: ShowFlags,
): Promise<Origin[]> {
  const whole = flags.product ? product : state.subject;
  if (whole === undefined) throw new InputError(`call #${grouped(state.call)} has no product`);
  if (slot(flags.origin!, whole) === undefined) throw new InputError(`--origin: ${missingAxis(flags.origin!, whole)}`);
  const path = axisPath(flags.origin!);
  const place: Place = flags.product
    ? { of: "product", step: await withProgress("steps", endOfCall(session.replay, state)), depth: state.depth, path }
    : session.origins.subjectOf(state, path);
  return withProgress("following the value back, at step", session.origins.chain(place, LONGEST_CHAIN));
}

async function showCall(session: Session, call: number, flags: ShowFlags): Promise<void> {
  const { replay, names } = session;
  const state = replay.stateAt(await withProgress("seeking, at step", session.goToCall(call)));
  const { depth, subject, formula, steps: step } = state;
  session.verifier.checkNear(step);
  const product = await withProgress("steps", session.productOf(state));
  const stack = stackLines(state, replay.runtime);
  const [subjectMug, productMug] = [mugText(mug(subject)), product === undefined ? null : mugText(mug(product))];
  const chain = flags.origin === undefined ? undefined : await originChain(session, state, product, flags);
  const origin = chain?.map(({ kind, call: maker, step: madeAt, text }) => {
    const spot = activations(replay.stateAt(madeAt), names).find(({ expression }) => expression)?.expression?.spot;
    return { kind, call: maker, step: madeAt, text, source: spot && names.place(spot) };
  });
  const opcode = opcodeName(opcodeOf(formula));
  const frames = replay.program.hoon ? session.frames : undefined;
  const variables = frames?.variablesOf(frames.of(state)[0]!).map((each) => ({
    name: each.name,
    type: typeText(frames.scopes.types, each.type),
    value: frames.scopes.print(each, NOUN_ROOM),
  }));
  if (flags.json) {
    const nouns = {
      subject: printNoun(subject),
      formula: printNoun(formula),
      product: product === undefined ? null : printNoun(product),
    };
    return sayJson({
      call,
      depth,
      opcode: jsonOpcode(opcodeOf(formula)),
      step,
      ...nouns,
      subjectMug,
      productMug,
      stack,
      variables,
      origin,
    });
  }
  say(
    `call #${grouped(call)}, depth ${grouped(depth)}, step ${grouped(step)}, opcode ${opcode}`,
    ...fields({
      formula: printNoun(formula, NOUN_ROOM, "auto"),
      rule: ruleFor(formula).join("    "),
      subject: `${printNoun(subject, NOUN_ROOM)}  (mug ${subjectMug})`,
      product:
        product === undefined
          ? "none: the call does not finish"
          : `${printNoun(product, NOUN_ROOM)}  (mug ${productMug})`,
    }),
    ...placeLines(state, names, frames),
    "",
    "stack, outermost first:",
    ...indented(stack),
  );
  if (!origin) return;
  const lines = origin.map(
    (each, index) =>
      `${index === 0 ? "made by" : "   from"} ${each.text}  (call #${grouped(each.call)}, step ${grouped(each.step)}${each.source ? `, ${each.source}` : ""})`,
  );
  say("", `+${flags.origin} of the ${flags.product ? "product" : "subject"} was`, ...indented(lines));
}

/** A number where there is one. */
export const jsonOpcode = (opcode: number): number | string => (opcode < 0 ? opcodeName(opcode) : opcode);

/** All that a log says of one call. */
export function loggedCall(tree: CallTree, index: number) {
  const productMug = tree.ending(index) === Ending.Exited ? mugText(mugOf(tree.products[index]!)) : null;
  return {
    call: tree.number(index),
    depth: tree.depth(index),
    opcode: jsonOpcode(tree.opcodes[index]!),
    subjectMug: mugText(mugOf(tree.subjects[index]!)),
    productMug,
  };
}

export const outcomeText = (tree: CallTree, index: number): string =>
  tree.ending(index) === Ending.Exited
    ? printText(tree.products[index]!)
    : tree.ending(index) === Ending.Crashed
      ? "crashes"
      : "has no EXIT";

function showLog(tree: CallTree, { call, json }: ShowFlags): void {
  tree.warnings.forEach(warn);
  if (tree.size === 0) throw new InputError(`${tree.name} holds no whole ENTER line`);
  const runs = [...tree.children(-1)];
  const index = call === undefined ? runs.at(-1)! : tree.indexOf(call);
  if (index === undefined) throw new InputError(`${tree.name} has no call #${call}`);
  const facts = loggedCall(tree, index);
  const stack = tree
    .path(index)
    .slice(-40)
    .map((each) => `#${grouped(tree.number(each))}  opcode ${opcodeName(tree.opcodes[each]!)}`);
  const outcome = { [Ending.Exited]: "ok", [Ending.Crashed]: "crash", [Ending.Open]: "limit" }[tree.ending(index)];
  if (json)
    return sayJson(
      call === undefined
        ? { outcome, mug: facts.productMug, calls: tree.size, runs: runs.length }
        : { ...facts, subject: null, formula: null, product: null, stack },
    );
  const nouns = fields({ subject: printText(tree.subjects[index]!), product: outcomeText(tree, index) });
  if (call !== undefined)
    return say(
      `call #${grouped(call)}, depth ${facts.depth}, opcode ${facts.opcode}`,
      ...nouns,
      "",
      "stack, outermost first:",
      ...indented(stack),
    );
  const holds = `${plural(tree.size, "call")} in ${plural(runs.length, "run")}${tree.isCut ? ", cut off in mid-line" : ""}; a log holds mugs, not nouns`;
  say(...fields({ log: inert(tree.name), holds }), ...nouns);
}

async function show(argument: string, flags: ShowFlags): Promise<void> {
  const input = openInput(argument, flags, ["trace", "log"]);
  if (flags.origin !== undefined && (flags.call === undefined || input.kind === "log"))
    throw new InputError("--origin needs a trace, and --call");
  if (input.kind === "log") return showLog(await logTree(input), flags);
  const session = new Session(openTrace(input));
  if (flags.call === undefined) showSummary(session, flags);
  else await showCall(session, flags.call, flags);
  if (flags.verify) await withProgress("verifying, at step", session.verifier.checkAll());
  else if (flags.call === undefined && !flags.json) session.verifier.checkNear(session.replay.end);
  const { fault } = session.verifier;
  if (fault) warn(fault.message);
  else if (flags.verify && !flags.json) say("", "the replay agrees with the recording");
  if (flags.verify) process.exitCode = fault ? EXIT.failed : EXIT.ok;
}

export const showCommand = (parent: Command): Command =>
  parent
    .command("show <trace|log>")
    .description("summarise a trace, or show one call with its nouns and stack")
    .option("--call <n>", "show this call", count)
    .option("--origin <axis>", "follow this part of the call's subject back to the step that made it", axis)
    .option("--product", "with --origin: a part of the product instead")
    .option("--verify", "replay the whole trace, and check it against what was recorded")
    .addOption(jetsOption())
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples("show run.ntrace", "show run.ntrace --call 317", "show run.ntrace --call 317 --origin 13"),
    )
    .action(show);
