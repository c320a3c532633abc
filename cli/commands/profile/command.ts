import { type Command, Option } from "commander";
import { InputError, refuse } from "../../../core/errors.js";
import { inert } from "../../../core/format.js";
import { findings } from "../../../tracer/profile/findings.js";
import { endingText } from "../../../tracer/record/ending.js";
import { isSpan, type Profile } from "../../../traces/profile.js";
import { count, examples, type Flags, watchOption, withProgramFlags } from "../../flags.js";
import { isProfile, openInput, refuseOverwritingInput } from "../../input/open.js";
import { loadRunnable } from "../../input/program.js";
import { importedProfile, profileOf } from "../../input/recorded.js";
import { indented, note, paint, say, sayJson } from "../../output.js";
import { exitCodeOf } from "../../report.js";
import { type ExportFlags, exportProfile, FORMATS, metricFor } from "./export.js";
import { armTables, lineJson, lineTable, memoryJson, memoryTables, memoTable, profileJson } from "./tables.js";

interface ProfileFlags extends Flags, ExportFlags {
  bout?: string;
  lines?: boolean;
  memory?: boolean;
  top: number;
  ui?: boolean;
}

function narrowed(whole: Profile, label: string | undefined): Profile {
  if (label === undefined) return whole;
  const labels = whole.stats().flatMap(({ frame }) => (isSpan(frame) ? frame.name : []));
  if (labels.includes(label)) return whole.insideSpan(label);
  throw new InputError(
    `--bout: no span is labelled ${label}; ${labels.length > 0 ? `the labels are: ${labels.join(", ")}` : "the run has none"}`,
  );
}

async function profile(argument: string | undefined, flags: ProfileFlags): Promise<void> {
  const input = openInput(argument, flags, ["program", "trace", "chrome", "folded"]);
  if (flags.ui) return (await import("../debug.js")).debugInput(input, flags, "flame");
  if (flags.memory && isProfile(input)) refuse(`${input.name} is a profile, which holds no nouns to count`);
  refuseOverwritingInput(argument, flags.output);
  const runnable = input.kind === "program" || input.kind === "trace" ? await loadRunnable(input, flags) : undefined;
  const run = runnable && (await profileOf(runnable, flags, { countsMemory: flags.memory }));
  const shown = narrowed(run?.profile ?? importedProfile(input, flags), flags.bout);
  if (run && run.summary.outcome !== "ok")
    note(`${inert(endingText(run.summary))}; the profile covers the run up to there`);
  if (run) process.exitCode = exitCodeOf(run.summary);
  const exports = flags.format !== undefined || flags.output !== undefined;
  if (exports) await exportProfile(shown, flags);
  if (exports && !(flags.json && flags.output)) return;
  const outcome = run?.summary.outcome;
  const metric = metricFor(shown, flags.by);
  if (run && flags.memory)
    return flags.json
      ? sayJson({ ...profileJson(shown, metric), outcome, ...memoryJson(run) })
      : say(...memoryTables(run, flags.top));
  const whole = flags.bout === undefined ? run : undefined;
  const lines = flags.lines ? run?.lines.toSorted((a, b) => b[metric] - a[metric]) : undefined;
  const memos = whole?.memos ?? [];
  const found = findings(shown, whole);
  if (flags.json)
    return sayJson({ ...profileJson(shown, metric), outcome, memos, findings: found, lines: lines?.map(lineJson) });
  say(
    ...armTables(shown, metric, flags.top),
    ...memoTable(memos.slice(0, flags.top)),
    ...(lines ? lineTable(lines.slice(0, flags.top), run!.profile.root.total) : []),
    ...(found.length > 0 ? ["", paint("bold", "findings"), ...indented(found)] : []),
  );
}

export const byOption = (): Option => new Option("--by <cost>", "rank and draw by this").choices(["time", "steps"]);

export const profileCommand = (parent: Command): Command =>
  withProgramFlags(parent.command("profile [program|trace|profile]").description("show where the time went, by arm"))
    .option("--ui", "open the Flame view")
    .option("--bout <label>", "only what ran inside this %bout or %spin span")
    .option("--lines", "add the cost of each source line")
    .addOption(
      new Option("--memory", "rank arms and lines by the nouns that they make").conflicts([
        "ui",
        "bout",
        "format",
        "output",
      ]),
    )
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
