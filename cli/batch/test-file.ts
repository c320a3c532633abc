import { relative } from "node:path";
import { inert } from "../../core/format.js";
import { spotsOf } from "../../core/hints/stack.js";
import { tankLines } from "../../core/hints/tank.js";
import type { Noun } from "../../core/noun/noun.js";
import { listItems, tuple } from "../../core/noun/noun.js";
import { brief } from "../../core/noun/print.js";
import type { Program, SourceFile } from "../../core/program.js";
import { Machine, Runtime } from "../../core/runtime.js";
import { buildProgram } from "../../hoon/build/program.js";
import { Source } from "../../hoon/source.js";
import { Toolkit } from "../../hoon/toolkit.js";
import type { TypedArm } from "../../hoon/types.js";
import { armsOf, CORE_TYPE, tagOf } from "../../hoon/types.js";
import { JetVerifier } from "../../tracer/diff/verify-jets.js";
import type { Coverage, LinesRun } from "../../tracer/profile/coverage.js";
import { drive } from "../../tracer/record/drive.js";
import { summarize } from "../../tracer/record/summary.js";
import { FailedExpectations } from "../../tracer/session/expectations.js";
import type { Flags } from "../flags.js";
import { limitsOf, settingsOf } from "../flags.js";
import { evaluatedScries } from "../input/hoon.js";
import type { Workspace } from "../input/workspace.js";
import { note } from "../output.js";
import { interrupt, watched, withProgress } from "../process.js";
import { failureOf } from "../report.js";
import type { Verification } from "../verification.js";
import { inferredJetsNote, verificationOf } from "../verification.js";

export interface TestResult {
  name: string;
  file: string;
  ok: boolean;
  ms: number;
  messages: string[];
  /** Where it failed, in its own file. */
  line?: number;
}

export interface TestedFile {
  tests: TestResult[];
  verification?: Verification;
  inferred: string | undefined;
  coverage?: LinesRun;
}

export interface TestOptions extends Flags {
  filter?: string[];
  verifyJets?: boolean;
  coverage?: boolean;
  testTimeout?: number;
}

export const DEFAULT_TEST_SECONDS = 300;

/** A filter is looked for in `path:test-name`. `*` stands for any text. */
export const matchesFilter = (path: string, name: string, filters: string[] = []): boolean =>
  filters.length === 0 ||
  filters.some((filter) =>
    new RegExp(filter.replace(/[\\^$.+?()[\]{}]/g, "\\$&").replaceAll("*", ".*")).test(`${path}:${name}`),
  );

function testArms(program: Program, runtime: Runtime, text: string): TypedArm[] {
  const { type } = new Toolkit(program.hoon!.toolkit, runtime.fork()).types.resolve(program.hoon!.productType);
  const arms = tagOf(type) === CORE_TYPE ? armsOf(type).filter(({ name }) => name.startsWith("test-")) : [];
  const place = (name: string) => text.search(new RegExp(`\\+\\+\\s+${name}\\s`));
  return arms.sort((a, b) => place(a.name) - place(b.name));
}

