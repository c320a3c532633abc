import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { refuse } from "../../core/errors.js";
import { grouped, inert, plural } from "../../core/format.js";
import { shortLabel } from "../../core/jets/catalog.js";
import { Cell } from "../../core/noun/noun.js";
import { printNoun } from "../../core/noun/print.js";
import { onFile } from "../../disk/files.js";
import { answerText } from "../../tracer/peer/answer.js";
import { Conformance } from "../../tracer/peer/conform.js";
import { JetConformance } from "../../tracer/peer/conform-jets.js";
import type { Trial } from "../../tracer/peer/trial.js";
import { FAULT_WORDS, faultOf } from "../../tracer/peer/trial.js";
import { ruleFor } from "../../tracer/session/rule.js";
import type { Flags } from "../flags.js";
import { count, examples } from "../flags.js";
import { chooseKernel } from "../input/kernels.js";
import type { PeerFlags } from "../input/peer.js";
import { withPeer, withPeerFlags } from "../input/peer.js";
import { EXIT, indented, paint, say, sayJson, table, wrapped } from "../output.js";
import { saveProgram } from "./diff/repro.js";
import { fields } from "./show.js";

interface ConformFlags extends Flags, PeerFlags {
  programs: number;
  seed: number;
  only?: string;
  repro?: string;
}

interface Failure extends Trial {
  title: string;
  file: string;
  /** What the JSON says of it, besides the program and the two outcomes. */
  about: { opcode: number | string } | { jet: string; sample: string };
}

const NOUN_ROOM = 600;

function failuresOf(rules: Conformance, jets: JetConformance | undefined): Failure[] {
  const ofRules = rules.faults.map((fault, index) => ({
    ...fault,
    title:
      `${{ CELL: "a cell of formulas", "?": "no rule" }[fault.rule] ?? `opcode ${fault.rule}`}: ${FAULT_WORDS[fault.kind]} ${fault.note}`.trim(),
    file: `${index + 1}-opcode-${fault.rule.replace("?", "none").toLowerCase()}.nock`,
    about: { opcode: /^\d/.test(fault.rule) ? Number(fault.rule) : fault.rule },
  }));
  const ofJets = (jets?.tallies ?? []).flatMap(({ label, fault }) =>
    fault === undefined
      ? []
      : {
          ...fault,
          title: `jet ${inert(shortLabel(label))}: ${FAULT_WORDS[faultOf(fault)!]}`,
          file: `jet-${shortLabel(label).replace(/[^\w-]/g, "-")}.jam`,
          about: { jet: label, sample: printNoun(fault.sample, NOUN_ROOM) },
        },
  );
  return [...ofRules, ...ofJets];
}

const outcomes = ({ ours, theirs }: Trial) => ({
  ours: ours === "crash" ? ours : printNoun(ours, NOUN_ROOM),
  theirs: answerText(theirs, NOUN_ROOM),
});
const programText = ({ subject, formula }: Trial): string => printNoun(new Cell(subject, formula), NOUN_ROOM * 4);

function ruleTable({ tallies }: Conformance): string[] {
  const order = [...tallies].sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  const rows = [...order.slice(1), order[0]!].map(([rule, { tried, failed, limits }]) => [
    rule === "?" ? "none" : rule.toLowerCase(),
    grouped(tried),
    grouped(failed),
    limits > 0 ? grouped(limits) : "",
    failed > 0 ? paint("red", "FAIL") : paint("green", "ok"),
  ]);
  return table(["opcode", ">tried", ">failed", ">too deep or slow", ""], rows);
}

function jetLines({ tallies, refusal }: JetConformance): string[] {
  if (refusal) return [`its jets were not tested, since it cannot take a kernel's gates: ${answerText(refusal, 0)}`];
  const missing = tallies.filter(({ isMissing }) => isMissing).map(({ label }) => inert(shortLabel(label)));
  const samples = tallies.reduce((sum, { tried }) => sum + tried, 0);
  const wrong = tallies.filter(({ fault }) => fault).length;
  return [
    `jets: ${plural(samples, "sample")} for ${plural(tallies.length, "gate")}, of which ${grouped(wrong)} failed`,
    ...(missing.length > 0
      ? ["it seems to have no jet for these, so they had small samples only:", ...wrapped(missing)]
      : []),
  ];
}

async function conform(flags: ConformFlags): Promise<void> {
  if (flags.against === undefined) refuse("give the runtime to test, as in --against './my-nock {}'");
  if (flags.only !== undefined && flags.kernel === undefined) refuse("--only names a jet, so it needs --kernel");
  const kernel = flags.kernel === undefined ? undefined : (await chooseKernel(flags)).kernel;
  if (flags.repro !== undefined) onFile("write", flags.repro, () => mkdirSync(flags.repro!, { recursive: true }));
  const { rules, jets } = await withPeer(flags, async (peer) => {
    const tests = { rules: new Conformance(peer), jets: kernel && new JetConformance(peer, kernel) };
    if (flags.only === undefined) await tests.rules.run(flags.programs, flags.seed);
    await tests.jets?.run(flags.only);
    return tests;
  });
  if (flags.only !== undefined && jets!.tallies.length === 0 && !jets!.refusal)
    refuse(`--only: no samples can be made for a jet called ${flags.only}`);
  const failures = failuresOf(rules, jets);
  const tried = (jets?.tallies ?? []).reduce((sum, tally) => sum + tally.tried, rules.tried);
  process.exitCode = failures.length > 0 ? EXIT.failed : jets?.refusal ? EXIT.limit : EXIT.ok;
  if (flags.json) {
    sayJson({
      tried,
      seed: flags.seed,
      opcodes: [...rules.tallies].map(([opcode, tally]) => ({ opcode, ...tally })),
      jets: jets?.tallies.map(({ label, tried, isMissing }) => ({ name: label, tried, isMissing })),
      failures: failures.map((each) => ({
        program: programText(each),
        ...outcomes(each),
        kind: faultOf(each),
        ...each.about,
      })),
    });
  } else {
    if (flags.only === undefined) say(...ruleTable(rules), "");
    if (jets) say(...jetLines(jets), "");
    for (const each of failures) {
      const input =
        "jet" in each.about
          ? { sample: each.about.sample }
          : { program: programText(each), rule: ruleFor(each.formula)[0] };
      say(paint("red", each.title), ...indented(fields({ ...input, ...outcomes(each) })), "");
    }
    const verdict = failures.length > 0 ? plural(failures.length, "distinct fault") : "no fault";
    say(
      `${verdict} in ${plural(tried, "program")}, with seed ${flags.seed}${jets ? "" : "; --kernel tests its jets too"}`,
    );
  }
  if (flags.repro !== undefined)
    for (const { file, subject, formula } of failures) saveProgram(join(flags.repro, file), new Cell(subject, formula));
}

export const conformCommand = (parent: Command): Command =>
  withPeerFlags(parent.command("conform").description("test another runtime on the rules of Nock"))
    .option("--programs <n>", "how many to generate, after the edge cases", count, 260)
    .option("--seed <n>", "another seed gives other programs", count, 1)
    .option("--kernel <path|name>", "also send each of this kernel's jets its edge cases")
    .option("--only <jet>", "test just this jet")
    .option("--repro <dir>", "save each fault's program in this folder")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "conform --against './my-nock {}'",
        "conform --against 'python3 serve.py' --keep-alive --programs 20000",
        "conform --against './my-nock {}' --kernel ivory.pill",
      ),
    )
    .action(conform);
