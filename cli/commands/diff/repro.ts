import { InputError } from "../../../core/errors.js";
import { jam } from "../../../core/noun/jam.js";
import type { Noun } from "../../../core/noun/noun.js";
import { printedLength, printNoun } from "../../../core/noun/print.js";
import { writeWhole } from "../../../disk/files.js";
import { standalone } from "../../../tracer/replay/repro.js";
import { note, shellWord } from "../../output.js";
import type { Witness } from "./report.js";

const LONGEST_TEXT_REPRO = 1_000_000;

/** Text where that is of a size to read, unless the name asks for a jam. */
export function saveProgram(path: string, program: Noun): void {
  const asText = !path.endsWith(".jam") && printedLength(program, LONGEST_TEXT_REPRO) < LONGEST_TEXT_REPRO;
  writeWhole(path, asText ? `${printNoun(program, Number.POSITIVE_INFINITY)}\n` : jam(program));
  note(`wrote ${shellWord(path)}`);
}

export function saveRepro(path: string, witnesses: Pick<Witness, "session" | "state">[]): void {
  const [first] = witnesses;
  if (first === undefined)
    throw new InputError(
      "--repro needs the nouns of the call, which a log does not hold; give the program or its trace as one side",
    );
  const { runtime } = first.session.replay;
  runtime.dashboard.show(first.state.registrations);
  const configurations = witnesses.map(({ session }) => ({ ...session.replay.settings, patches: [] }));
  saveProgram(path, standalone(first.state.subject, first.state.formula, runtime, configurations));
}
