import { LimitError } from "../../../core/errors.js";
import { grouped, mugText, plural } from "../../../core/format.js";
import { mug } from "../../../core/noun/mug.js";
import { Cell, type Noun } from "../../../core/noun/noun.js";
import { printNoun } from "../../../core/noun/print.js";
import { answerText } from "../../../tracer/peer/answer.js";
import { HomingIn } from "../../../tracer/peer/home-in.js";
import { FAULT_WORDS, faultOf } from "../../../tracer/peer/trial.js";
import { selfContained } from "../../../tracer/replay/repro.js";
import { ruleFor } from "../../../tracer/session/rule.js";
import { Session } from "../../../tracer/session/session.js";
import { opcodeOf } from "../../../traces/events.js";
import { withPeer } from "../../input/peer.js";
import { traceOf } from "../../input/recorded.js";
import { EXIT, indented, paint, say, sayJson } from "../../output.js";
import { placeLines } from "../../report.js";
import { fields, jsonOpcode } from "../show.js";
import type { DiffFlags, DiffSide } from "./flags.js";
import { saveProgram } from "./repro.js";

const NOUN_ROOM = 600;

/** `diff --against`. */
export async function diffAgainst({ input, flags: own }: DiffSide, flags: DiffFlags): Promise<void> {
  const { replay, names, summary } = new Session(await traceOf(input, own));
  if (summary.limit) throw new LimitError("steps", `our own run did not finish: ${summary.limit.reason}`);
  const { found, onlyPruned, runs } = await withPeer(flags, async (peer) => {
    const homing = new HomingIn(replay, peer);
    return { found: await homing.find(), onlyPruned: homing.onlyPruned, runs: peer.runs };
  });
  process.exitCode = found ? EXIT.failed : EXIT.ok;
  if (found === undefined)
    return flags.json
      ? sayJson({ same: true, culprit: null, runs, onlyPruned })
      : say(
          paint("green", "same"),
          `  the command's outcome is ours${onlyPruned ? ", on the program cut down to what it reads; the whole was too large for it" : ""}`,
        );
  const { subject, formula, ours, theirs, state } = found;
  const text = (answer: Noun | "crash") => (answer === "crash" ? answer : printNoun(answer, NOUN_ROOM));
  const nouns = {
    subject: text(subject),
    formula: text(formula),
    ours: text(ours),
    theirs: answerText(theirs, NOUN_ROOM),
  };
  const kind = faultOf(found)!;
  const side = (answer: Noun | string) => {
    const productMug = typeof answer === "string" ? null : mugText(mug(answer));
    return {
      call: state.call,
      depth: state.depth,
      opcode: jsonOpcode(opcodeOf(formula)),
      subjectMug: mugText(mug(subject)),
      productMug,
    };
  };
  if (flags.json)
    sayJson({
      same: false,
      culprit: { a: side(ours), b: side(theirs.outcome) },
      ...nouns,
      theirs: theirs.outcome === "crash" ? "crash" : nouns.theirs,
      kind,
      step: state.steps,
      runs,
    });
  else {
    say(
      paint(
        "red",
        `different: the command ${FAULT_WORDS[kind]}; after ${plural(runs, "run")}, this is the smallest such call`,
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
