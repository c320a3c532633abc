import { Command, InvalidArgumentError } from "commander";
import { InputError } from "../../core/errors.js";
import { equal } from "../../core/noun/equal.js";
import { jam } from "../../core/noun/jam.js";
import type { Noun } from "../../core/noun/noun.js";
import { printedLength, printNoun } from "../../core/noun/print.js";
import { compareTrees } from "../../tracer/diff/compare.js";
import { treeOfExpressions, treeOfTrace } from "../../tracer/diff/sides.js";
import { standalone } from "../../tracer/repro.js";
import { Session } from "../../tracer/session/session.js";
import type { CallTree } from "../../traces/call-tree.js";
import { writeWhole } from "../../traces/files.js";
import { diffAgainst } from "../diff-against.js";
import { diffProfiles } from "../diff-profiles.js";
import { comparisonLines, differingAxis, type Witness, witness } from "../diff-report.js";
import { examples, type Flags, seconds, withProgramFlags } from "../flags.js";
import { type Input, type InputKind, isProfile, openInput } from "../input/open.js";
import { logTree, traceOf } from "../input/recorded.js";
import { EXIT, note, say, sayJson, shellWord, warn } from "../output.js";
import { withProgress } from "../process.js";
import { openUi, requireTerminal } from "./debug.js";
import { byOption } from "./profile.js";
import { loggedCall } from "./show.js";

export interface DiffFlags extends Flags {
  a?: Flags;
  b?: Flags;
  repro?: string;
  against?: string;
  againstTimeout: number;
  profile?: boolean;
  failOver?: number;
  by?: "time" | "steps";
  output?: string;
  ui?: boolean;
}

export interface DiffSide {
  input: Input;
  flags: Flags;
}

const LONGEST_TEXT_REPRO = 1_000_000;

function sideFlags(text: string): Flags {
  const words = [...text.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g)].map((match) => match[1] ?? match[2] ?? match[3]!);
  const fail = (message: string) => {
    throw new InvalidArgumentError(message.replace("error: ", "").trim());
  };
  return withProgramFlags(new Command()).configureOutput({ outputError: fail }).parse(words, { from: "user" }).opts();
}

function share(text: string): number {
  if (!/^\d+(\.\d+)?%?$/.test(text)) throw new InvalidArgumentError("It must be a percentage, such as 5%.");
  return Number.parseFloat(text) / 100;
}

/** Text where that is of a size to read, unless the name asks for a jam. */
export function saveProgram(path: string, program: Noun): void {
  const asText = !path.endsWith(".jam") && printedLength(program, LONGEST_TEXT_REPRO) < LONGEST_TEXT_REPRO;
  writeWhole(path, asText ? `${printNoun(program, Number.POSITIVE_INFINITY)}\n` : jam(program));
  note(`wrote ${shellWord(path)}`);
}

