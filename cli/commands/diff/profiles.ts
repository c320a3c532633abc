import { InputError } from "../../../core/errors.js";
import { duration, inert, rounded } from "../../../core/format.js";
import { writeWhole } from "../../../disk/files.js";
import { armChanges, stackChanges } from "../../../tracer/diff/profiles.js";
import { endingText } from "../../../tracer/record/ending.js";
import { writeSvg } from "../../../traces/formats/svg.js";
import { costText } from "../../../traces/icicle.js";
import type { Metric, Profile } from "../../../traces/profile.js";
import { isProfile } from "../../input/open.js";
import { loadRunnable } from "../../input/program.js";
import { importedProfile, profileOf } from "../../input/recorded.js";
import { EXIT, hasColour, note, paint, say, sayJson, shellWord, table, warn } from "../../output.js";
import { openUi } from "../debug.js";
import type { DiffFlags, DiffSide } from "./flags.js";

const ARMS_LISTED = 15;
const FLAME_ROWS = 10;

async function load({ input, flags }: DiffSide): Promise<Profile> {
  if (input.kind === "log") throw new InputError(`${input.name} is a log, which holds no costs to compare`);
  if (isProfile(input)) return importedProfile(input, flags);
  const { profile, summary } = await profileOf(await loadRunnable(input, flags), flags);
  if (summary.outcome !== "ok") warn(`${input.name}: ${endingText(summary)}`);
  return profile;
}

const signed = (change: number, text: (size: number) => string): string =>
  change === 0 ? "" : `${change < 0 ? "-" : "+"}${text(Math.abs(change))}`;

/** `diff --profile`. Steps are the default measure, since they are the same on every run. */
export async function diffProfiles(sides: [DiffSide, DiffSide], flags: DiffFlags): Promise<void> {
  const [before, after] = [await load(sides[0]), await load(sides[1])];
  const shared = before.metrics.filter((each) => after.metrics.includes(each));
  const metric: Metric | undefined = flags.by
    ? shared.find((each) => each === (flags.by === "time" ? "ms" : "steps"))
    : shared.at(-1);
  if (metric === undefined)
    throw new InputError(`the two profiles do not both measure ${flags.by ?? "the same thing"}`);
  const [was, now] = [before.root.total[metric], after.root.total[metric]];
  const growth = was === now ? 0 : (now - was) / was;
  const regressed = flags.failOver !== undefined && growth > flags.failOver;
  const arms = armChanges(before, after, metric);
  const changes = stackChanges(before, after, metric);
  process.exitCode = regressed ? EXIT.failed : EXIT.ok;
  if (flags.output !== undefined) {
    writeWhole(flags.output, writeSvg(after, metric, changes));
    note(`wrote ${shellWord(flags.output)}`);
  }
  if (flags.ui) return openUi({ view: "flame", load: async () => ({ profile: after, baseline: before }) });
  if (flags.json) {
    const same = arms.every((arm) => arm.before[metric] === arm.after[metric]);
    return sayJson({
      same,
      culprit: null,
      regressed,
      by: metric,
      growth,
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
  const change = signed(growth, (size) => `${(size * 100).toFixed(1)}%`) || "no change";
  say(
    `A ${inert(before.name)}: ${costText(was, metric)}`,
    `B ${inert(after.name)}: ${costText(now, metric)} (${change})`,
    "",
    ...table([...headings, "arm"], rows),
  );
  if (hasColour(1)) {
    const { changeFlame } = await import("../../../tui/flame/draw.js");
    say(
      "",
      ...changeFlame(after, metric, changes, process.stdout.columns || 80, FLAME_ROWS),
      paint("dim", "B's stacks: red has grown, and blue has shrunk"),
    );
  }
  if (regressed) say("", paint("red", `regression: ${change} is over ${Math.round(flags.failOver! * 1e4) / 100}%`));
}
