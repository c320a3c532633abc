import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { Option } from "commander";
import { InputError } from "../../core/errors.js";
import { duration, grouped, inert, inertLines, percent, plural } from "../../core/format.js";
import { CUT } from "../../core/noun/print.js";
import { save } from "../../disk/cache-files.js";
import { statOf } from "../../disk/desk.js";
import { onFile, readBytes, shortestName } from "../../disk/files.js";
import { decodeText } from "../../disk/text.js";
import { hoonFilesIn } from "../../disk/walk.js";
import type { LinesRun } from "../../tracer/profile/coverage.js";
import { mergeCoverage } from "../../tracer/profile/coverage.js";
import { writeJunit } from "../../traces/formats/junit.js";
import { writeLcov } from "../../traces/formats/lcov.js";
import type { BatchFlags, JobResult } from "../batch/jobs.js";
import { findTargets, runBatch } from "../batch/pool.js";
import type { TestResult } from "../batch/test-file.js";
import { DEFAULT_TEST_SECONDS, matchesFilter } from "../batch/test-file.js";
import type { Flags } from "../flags.js";
import { examples, jobsOption, repeated, seconds, watchOption, withRunFlags } from "../flags.js";
import { EXIT, indented, note, paint, say, sayJson, shellWord, table, write } from "../output.js";
import { interrupt } from "../process.js";
import { reportVerification } from "../verification.js";

interface TestFlags extends BatchFlags {
  only?: string;
  reporter: "list" | "junit";
  output?: string;
  lcov?: string;
}

const DEFAULT_LCOV = "coverage/lcov.info";
const MOST_RANGES = 6;

function testFiles(path: string, flags: TestFlags): string[] {
  if (!onFile("read", path, () => statSync(path)).isDirectory()) return [path];
  const isWanted = (file: string) => {
    // A file that cannot be read is reported with the rest.
    const text = statOf(file) && decodeText(readBytes(file, flags.maxInput), true);
    const names = [...(text ?? "").matchAll(/\+\+\s+(test-[a-z0-9-]*)/g)].map(([, name]) => name!);
    return (
      text === undefined ||
      names.some((name) => name.includes(flags.only ?? "") && matchesFilter(file, name, flags.filter))
    );
  };
  return hoonFilesIn(existsSync(join(path, "tests")) ? join(path, "tests") : path).filter(isWanted);
}

function debugLine({ file, name, line }: TestResult, { kernel, desk, rules, scry }: Flags): string {
  const flags = Object.entries({ kernel, desk, rules, scry }).flatMap(([flag, values]) =>
    [values ?? []].flat().map((value) => ` --${flag} ${shellWord(value)}`),
  );
  const stop = line === undefined ? "" : ` --break ${shellWord(`${shortestName(file)}:${line}`)}`;
  return `debug it with: nockscope debug ${shellWord(file)} --arm ${name}${stop}${flags.join("")}`;
}

function testLines(test: TestResult, flags: Flags): string[] {
  const heading = `  ${test.ok ? paint("green", "ok  ") : paint("red", "FAIL")}  ${test.name}  ${paint("dim", duration(test.ms))}`;
  return test.ok ? [heading] : [heading, ...indented(indented([...test.messages, debugLine(test, flags)]))];
}

/** Runs of lines that did not run, with no line between them that did. */
function missedRanges(lines: Record<number, boolean>): string {
  const ranges: [string, string][] = [];
  let isOpen = false;
  for (const [line, hasRun] of Object.entries(lines)) {
    if (!hasRun && isOpen) ranges.at(-1)![1] = line;
    else if (!hasRun) ranges.push([line, line]);
    isOpen = !hasRun;
  }
  const shown = ranges.slice(0, MOST_RANGES).map(([first, last]) => (first === last ? first : `${first}-${last}`));
  return [...shown, ...(ranges.length > MOST_RANGES ? [CUT] : [])].join(" ");
}

function coverageLines(coverage: LinesRun): string[] {
  const row = (name: string, lines: boolean[], missed: string) => {
    const run = lines.filter(Boolean).length;
    return [inert(name), `${grouped(run)} of ${grouped(lines.length)}`, percent(run, lines.length), missed];
  };
  const rows = Object.entries(coverage).map(([name, lines]) => row(name, Object.values(lines), missedRanges(lines)));
  const all = Object.values(coverage).flatMap((lines) => Object.values(lines));
  return ["", ...table(["coverage", ">lines run", ">", "not run"], [...rows, row("all", all, "")])];
}

