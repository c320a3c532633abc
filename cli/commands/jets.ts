import { type Command, Option } from "commander";
import { duration, grouped, inert, percent, plural, rounded } from "../../core/format.js";
import { shortLabel } from "../../core/jets/catalog.js";
import { families } from "../../core/jets/load-families.js";
import { DEFAULT_BUDGET, JetVerifier } from "../../tracer/diff/verify-jets.js";
import { type JetRow, jetRemarks } from "../../tracer/profile/jet-report.js";
import { type OtherRuntime, RUNTIME_NAMES } from "../../tracer/profile/native-jets.js";
import { endingText } from "../../tracer/record/ending.js";
import { count, examples, type Flags, withProgramFlags } from "../flags.js";
import { openInput } from "../input/open.js";
import { loadRunnable } from "../input/program.js";
import { profileOf } from "../input/recorded.js";
import { EXIT, note, say, sayJson, table } from "../output.js";
import { withProgress } from "../process.js";
import { exitCodeOf } from "../report.js";
import { reportVerification, verificationOf } from "../verification.js";
import { debugInput } from "./debug.js";

interface JetsFlags extends Flags {
  verify?: boolean;
  budget?: number;
  repro?: string;
  list?: boolean;
  runtime?: OtherRuntime;
  ui?: boolean;
}

function jetTable(jets: JetRow[], steps: number): string[] {
  if (jets.length === 0) return ["No gate with a %fast hint was called."];
  const rows = jets.map((row) => [
    inert(row.name.replace(/\/((one|two|tri|qua|pen)\/){2,}/, "/…/").replace(/…\/.{24,}(?=(\/[^/]+){2}$)/, "…")),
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

async function jets(argument: string | undefined, flags: JetsFlags): Promise<void> {
  if (flags.list) return say(...Object.keys(families().BUILT_IN).map((path) => shortLabel(`/${path}`)));
  const input = openInput(argument, flags, ["program", "trace"]);
  if (flags.ui) return debugInput(input, flags, "jets");
  const verifier = flags.verify ? new JetVerifier(flags.budget) : undefined;
  const {
    jets: rows,
    summary,
    machine,
  } = await profileOf(await loadRunnable(input, flags), flags, {
    inspectJet: verifier?.inspect,
    opensCompiler: true,
    runtime: flags.runtime,
  });
  if (!flags.json) say(...jetTable(rows, summary.steps));
  if (summary.outcome !== "ok")
    note(`${inert(endingText(summary))}; the report covers its ${plural(summary.steps, "step")}`);
  if (verifier) await withProgress("verifying jets", verifier.check(machine.runtime));
  const verification = verifier && reportVerification([verificationOf(verifier, flags.repro)], flags);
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
    .addOption(
      new Option("--runtime <name>", "the runtime to compare misses with (default: by the kernel)").choices(
        Object.keys(RUNTIME_NAMES),
      ),
    )
    .option("--list", "list the built-in jets")
    .option("--ui", "open the Jets view")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples("jets program.jam", "jets program.jam --strict-jets --max-steps 1000000", "jets program.jam --verify"),
    )
    .action(jets);
