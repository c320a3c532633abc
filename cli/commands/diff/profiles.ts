import { InputError } from "../../../core/errors.js";
import { duration, inert, plural, rounded } from "../../../core/format.js";
import type { Program } from "../../../core/program.js";
import { writeWhole } from "../../../disk/files.js";
import { SourcePairing } from "../../../hoon/pairing.js";
import { armChanges, lineChanges, lineChangeText, stackChanges, timeChange } from "../../../tracer/diff/profiles.js";
import type { ProfiledRun } from "../../../tracer/profile/run.js";
import { endingText } from "../../../tracer/record/ending.js";
import { writeSvg } from "../../../traces/formats/svg.js";
import { costText } from "../../../traces/icicle.js";
import type { Metric, Profile } from "../../../traces/profile.js";
import { isProfile } from "../../input/open.js";
import { loadRunnable } from "../../input/program.js";
import { importedProfile, profileOf } from "../../input/recorded.js";
import { EXIT, hasColour, indented, note, paint, say, sayJson, shellWord, table, warn } from "../../output.js";
import { openUi } from "../debug.js";
import type { DiffFlags, DiffSide } from "./flags.js";

const ARMS_LISTED = 15;
const FLAME_ROWS = 10;

/** Enough rounds to tell a change from noise, unless they take long. */
const MOST_ROUNDS = 5;
const FEWEST_ROUNDS = 2;
const ROUNDS_MS = 6000;

interface Measured {
  program?: Program;
  runs: Pick<ProfiledRun, "profile" | "lines">[];
  again?(): Promise<unknown>;
}

async function load({ input, flags }: DiffSide): Promise<Measured> {
  if (input.kind === "log") throw new InputError(`${input.name} is a log, which holds no costs to compare`);
  if (isProfile(input)) return { runs: [{ profile: importedProfile(input, flags), lines: [] }] };
  const runnable = await loadRunnable(input, flags);
  const { profile, lines, summary } = await profileOf(runnable, flags);
  if (summary.outcome !== "ok") warn(`${input.name}: ${endingText(summary)}`);
  const runs = [{ profile, lines }];
  async function again() {
    const { profile, lines } = await profileOf(runnable, flags, { print: undefined });
    runs.push({ profile, lines });
  }
  return { program: runnable.program, runs, again };
}

/** The sides take turns, so that both meet the same machine. */
async function measure(sides: [DiffSide, DiffSide], wantsTime: boolean): Promise<[Measured, Measured]> {
  const both: [Measured, Measured] = [await load(sides[0]), await load(sides[1])];
  const roundMs = both.reduce((sum, { runs }) => sum + runs[0]!.profile.root.total.ms, 0);
  const rounds = wantsTime ? Math.max(FEWEST_ROUNDS, Math.min(MOST_ROUNDS, ROUNDS_MS / roundMs)) : 1;
  for (let round = 1; round < rounds; round++) for (const side of both) await side.again?.();
  return both;
}

const totalMs = ({ profile }: Measured["runs"][number]): number => profile.root.total.ms;
const quickest = ({ runs }: Measured): Profile => runs.toSorted((a, b) => totalMs(a) - totalMs(b))[0]!.profile;

const signed = (change: number, text: (size: number) => string): string =>
  change === 0 ? "" : `${change < 0 ? "-" : "+"}${text(Math.abs(change))}`;

