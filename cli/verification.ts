import { tmpdir } from "node:os";
import { join } from "node:path";
import { grouped, inert } from "../core/format.js";
import { hoonVersionOf, shortLabel } from "../core/jets/catalog.js";
import { NEWEST_HOON } from "../core/jets/jet.js";
import type { Registration } from "../core/jets/registration.js";
import { KICK } from "../core/machine/frame.js";
import { jam } from "../core/noun/jam.js";
import type { Noun } from "../core/noun/noun.js";
import { printNoun } from "../core/noun/print.js";
import { digest } from "../disk/cache-files.js";
import { writeWhole } from "../disk/files.js";
import type { Verdicts } from "../tracer/diff/verify-jets.js";
import { type JetVerifier, sampleOf } from "../tracer/diff/verify-jets.js";
import { labelName } from "../tracer/replay/names.js";
import { standalone } from "../tracer/replay/repro.js";
import type { Flags } from "./flags.js";
import { indented, paint, say, shellWord } from "./output.js";

const NOUN_ROOM = 2000;
const MOST_NAMED = 4;
const answerText = (answer: Noun | "crash"): string => (answer === "crash" ? answer : printNoun(answer, NOUN_ROOM));

/** What a verifier found, as plain data. */
export interface Verification {
  verified: Verdicts[];
  mismatches: { name: string; sample: string; jet: string; nock: string; axis: string | null; repro: string }[];
  knownFaults: { name: string; fault: string }[];
}

/** Saves a program for each mismatch: the first at `firstRepro`, if that is given. */
export function verificationOf({ verdicts, mismatches, mended }: JetVerifier, firstRepro?: string): Verification {
  return {
    verified: verdicts,
    mismatches: mismatches.map((mismatch, index) => {
      const { registration, core, jet, nock, axis, runtime } = mismatch;
      const program = jam(standalone(core, KICK, runtime, [{}, { noJet: [registration.label] }]));
      const repro =
        (index === 0 && firstRepro) || join(tmpdir(), `nockscope-mismatch-${digest(program).slice(0, 8)}.jam`);
      writeWhole(repro, program);
      const answers = { sample: answerText(sampleOf(mismatch)), jet: answerText(jet), nock: answerText(nock) };
      return { name: registration.label, ...answers, axis: axis === undefined ? null : String(axis), repro };
    }),
    knownFaults: mended.map(({ registration: { label, jet } }) => ({ name: label, fault: jet!.mends! })),
  };
}

/** Prints the verifications, unless as JSON, and gives their fields for that. */
export function reportVerification(verifications: Verification[], flags: Flags) {
  const verified = verifications.flatMap((each) => each.verified);
  const mismatches = verifications.flatMap((each) => each.mismatches);
  const knownFaults = [
    ...new Map(verifications.flatMap((each) => each.knownFaults).map((each) => [each.name, each])).values(),
  ];
  const total = (verdict: "passed" | "undecided" | "skipped" | "failed") =>
    verified.reduce((sum, each) => sum + each[verdict], 0);
  const counts = {
    passed: total("passed"),
    undecided: total("undecided"),
    skipped: total("skipped"),
    failed: total("failed"),
  };
  if (flags.json) return { ...counts, verified, mismatches, knownFaults };
  say(
    "",
    `jet checks: ${Object.entries(counts)
      .map(([verdict, times]) => `${grouped(times)} ${verdict}`)
      .join(", ")}`,
  );
  const undecided = new Set(
    verified.filter(({ passed, undecided }) => passed === 0 && undecided > 0).map(({ name }) => shortLabel(name)),
  );
  if (undecided.size > 0) say(`no check finished within the budget for: ${inert([...undecided].join(", "))}`);
  for (const { name, fault } of knownFaults)
    say(`known fault: ${fault}; the jet ${shortLabel(name)} does as a ship does`);
  for (const { name, sample, jet, nock, axis, repro } of mismatches) {
    const again = `nockscope diff ${shellWord(repro)} --b=${shellWord(`--no-jet ${shortLabel(name)}`)}`;
    const where = axis === null ? [] : [`they first differ at axis ${axis}`];
    say(
      "",
      paint("red", `mismatch: ${inert(name)}`),
      ...indented([`sample  ${sample}`, `jet     ${jet}`, `Nock    ${nock}`, ...where, `reproduce it with: ${again}`]),
    );
  }
  return { ...counts, verified, mismatches };
}

/** One line on the jets that were trusted on a guess, if any fired. */
export function inferredJetsNote(registrations: Registration[]): string | undefined {
  const fired = registrations.filter(({ inferred, hasFired }) => inferred && hasFired);
  if (fired.length === 0) return undefined;
  const names = [...new Set(fired.map(({ label }) => labelName(label)))];
  const listed = `${names.slice(0, MOST_NAMED).join(", ")}${names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : ""}`;
  const newer = fired.find(({ isRooted }) => isRooted);
  const why = newer
    ? `were inferred for Hoon ${hoonVersionOf(newer.label)} from Hoon ${NEWEST_HOON}; --no-jet runs the Nock`
    : "were inferred from their names and a trial; --strict-jets runs the Nock";
  return `nockscope: the jets of ${listed} ${why}`;
}
