import { LimitError } from "../../../core/errors.js";
import { grouped, mugText, plural } from "../../../core/format.js";
import { mug } from "../../../core/noun/mug.js";
import { Cell, type Noun } from "../../../core/noun/noun.js";
import { printNoun } from "../../../core/noun/print.js";
import { HomingIn } from "../../../tracer/diff/home-in.js";
import { Peer } from "../../../tracer/diff/peer.js";
import { selfContained } from "../../../tracer/replay/repro.js";
import { ruleFor } from "../../../tracer/session/rule.js";
import { Session } from "../../../tracer/session/session.js";
import { opcodeOf } from "../../../traces/events.js";
import { traceOf } from "../../input/recorded.js";
import { EXIT, indented, paint, progress, say, sayJson } from "../../output.js";
import { scratchPath } from "../../process.js";
import { placeLines } from "../../report.js";
import { fields, jsonOpcode } from "../show.js";
import type { DiffFlags, DiffSide } from "./flags.js";
import { saveProgram } from "./repro.js";

const NOUN_ROOM = 600;

/** `diff --against`. */
export async function diffAgainst({ input, flags: own }: DiffSide, flags: DiffFlags): Promise<void> {
  const { replay, names, summary } = new Session(await traceOf(input, own));
  if (summary.limit) throw new LimitError("steps", `our own run did not finish: ${summary.limit.reason}`);
  const peer = new Peer(flags.against!, scratchPath("jam"), flags.againstTimeout);
  const ticker = setInterval(() => progress(() => `homing in: the command has run ${plural(peer.runs, "time")}`), 100);
  const found = await new HomingIn(replay, peer).find().finally(() => clearInterval(ticker));
  process.exitCode = found ? EXIT.failed : EXIT.ok;
  if (found === undefined)
    return flags.json
      ? sayJson({ same: true, culprit: null, runs: peer.runs })
      : say(paint("green", "same"), "  the command's outcome is ours");
  const { subject, formula, ours, theirs, state } = found;
  const text = (answer: Noun | "crash") => (answer === "crash" ? answer : printNoun(answer, NOUN_ROOM));
  const nouns = { subject: text(subject), formula: text(formula), ours: text(ours), theirs: text(theirs) };
  const side = (answer: Noun | "crash") => {
    const productMug = answer === "crash" ? null : mugText(mug(answer));
    return {
      call: state.call,
      depth: state.depth,
      opcode: jsonOpcode(opcodeOf(formula)),
      subjectMug: mugText(mug(subject)),
      productMug,
    };
  };
  if (flags.json)
    sayJson({ same: false, culprit: { a: side(ours), b: side(theirs) }, ...nouns, step: state.steps, runs: peer.runs });
  else {
    say(
      paint(
        "red",
        `different: after ${plural(peer.runs, "run")} of the command, this is the smallest call that it gets wrong`,
      ),
      ...indented([
        ...fields({ ...nouns, rule: ruleFor(formula).join("    ") }),
        "",
        `shrunk from step ${grouped(state.steps)}, in call #${grouped(state.call)}`,
        ...placeLines(state, names),
      ]),
    );
  }
  if (flags.repro !== undefined)
    saveProgram(flags.repro, new Cell(subject, selfContained(subject, formula, replay.runtime)));
}