/** `diff --profile`. Steps are the same on every run, but miss what jets do; so time is judged too. */
export async function diffProfiles(sides: [DiffSide, DiffSide], flags: DiffFlags): Promise<void> {
  const [a, b] = await measure(sides, flags.by !== "steps");
  const [before, after] = [quickest(a), quickest(b)];
  const shared = before.metrics.filter((each) => after.metrics.includes(each));
  const metric: Metric | undefined = flags.by
    ? shared.find((each) => each === (flags.by === "time" ? "ms" : "steps"))
    : shared.at(-1);
  if (metric === undefined)
    throw new InputError(`the two profiles do not both measure ${flags.by ?? "the same thing"}`);
  const [was, now] = [before.root.total[metric], after.root.total[metric]];
  const growth = was === now ? 0 : (now - was) / was;
  const time =
    shared.includes("ms") && flags.by !== "steps" ? timeChange(a.runs.map(totalMs), b.runs.map(totalMs)) : undefined;
  const timeGrowth = time?.isReal ? time.after / time.before - 1 : 0;
  // Imported profiles have one run each, which says nothing of their noise.
  const isRepeated = a.again !== undefined && b.again !== undefined;
  const worst = Math.max(metric === "ms" && isRepeated ? timeGrowth : growth, isRepeated ? timeGrowth : growth);
  const regressed = flags.failOver !== undefined && worst > flags.failOver;
  const linesOf = ({ runs }: Measured) => runs.map(({ lines }) => lines);
  const found =
    time && isRepeated
      ? lineChanges(linesOf(a), linesOf(b), new SourcePairing(a.program!.sources, b.program!.sources)).map(
          lineChangeText,
        )
      : [];
  const arms = armChanges(before, after, time?.isReal && Math.abs(timeGrowth) > Math.abs(growth) * 2 ? "ms" : metric);
  const changes = stackChanges(before, after, metric);
  process.exitCode = regressed ? EXIT.failed : EXIT.ok;
  if (flags.output !== undefined) {
    writeWhole(flags.output, writeSvg(after, metric, changes));
    note(`wrote ${shellWord(flags.output)}`);
  }
  if (flags.ui) return openUi({ view: "flame", load: async () => ({ profile: after, baseline: before }) });
  if (flags.json) {
    const same = arms.every((arm) => arm.before[metric] === arm.after[metric]) && !time?.isReal && found.length === 0;
    return sayJson({
      same,
      culprit: null,
      regressed,
      by: metric,
      growth,
      time,
      findings: found,
      before: before.root.total,
      after: after.root.total,
      arms,
    });
  }
  const texts = { steps: rounded, ms: duration };
  const rows = arms
    .slice(0, ARMS_LISTED)
    .map((arm) => [
      ...shared
        .toReversed()
        .flatMap((each) => [
          texts[each](arm.before[each]),
          texts[each](arm.after[each]),
          signed(arm.after[each] - arm.before[each], texts[each]),
        ]),
      arm.name,
    ]);
  const headings = shared.toReversed().flatMap((each) => [each === "ms" ? ">time A" : ">steps A", ">B", ">change"]);
  const share = (change: number) => signed(change, (size) => `${(size * 100).toFixed(1)}%`);
  const timeVerdict = time?.isReal ? share(timeGrowth) : "within the noise";
  const inTime = (ms: number) => (time && metric !== "ms" ? `, ${duration(ms)}` : "");
  const change = [
    (metric !== "ms" || !isRepeated) && (share(growth) || (time ? "as many steps" : "no change")),
    time && isRepeated && `time ${timeVerdict}, over ${plural(a.runs.length, "run")} each`,
  ]
    .filter(Boolean)
    .join("; ");
  say(
    `A ${inert(before.name)}: ${costText(was, metric)}${inTime(before.root.total.ms)}`,
    `B ${inert(after.name)}: ${costText(now, metric)}${inTime(after.root.total.ms)} (${change})`,
    "",
    ...table([...headings, "arm"], rows),
    ...(found.length > 0 ? ["", paint("bold", "findings"), ...indented(found)] : []),
  );
  if (hasColour(1)) {
    const { changeFlame } = await import("../../../tui/flame/draw.js");
    say(
      "",
      ...changeFlame(after, metric, changes, process.stdout.columns || 80, FLAME_ROWS),
      paint("dim", "B's stacks: red has grown, and blue has shrunk"),
    );
  }
  if (regressed)
    say("", paint("red", `regression: ${share(worst)} is over ${Math.round(flags.failOver! * 1e4) / 100}%`));
}