/** Builds a file, and runs each of its `++test-*` arms. */
export async function testFile(
  workspace: Workspace,
  file: SourceFile,
  path: string,
  flags: TestOptions & { only?: string },
  coverage: Coverage,
  onTest?: (test: TestResult) => void,
): Promise<TestedFile> {
  const { program, scries, units } = await workspace.build(file.name, async (builder) => {
    const { subject, units } = await builder.file(file);
    return {
      units,
      program: await buildProgram(builder, file),
      scries: await evaluatedScries(builder, subject, flags),
    };
  });
  const verifier = flags.verifyJets ? new JetVerifier() : undefined;
  const settings = { ...settingsOf(flags), scries, strictJets: true, registrations: program.registrations, lean: true };
  const runtime = new Runtime({
    ...settings,
    foldsFrames: true,
    print: note,
    inspectJet: verifier?.inspect,
    spots: flags.coverage ? coverage : undefined,
  });
  const timeout = flags.testTimeout ?? flags.timeout ?? DEFAULT_TEST_SECONDS;
  const source = new Source(file);

  const start = (formula: Noun, on: Runtime) => new Machine(program.subject, formula, on);

  async function run(name: string, machine: Machine) {
    machine.runtime.lastScry = -1;
    const ending = await watched(name, { ...limitsOf(flags), timeout }, (options) =>
      drive(machine, { ...options, stopsLoops: true }),
    );
    if (ending.limit?.kind === "time") ending.limit.message = `no product after ${timeout} s; raise --test-timeout`;
    return { machine, ending };
  }

  let topLevel: Awaited<ReturnType<typeof run>> | undefined;

  /** The file's top level is evaluated once, and each test counts its steps and calls on from there. */
  async function runArm(name: string, axis: Noun) {
    topLevel ??= await run(file.name, start(program.formula, runtime));
    const { product: core, steps, calls } = topLevel.machine;
    if (topLevel.ending.limit || core === undefined) return topLevel;
    return run(name, Object.assign(new Machine(core, tuple(9, axis, 0, 1), runtime), { steps: steps - 1, calls }));
  }

  async function runTest({ name, axis }: TypedArm): Promise<TestResult> {
    const formula = tuple(9, axis, program.formula);
    const { machine, ending } = await runArm(name, axis);
    const { product } = machine;
    const result = {
      name,
      file: path,
      ok: !ending.limit && product === 0,
      ms: Math.round(ending.ms * 1000) / 1000,
      messages: [],
    };
    if (result.ok) return result;
    if (ending.limit || product === undefined) {
      const state = machine.save();
      const own = [...spotsOf(state.frame, runtime)].filter((spot) => spot.path === file.path);
      const line = (own.find((spot) => source.armAt(spot)?.name === name) ?? own[0])?.line;
      const test = { ...program, formula };
      // A test that ran after others may have found their results in the memo cache, so its steps are counted afresh.
      const alone = ending.limit
        ? { machine, ending }
        : await run(name, start(formula, new Runtime({ ...settings, foldsFrames: true })));
      const failure = failureOf(summarize(alone.machine, alone.ending), alone.machine, test, {
        ...settingsOf(flags),
        scries,
        strictJets: true,
      });
      return { ...result, line, messages: failure.lines(-1) };
    }
    const tang = listItems(product)?.flatMap((tank) => tankLines(tank));
    if (tang === undefined) return { ...result, messages: [`the product is not a tang: ${brief(product)}`] };
    const failed = new FailedExpectations(product, file.path, (spot) => source.armAt(spot)?.name === name);
    await run(name, start(formula, new Runtime({ ...settings, spots: failed })));
    const places = failed.spots.flatMap((spot) => [
      `${inert(file.name)}:${spot.line}:${spot.column}`,
      ...source.excerpt(spot),
    ]);
    return { ...result, line: failed.spots[0]?.line, messages: [...places, ...tang] };
  }

  const tests: TestResult[] = [];
  for (const arm of testArms(program, runtime, file.text)) {
    if (interrupt.flag[0]) break;
    if (!arm.name.includes(flags.only ?? "") || !matchesFilter(path, arm.name, flags.filter)) continue;
    tests.push(await runTest(arm));
    onTest?.(tests.at(-1)!);
  }
  if (verifier) await withProgress("verifying jets", verifier.check(runtime));
  const [desk] = workspace.desk.folders;
  const covered = units.filter(
    (unit) =>
      unit.isFile &&
      unit.file !== file &&
      !unit.file.path.startsWith("/tests/") &&
      !relative(desk!, unit.file.name).startsWith(".."),
  );
  return {
    tests,
    verification: verifier && verificationOf(verifier),
    inferred: inferredJetsNote(runtime.dashboard.registrations),
    coverage: flags.coverage ? coverage.report(covered) : undefined,
  };
}
