import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../core/errors.js";
import { duration, inert, inertLines } from "../../core/format.js";
import { tankLines } from "../../core/hints/tank.js";
import type { Registration } from "../../core/jets/registration.js";
import { listItems, tuple } from "../../core/noun/noun.js";
import { brief } from "../../core/noun/print.js";
import type { Program } from "../../core/program.js";
import { Machine, Runtime } from "../../core/runtime.js";
import { onFile } from "../../disk/files.js";
import { readText } from "../../disk/text.js";
import { Toolkit } from "../../hoon/toolkit.js";
import { armsOf, CORE_TYPE, tagOf } from "../../hoon/types.js";
import { JetVerifier } from "../../tracer/diff/verify-jets.js";
import { drive } from "../../tracer/record/drive.js";
import { summarize } from "../../tracer/record/summary.js";
import { examples, type Flags, limitsOf, settingsOf, withRunFlags } from "../flags.js";
import { buildHoon, deskOf } from "../input/hoon.js";
import { chooseKernel } from "../input/kernels.js";
import { EXIT, indented, note, paint, say, sayJson, shellWord } from "../output.js";
import { interrupt, watched, withProgress } from "../process.js";
import { failureLines } from "../report.js";
import { noteInferredJets, reportVerification } from "../verification.js";

interface TestFlags extends Flags {
  only?: string;
  verifyJets?: boolean;
}

interface TestResult {
  name: string;
  file: string;
  ok: boolean;
  ms: number;
  messages: string[];
}

function testFiles(path: string, flags: Flags): string[] {
  if (!onFile("read", path, () => statSync(path)).isDirectory()) return [path];
  const folder = existsSync(join(path, "tests")) ? join(path, "tests") : path;
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".hoon"));
  return files
    .sort()
    .map((name) => join(folder, name))
    .filter((file) => /\+\+\s+test-/.test(readText(file, flags.maxInput)));
}

function testArms(program: Program, runtime: Runtime, text: string, only = "") {
  const { type } = new Toolkit(program.hoon!.toolkit, runtime.fork()).types.resolve(program.hoon!.productType);
  const arms =
    tagOf(type) === CORE_TYPE ? armsOf(type).filter(({ name }) => name.startsWith("test-") && name.includes(only)) : [];
  const place = (name: string) => text.search(new RegExp(`\\+\\+\\s+${name}\\s`));
  return arms.sort((a, b) => place(a.name) - place(b.name));
}

function debugCommand(file: string, arm: string, { kernel, desk, scry }: Flags): string {
  const flags = Object.entries({ kernel, desk, scry }).flatMap(([flag, value]) =>
    value === undefined ? [] : ` --${flag} ${shellWord(value)}`,
  );
  return `nockscope debug ${shellWord(file)} --arm ${arm}${flags.join("")}`;
}

async function* runFile(
  file: string,
  flags: TestFlags,
  verifiers: JetVerifier[],
  used: Registration[],
): AsyncGenerator<TestResult> {
  const text = readText(file, flags.maxInput);
  const program = await buildHoon(file, text, flags);
  const verifier = flags.verifyJets ? new JetVerifier() : undefined;
  const runtime = new Runtime({
    ...settingsOf(flags),
    strictJets: true,
    registrations: program.registrations,
    print: note,
    lean: true,
    inspectJet: verifier?.inspect,
  });
  for (const { name, axis } of testArms(program, runtime, text, flags.only)) {
    runtime.lastScry = -1;
    const machine = new Machine(program.subject, tuple(9, axis, program.formula), runtime);
    const summary = summarize(
      machine,
      await watched(name, limitsOf(flags), (options) => drive(machine, { ...options, stopsLoops: true })),
    );
    const tang = listItems(machine.product)?.flatMap((tank) => tankLines(tank));
    const messages =
      summary.outcome === "ok"
        ? (tang ?? [`the product is not a tang: ${brief(machine.product!)}`])
        : failureLines(summary, program, machine.save(), -1);
    yield { name, file, ok: summary.outcome === "ok" && machine.product === 0, ms: summary.ms, messages };
    if (interrupt.flag[0]) return;
  }
  used.push(...runtime.dashboard.registrations.filter(({ inferred }) => inferred));
  if (verifier) await withProgress("verifying jets", verifier.check(runtime));
  if (verifier) verifiers.push(verifier);
}

async function test(paths: string[], flags: TestFlags): Promise<void> {
  const files = paths.flatMap((path) => testFiles(path, flags));
  if (files.length > 0) await chooseKernel(flags, deskOf(files[0], flags));
  const tests: TestResult[] = [];
  const inferred: Registration[] = [];
  const errors: string[] = [];
  const verifiers: JetVerifier[] = [];
  for (const file of files) {
    if (interrupt.flag[0]) break;
    if (!flags.json) say(paint("bold", inert(file)));
    try {
      for await (const result of runFile(file, flags, verifiers, inferred)) {
        tests.push(result);
        if (flags.json) continue;
        say(
          `  ${result.ok ? paint("green", "ok  ") : paint("red", "FAIL")}  ${result.name}  ${paint("dim", duration(result.ms))}`,
        );
        if (!result.ok)
          say(...indented(indented([...result.messages, `debug it with: ${debugCommand(file, result.name, flags)}`])));
      }
    } catch (error) {
      // One file that does not compile should not hide the results of the others.
      if (!(error instanceof InputError)) throw error;
      errors.push(error.message);
      note(`nockscope: ${inertLines(error.message)}`);
    }
  }
  if (tests.length + errors.length === 0) throw new InputError(`there are no ++test-* arms in ${paths.join(", ")}`);
  noteInferredJets(inferred);
  const failed = tests.filter(({ ok }) => !ok).length;
  const verification = flags.verifyJets ? reportVerification(verifiers, flags) : undefined;
  if (flags.json) sayJson({ tests, errors, ...verification });
  else say("", `${tests.length - failed} passed, ${failed} failed`);
  const hasFailure = failed > 0 || (verification?.mismatches.length ?? 0) > 0;
  process.exitCode =
    errors.length > 0 ? EXIT.badInput : interrupt.flag[0] ? EXIT.limit : hasFailure ? EXIT.failed : EXIT.ok;
}

export const testCommand = (parent: Command): Command =>
  withRunFlags(parent.command("test <file|dir...>").description("run the ++test-* arms of Hoon files"))
    .option("--only <text>", "run only the arms whose names hold this text")
    .option("--verify-jets", "also check the jets that the tests call against their Nock")
    .option("--json", "print one JSON object")
    .addHelpText("after", examples("test desk/tests", "test desk/tests/lib/marks.hoon --only mean"))
    .action(test);
