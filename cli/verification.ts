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
import { writeWhole } from "../disk/files.js";
import { digest } from "../disk/kernel-cache.js";
import { type JetVerifier, sampleOf } from "../tracer/diff/verify-jets.js";
import { labelName } from "../tracer/replay/names.js";
import { standalone } from "../tracer/replay/repro.js";
import type { Flags } from "./flags.js";
import { indented, note, paint, say, shellWord } from "./output.js";

const NOUN_ROOM = 2000;
const MOST_NAMED = 4;
const answerText = (answer: Noun | "crash"): string => (answer === "crash" ? answer : printNoun(answer, NOUN_ROOM));

/** Prints what the verifiers found, unless as JSON, and saves a program for each mismatch. */
export function reportVerification(verifiers: JetVerifier[], flags: Flags & { repro?: string }) {
  const verified = verifiers.flatMap(({ verdicts }) => verdicts);
  const mismatches = verifiers
    .flatMap((verifier) => verifier.mismatches)
    .map((mismatch, index) => {
      const { registration, core, jet, nock, axis, runtime } = mismatch;
      const program = jam(standalone(core, KICK, runtime, [{}, { noJet: [registration.label] }]));
      const repro =
        index === 0 && flags.repro
          ? flags.repro
          : join(tmpdir(), `nockscope-mismatch-${digest(program).slice(0, 8)}.jam`);
      writeWhole(repro, program);
      const answers = { sample: answerText(sampleOf(mismatch)), jet: answerText(jet), nock: answerText(nock) };
      return { name: registration.label, ...answers, axis: axis === undefined ? null : String(axis), repro };
    });
  const total = (verdict: "passed" | "undecided" | "skipped" | "failed") =>
    verified.reduce((sum, each) => sum + each[verdict], 0);
  const counts = {
    passed: total("passed"),
    undecided: total("undecided"),
    skipped: total("skipped"),
    failed: total("failed"),
  };
  const faults = new Map(
    verifiers.flatMap(({ mended }) => mended).map(({ registration }) => [registration.label, registration.jet!.mends!]),
  );
  const knownFaults = [...faults].map(([name, fault]) => ({ name, fault }));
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

/** Says in one line which jets were trusted on a guess, if any fired. */
export function noteInferredJets(registrations: Registration[]): void {
  const fired = registrations.filter(({ inferred, hasFired }) => inferred && hasFired);
  if (fired.length === 0) return;
  const names = [...new Set(fired.map(({ label }) => labelName(label)))];
  const listed = `${names.slice(0, MOST_NAMED).join(", ")}${names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : ""}`;
  const newer = fired.find(({ isRooted }) => isRooted);
  const why = newer
    ? `were inferred for Hoon ${hoonVersionOf(newer.label)} from Hoon ${NEWEST_HOON}; --no-jet runs the Nock`
    : "were inferred from their names and a trial; --strict-jets runs the Nock";
  note(`nockscope: the jets of ${listed} ${why}`);
}