function saveRepro(path: string, witnesses: Witness[]): void {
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

async function diffRuns(sides: DiffSide[], flags: DiffFlags): Promise<void> {
  const sessions: (Session | undefined)[] = [];
  for (const { input, flags: own } of sides)
    sessions.push(input.kind === "log" ? undefined : new Session(await traceOf(input, own)));
  const [kernelA, kernelB] = sessions.map((session) => session?.replay.program.hoon?.toolkit);
  const byExpression = kernelA !== undefined && kernelB !== undefined && !equal(kernelA, kernelB);
  const trees: CallTree[] = [];
  for (const [at, { input }] of sides.entries()) {
    const session = sessions[at];
    const reading =
      session && (byExpression ? treeOfExpressions(session, input.name) : treeOfTrace(session.trace, input.name));
    trees.push(reading ? await withProgress(`reading ${input.name}, at step`, reading) : await logTree(input));
  }
  const comparison = compareTrees(trees[0]!, trees[1]!, sessions.some(Boolean));
  const { culprit, verdict, alignment, tolerated, shortSide } = comparison;
  if (byExpression) tolerated.push("kernels (source expressions were compared)");
  process.exitCode = verdict === "same" ? EXIT.ok : EXIT.failed;
  if (flags.ui)
    return openUi({
      view: "diff",
      load: async () => ({ comparison, sides: sessions, session: sessions.find(Boolean) }),
    });
  const witnesses: (Witness | undefined)[] = [];
  for (const [at, index] of culprit ? [culprit.a, culprit.b].entries() : []) {
    witnesses.push(
      sessions[at] && (await withProgress("seeking, at step", witness(sessions[at], trees[at]!.number(index)))),
    );
  }
  const warnings = trees.flatMap((tree) => tree.warnings);
  warnings.forEach(warn);
  if (flags.json) {
    const calls = culprit ? { a: loggedCall(trees[0]!, culprit.a), b: loggedCall(trees[1]!, culprit.b) } : null;
    const [axis, jet] = [differingAxis(witnesses)?.axis.toString(), witnesses.find((each) => each?.jet)?.jet?.label];
    sayJson({
      same: verdict === "same",
      kind: verdict,
      side: shortSide,
      culprit: calls,
      axis,
      jet,
      compared: alignment.compared,
      tolerated,
      warnings,
    });
  } else say(...comparisonLines(comparison, witnesses));
  if (flags.repro !== undefined && culprit)
    saveRepro(
      flags.repro,
      witnesses.filter((each) => each !== undefined),
    );
}

async function diff(first: string | undefined, second: string | undefined, flags: DiffFlags): Promise<void> {
  if (flags.ui) requireTerminal();
  const byProfile = flags.profile || flags.failOver !== undefined;
  const kinds: InputKind[] = flags.against ? ["program", "trace"] : ["program", "trace", "log", "chrome", "folded"];
  const isInline = flags.eval !== undefined || flags.hoon !== undefined;
  const a = { input: openInput(isInline ? undefined : first, flags, kinds), flags: { ...flags, ...flags.a } };
  const other = isInline ? first : second;
  if (flags.against !== undefined && other !== undefined) throw new InputError("--against takes one program");
  if (flags.against !== undefined) return diffAgainst(a, flags);
  if (other === undefined && !flags.a && !flags.b)
    throw new InputError("give two things to compare, or one with --b=FLAGS or --against");
  const flagsOfB = { ...flags, ...(other === undefined ? {} : { eval: undefined, hoon: undefined }), ...flags.b };
  const b = { input: other === undefined ? a.input : openInput(other, flagsOfB, kinds), flags: flagsOfB };
  return byProfile || isProfile(a.input) || isProfile(b.input) ? diffProfiles([a, b], flags) : diffRuns([a, b], flags);
}

export const diffCommand = (parent: Command): Command =>
  withProgramFlags(parent.command("diff [a] [b]").description("find the first call on which two runs differ"))
    .option("--a <flags>", "flags for side A alone", sideFlags)
    .option("--b <flags>", "flags for side B alone; with one program, it is run both ways", sideFlags)
    .option("--repro <file>", "save the culprit as a program of its own")
    .option("--against <command>", "compare with another runtime: a shell command, with {} for a jam file")
    .option("--against-timeout <seconds>", "how long that command may take", seconds, 30)
    .option("--profile", "compare where the two runs spend their steps and time")
    .option("--fail-over <percent>", "with --profile: exit 1 if B costs this much more than A", share)
    .addOption(byOption())
    .option("-o, --output <file>", "with --profile: save the red and blue flame graph as SVG")
    .option("--ui", "open the Diff view")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "diff old.log new.log",
        "diff program.jam theirs.log --repro culprit.nock",
        "diff program.jam --b='--no-jet mod'",
        "diff program.jam --against './my-nock {}'",
        "diff --profile old.ntrace new.ntrace --fail-over 5%",
      ),
    )
    .action(diff);
