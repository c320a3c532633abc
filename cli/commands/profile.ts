import { isatty } from "node:tty";
import { type Command, Option } from "commander";
import { InputError } from "../../core/errors.js";
import { duration, inert, percent, plural, rounded } from "../../core/format.js";
import { writeWhole } from "../../disk/files.js";
import { type LineCost, profileLines } from "../../tracer/profile/lines.js";
import { findings, type ProfiledRun } from "../../tracer/profile/run.js";
import { endingText } from "../../tracer/record/ending.js";
import { writeChrome } from "../../traces/formats/chrome.js";
import { writeFolded } from "../../traces/formats/folded.js";
import { writeSpeedscope } from "../../traces/formats/speedscope.js";
import { writeSvg } from "../../traces/formats/svg.js";
import { type Metric, markedName, type Profile } from "../../traces/profile.js";
import { count, examples, type Flags, limitsOf, watchOption, withProgramFlags } from "../flags.js";
import { openInput } from "../input/open.js";
import { loadRunnable } from "../input/program.js";
import { importedProfile, profileOf } from "../input/recorded.js";
import { indented, note, paint, say, sayJson, shellWord, table, write } from "../output.js";
import { watched } from "../process.js";
import { exitCodeOf } from "../report.js";
import { debugInput } from "./debug.js";
import { refuseOverwritingInput } from "./record.js";

const FORMATS = ["speedscope", "folded", "chrome", "pprof", "svg"] as const;
type Format = (typeof FORMATS)[number];

interface ProfileFlags extends Flags {
  format?: Format;
  output?: string;
  by?: "time" | "steps";
  bout?: string;
  lines?: boolean;
  top: number;
  ui?: boolean;
}

const BY_EXTENSION: Record<string, Format> = {
  svg: "svg",
  folded: "folded",
  json: "speedscope",
  pprof: "pprof",
  gz: "pprof",
};

async function exportProfile(profile: Profile, { format: named, output, by }: ProfileFlags): Promise<void> {
  const format = named ?? BY_EXTENSION[output!.split(".").at(-1)!];
  if (!FORMATS.includes(format!)) throw new InputError(`say what to write with --format: ${FORMATS.join(", ")}`);
  if (format === "pprof" && output === undefined && isatty(1))
    throw new InputError("pprof is binary; name a file with -o");
  // Folded stacks have no unit, so they take the exact one.
  const metric = metricFor(profile, by ?? (format === "folded" ? "steps" : "time"));
  const writers = { speedscope: writeSpeedscope, folded: writeFolded, chrome: writeChrome, svg: writeSvg };
  const content = (format === "pprof" ? (await import("../../traces/formats/pprof.js")).writePprof : writers[format!])(
    profile,
    metric,
  );
  if (output === undefined) return write(content);
  writeWhole(output, content);
  note(`wrote ${shellWord(output)}`);
}

export function metricFor({ metrics }: Profile, by: "time" | "steps" | undefined): Metric {
  const wanted = by === "steps" ? "steps" : "ms";
  return metrics.includes(wanted) ? wanted : metrics[0]!;
}

function describe(profile: Profile, metric: Metric) {
  const stats = profile.stats().sort((a, b) => b.self[metric] - a.self[metric] || b.self.steps - a.self.steps);
  const arms = stats.filter(
    ({ frame, total }) =>
      frame.kind !== "bout" && (frame !== profile.root.frame || total[metric] > 0 || stats.length === 1),
  );
  return {
    arms,
    bouts: stats.filter(({ frame }) => frame.kind === "bout").sort((a, b) => b.total[metric] - a.total[metric]),
  };
}

function profileJson(profile: Profile, metric: Metric) {
  const { arms, bouts } = describe(profile, metric);
  return {
    arms: arms.map(({ frame, calls, self, total }) => ({
      ...frame,
      calls,
      selfSteps: self.steps,
      totalSteps: total.steps,
      selfMs: self.ms,
      totalMs: total.ms,
    })),
    bouts: bouts.map(({ frame, calls, total }) => ({ label: frame.name, count: calls, ...total })),
    ...profile.root.total,
  };
}

