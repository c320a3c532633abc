import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import { duration, grouped, inert, percent, plural, rounded } from "../../core/format.js";
import { BUILT_IN, shortLabel } from "../../core/jets/catalog.js";
import { KICK } from "../../core/machine/frame.js";
import { jam } from "../../core/noun/jam.js";
import type { Noun } from "../../core/noun/noun.js";
import { printNoun } from "../../core/noun/print.js";
import { writeWhole } from "../../disk/files.js";
import { digest } from "../../disk/kernel-cache.js";
import { type JetRow, jetRemarks } from "../../tracer/profile/jet-report.js";
import { endingText } from "../../tracer/record/ending.js";
import { standalone } from "../../tracer/replay/repro.js";
import { DEFAULT_BUDGET, JetVerifier, sampleOf } from "../../tracer/replay/verify-jets.js";
import { count, examples, type Flags, withProgramFlags } from "../flags.js";
import { openInput } from "../input/open.js";
import { loadRunnable } from "../input/program.js";
import { profileOf } from "../input/recorded.js";
import { EXIT, indented, note, paint, say, sayJson, shellWord, table } from "../output.js";
import { withProgress } from "../process.js";
import { exitCodeOf } from "../report.js";
import { debugInput } from "./debug.js";

interface JetsFlags extends Flags {
  verify?: boolean;
  budget?: number;
  repro?: string;
  list?: boolean;
  ui?: boolean;
}

const NOUN_ROOM = 2000;
const answerText = (answer: Noun | "crash"): string => (answer === "crash" ? answer : printNoun(answer, NOUN_ROOM));

function jetTable(jets: JetRow[], steps: number): string[] {
  if (jets.length === 0) return ["No gate with a %fast hint was called."];
  const rows = jets.map((row) => [
    inert(row.name.replace(/\/((one|two|tri|qua|pen)\/){2,}/, "/…/")),
    rounded(row.hits),
    row.hits > 0 ? duration(row.ms) : "",
    rounded(row.misses),
    row.misses > 0 ? `${rounded(row.missedSteps)} (${percent(row.missedSteps, steps)})` : "",
    jetRemarks(row),
  ]);
  const inferred = jets.some((row) => row.inferred)
    ? [
        "",
        "inferred: no parent is registered, so the jet was chosen by name and tried on samples. Vere would not fire it.",
      ]
    : [];
  return [...table(["label", ">hits", ">time", ">misses", ">steps in misses", ""], rows), ...inferred];
}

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
  if (flags.json) return { ...counts, verified, mismatches };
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

async function jets(argument: string | undefined, flags: JetsFlags): Promise<void> {
  if (flags.list) return say(...Object.keys(BUILT_IN).map((path) => shortLabel(`/${path}`)));
  const input = openInput(argument, flags, ["program", "trace"]);
  if (flags.ui) return debugInput(input, flags, "jets");
  const verifier = flags.verify ? new JetVerifier(flags.budget) : undefined;
  const { jets: rows, summary, machine } = await profileOf(await loadRunnable(input, flags), flags, verifier?.inspect);
  if (!flags.json) say(...jetTable(rows, summary.steps));
  if (summary.outcome !== "ok")
    note(`${inert(endingText(summary))}; the report covers its ${plural(summary.steps, "step")}`);
  if (verifier) await withProgress("verifying jets", verifier.check(machine.runtime));
  const verification = verifier && reportVerification([verifier], flags);
  if (flags.json) sayJson({ jets: rows, outcome: summary.outcome, steps: summary.steps, ...verification });
  // Under --verify, exit 1 is kept for a mismatch.
  process.exitCode = verification?.mismatches.length
    ? EXIT.failed
    : verification && summary.crash
      ? EXIT.ok
      : exitCodeOf(summary);
}

export const jetsCommand = (parent: Command): Command =>
  withProgramFlags(
    parent.command("jets [program|trace]").description("report which jets fired, which did not, and why"),
  )
    .option("--verify", "run each jet and its own Nock on the same samples, and compare")
    .option("--budget <steps>", `the steps that one check may take (default: ${grouped(DEFAULT_BUDGET)})`, count)
    .option("--repro <file>", "where to save the first mismatch as a program (default: the temporary folder)")
    .option("--list", "list the built-in jets")
    .option("--ui", "open the Jets view")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples("jets program.jam", "jets program.jam --strict-jets --max-steps 1000000", "jets program.jam --verify"),
    )
    .action(jets);