async function test(paths: string[], given: TestFlags): Promise<void> {
  const flags = { ...given, coverage: given.coverage || given.lcov !== undefined };
  if (flags.coverage && flags.noSpots) throw new InputError("--coverage needs spots; leave out --no-spots");
  const isJunit = flags.reporter === "junit";
  if (flags.output !== undefined && !isJunit) throw new InputError("-o is for --reporter junit");
  const lists = !flags.json && (!isJunit || flags.output !== undefined);
  const files = [...new Set(paths.flatMap((path) => testFiles(path, flags)))];
  const results = new Map<string, Pick<JobResult, "error" | "isLimit" | "tested">>();
  const listed = new Set<string | TestResult>();
  const list = (file: string, tests: TestResult[]) => {
    if (!lists) return;
    if (!listed.has(file)) say(paint("bold", inert(file)));
    for (const each of tests) if (!listed.has(each)) say(...testLines(each, flags));
    for (const each of [file, ...tests]) listed.add(each);
  };
  const finish = (file: string, result: Pick<JobResult, "error" | "isLimit" | "tested">) => {
    results.set(file, result);
    list(file, result.tested?.tests ?? []);
    // One file that does not compile should not hide the results of the others.
    if (result.error !== undefined) note(`nockscope: ${inertLines(result.error)}`);
  };
  const targets = await findTargets(files, flags, (file, error) => finish(file, { error }));
  await runBatch(
    "test",
    targets,
    flags,
    ({ kind, file }, result) => kind === "test" && finish(file, result),
    (each) => list(each.file, [each]),
  );

  const suites = files.flatMap((file) =>
    results.has(file) ? { file, ...results.get(file), tests: results.get(file)!.tested?.tests ?? [] } : [],
  );
  const [tests, errors] = [suites.flatMap((suite) => suite.tests), suites.flatMap(({ error }) => error ?? [])];
  if (tests.length + errors.length === 0 && !interrupt.flag[0]) {
    throw new InputError(
      `there are no ++test-* arms${flags.filter || flags.only ? " that match" : ""} in ${paths.join(", ")}`,
    );
  }
  const inferred = suites.find(({ tested }) => tested?.inferred)?.tested?.inferred;
  if (inferred) note(inferred);
  const verification = flags.verifyJets
    ? reportVerification(
        suites.flatMap(({ tested }) => tested?.verification ?? []),
        { json: !lists },
      )
    : undefined;
  const coverage = flags.coverage ? mergeCoverage(suites.map(({ tested }) => tested?.coverage ?? {})) : undefined;
  if (coverage) {
    const path = flags.lcov ?? DEFAULT_LCOV;
    save(path, writeLcov(coverage));
    if (lists) say(...coverageLines(coverage));
    note(`wrote ${shellWord(path)}`);
  }
  if (flags.output !== undefined) save(flags.output, writeJunit(suites));
  const failed = tests.filter(({ ok }) => !ok).length;
  if (flags.json) sayJson({ tests, errors, ...verification, coverage });
  else if (!lists) write(writeJunit(suites));
  else
    say(
      "",
      `${tests.length - failed} passed, ${failed} failed${errors.length > 0 ? `, ${plural(errors.length, "file")} not built` : ""}`,
    );
  const isLimited = interrupt.flag[0] || suites.some(({ isLimit }) => isLimit);
  const hasFailure = failed > 0 || (verification?.mismatches.length ?? 0) > 0;
  process.exitCode = isLimited ? EXIT.limit : errors.length > 0 ? EXIT.badInput : hasFailure ? EXIT.failed : EXIT.ok;
}

export const testCommand = (parent: Command): Command =>
  withRunFlags(parent.command("test <file|dir...>").description("run the ++test-* arms of Hoon files"))
    .option(
      "--filter <pattern>",
      "run the tests whose path:name holds this, with * for any text; may be repeated",
      repeated,
    )
    .option("--only <text>", "run only the arms whose names hold this text")
    .option(
      "--test-timeout <seconds>",
      `fail a test after this long (default: --timeout, or ${DEFAULT_TEST_SECONDS})`,
      seconds,
    )
    .addOption(jobsOption())
    .addOption(watchOption())
    .addOption(new Option("--reporter <name>", "how to report").choices(["list", "junit"]).default("list"))
    .option("-o, --output <file>", "write the junit report here, and list the tests as well")
    .option("--coverage", "report which lines ran, as a table and as lcov")
    .option("--lcov <file>", `where to write the lcov (default: ${DEFAULT_LCOV})`)
    .option("--verify-jets", "also check the jets that the tests call against their Nock")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "test desk",
        "test desk/tests/lib/marks.hoon --filter mean",
        "test desk --reporter junit -o report.xml --coverage",
      ),
    )
    .action(test);