function armTables(profile: Profile, metric: Metric, top: number): string[] {
  const { arms, bouts } = describe(profile, metric);
  const whole = profile.root.total;
  const text = (value: number, of: Metric) => (of === "ms" ? duration(value) : rounded(value));
  const headings = profile.metrics.flatMap((each) =>
    each === "ms" ? [">self time", ">", ">total"] : [">self steps", ">", ">total"],
  );
  const rows = arms
    .slice(0, top)
    .map(({ frame, calls, self, total }) => [
      ...profile.metrics.flatMap((each) => [
        text(self[each], each),
        percent(self[each], whole[each]),
        percent(total[each], whole[each]),
      ]),
      calls > 0 ? rounded(calls) : "",
      markedName(frame),
    ]);
  const spans = bouts
    .slice(0, top)
    .map(({ frame, calls, total }) => [
      frame.name || "(no label)",
      rounded(calls),
      ...profile.metrics.map((each) => text(total[each], each)),
    ]);
  return [
    `${paint("bold", inert(profile.name))}: ${profile.metrics.map((each) => (each === "ms" ? duration(whole.ms) : plural(Math.round(whole.steps), "step"))).join(", ")}`,
    "",
    ...table([...headings, ">calls", "arm"], rows),
    ...(arms.length > top ? [paint("dim", `and ${plural(arms.length - top, "more arm")}; see --top`)] : []),
    ...(spans.length > 0
      ? [
          "",
          ...table(
            ["%bout span", ">count", ...profile.metrics.map((each) => (each === "ms" ? ">time" : ">steps"))],
            spans,
          ),
        ]
      : []),
  ];
}

function extras(
  memos: ProfiledRun["memos"],
  lines: LineCost[] | undefined,
  found: string[],
  steps: number,
  top: number,
): string[] {
  const memoRows = memos
    .slice(0, top)
    .map(({ name, hits, lookups }) => [name, rounded(lookups), percent(hits, lookups)]);
  const lineRows = lines
    ?.slice(0, top)
    .map((each) => [
      rounded(each.steps),
      percent(each.steps, steps),
      inert(`${each.file}:${each.line}`),
      inert(each.text.slice(0, 50)),
    ]);
  return [
    ...(memoRows.length > 0 ? ["", ...table(["%memo in", ">lookups", ">hits"], memoRows)] : []),
    ...(lineRows
      ? [
          "",
          ...(lineRows.length > 0
            ? table([">steps", ">", "line", ""], lineRows)
            : ["The program has no %spot hints, and so no lines."]),
        ]
      : []),
    ...(found.length > 0 ? ["", paint("bold", "findings"), ...indented(found)] : []),
  ];
}

function narrowed(whole: Profile, label: string | undefined): Profile {
  if (label === undefined) return whole;
  const labels = describe(whole, "ms").bouts.map(({ frame }) => frame.name);
  if (labels.includes(label)) return whole.insideSpan(label);
  throw new InputError(
    `--bout: no span is labelled ${label}; ${labels.length > 0 ? `the labels are: ${labels.join(", ")}` : "the run has none"}`,
  );
}

async function profile(argument: string | undefined, flags: ProfileFlags): Promise<void> {
  const input = openInput(argument, flags, ["program", "trace", "chrome", "folded"]);
  if (flags.ui) return debugInput(input, flags, "flame");
  refuseOverwritingInput(argument, flags.output);
  const runnable = input.kind === "program" || input.kind === "trace" ? await loadRunnable(input, flags) : undefined;
  const run = runnable && (await profileOf(runnable, flags));
  const shown = narrowed(run?.profile ?? importedProfile(input, flags), flags.bout);
  if (run && run.summary.outcome !== "ok")
    note(`${inert(endingText(run.summary))}; the profile covers the run up to there`);
  if (run) process.exitCode = exitCodeOf(run.summary);
  const exports = flags.format !== undefined || flags.output !== undefined;
  if (exports) await exportProfile(shown, flags);
  if (exports && !(flags.json && flags.output)) return;
  const { steps = 0, outcome } = run?.summary ?? {};
  const lines =
    runnable && flags.lines
      ? await watched("lines", { ...limitsOf(flags), maxSteps: steps }, (options) =>
          profileLines(runnable.program, runnable.settings, options),
        )
      : undefined;
  const { jets = [], memos = [] } = flags.bout === undefined ? (run ?? {}) : {};
  const found = findings(shown, jets, memos);
  const metric = metricFor(shown, flags.by);
  if (flags.json) sayJson({ ...profileJson(shown, metric), outcome, memos, findings: found, lines });
  else say(...armTables(shown, metric, flags.top), ...extras(memos, lines, found, steps, flags.top));
}

export const byOption = (): Option => new Option("--by <cost>", "rank and draw by this").choices(["time", "steps"]);

export const profileCommand = (parent: Command): Command =>
  withProgramFlags(parent.command("profile [program|trace|profile]").description("show where the time went, by arm"))
    .option("--ui", "open the Flame view")
    .option("--bout <label>", "only what ran inside this %bout span")
    .option("--lines", "add the cost of each source line")
    .option("--top <n>", "how many rows to list", count, 15)
    .addOption(byOption())
    .addOption(watchOption())
    .addOption(new Option("--format <format>", "export in place of the table").choices(FORMATS))
    .option("-o, --output <file>", "where to export")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "profile program.hoon --lines",
        "profile program.jam --ui",
        "profile run.ntrace --format svg -o flame.svg",
        "profile vere-trace.json",
      ),
    )
    .action(profile);
