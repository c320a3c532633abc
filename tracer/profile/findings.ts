import { inert, percent, plural, rounded } from "../../core/format.js";
import { MissReason } from "../../core/machine/hooks.js";
import { byCost, type Cost, type FrameStats, type Profile, type ProfileFrame } from "../../traces/profile.js";
import { labelName } from "../replay/names.js";
import type { JetRow } from "./jet-report.js";
import { callerOf, type LineCost } from "./line-report.js";
import type { ProfiledRun } from "./run.js";

const NOTABLE_SHARE = 0.05;
const DOMINANT_SHARE = 0.4;
const LOOKUPS_TO_JUDGE = 1000;
const MOST_MISSES_NAMED = 3;

/** Each walks or copies the whole of a list or an atom. */
const LINEAR_JETS = /^\+(weld|welp|snag|lent|cat|flop|slag|scag|snip|rear|snap|into|oust|find|zing|rap)$/;
const FEWEST_TURNS = 50;
const LEAST_QUADRATIC_WORK = 50_000;

export const linePlace = ({ file, line, arm }: LineCost): string => `${inert(file)}:${line}${arm ? `, in ${arm}` : ""}`;

/** Who calls a frame where it costs the most. */
function calledFrom(profile: Profile, frame: ProfileFrame | undefined, lines: LineCost[]): string {
  const msIn = ({ jets }: LineCost) => jets.reduce((sum, { jet, ms }) => sum + (jet === frame?.name ? ms : 0), 0);
  const [line] = lines.filter(msIn).sort((a, b) => msIn(b) - msIn(a));
  if (line && frame?.kind === "jet") return `, most of all from ${linePlace(line)}`;
  const [node] = profile.nodes.filter((each) => each.frame === frame).sort((a, b) => byCost(a.total, b.total));
  if (node === undefined) return "";
  const { caller, called } = callerOf(node);
  const parts = [called.calledAt, caller.parent && caller.frame.name].filter(Boolean);
  return parts.length > 0 ? `, from ${parts.join(", in ")}` : "";
}

function quadratics(lines: LineCost[], whole: Cost): string[] {
  return lines.flatMap((line) =>
    line.jets.flatMap(({ name, jet, hits, ms, work, grew, shrank }) => {
      const [most, least] = [Math.max(grew, shrank), Math.min(grew, shrank)];
      if (!LINEAR_JETS.test(jet) || most < FEWEST_TURNS || least > most / 10 || work < LEAST_QUADRATIC_WORK) return [];
      const what = jet === "+cat" ? "an atom" : "a list";
      const way = grew < shrank ? "shrinks" : "grows";
      return `${linePlace(line)}: quadratic: ${name} goes through ${what} that ${way} on each turn, ${rounded(hits)} times (${percent(ms, whole.ms)} of the time)`;
    }),
  );
}

function misses(profile: Profile, stats: FrameStats[], jets: JetRow[]): string[] {
  const { steps } = profile.root.total;
  return jets
    .flatMap(({ name, misses, missedSteps, reason, elsewhere }) => {
      const own = stats.find(({ frame }) => frame.kind === "miss" && frame.name === labelName(name));
      // Many labels only give a core a name. One with no jet is to blame only if the steps are its own.
      const blamed = reason === MissReason.NoSuchJet ? (own?.self.steps ?? 0) : missedSteps;
      if (misses === 0 || blamed < steps * NOTABLE_SHARE) return [];
      const times = misses === 1 ? "once" : `${rounded(misses)} times`;
      return `${labelName(name)} ran ${times} without its jet: ${percent(missedSteps, steps)} of all steps (${reason})${calledFrom(profile, own?.frame, [])}; ${elsewhere}`;
    })
    .slice(0, MOST_MISSES_NAMED);
}

function dominant(profile: Profile, stats: FrameStats[], lines: LineCost[]): string[] {
  const { steps, ms } = profile.root.total;
  return stats.flatMap(({ frame, self, calls }) => {
    const [part, whole, unit] =
      frame.kind === "jet" || steps === 0 ? [self.ms, ms, "the time"] : [self.steps, steps, "all steps"];
    if (part < whole * DOMINANT_SHARE || part === 0 || frame.kind === "miss" || frame === profile.root.frame) return [];
    const count = calls > 0 ? `, in ${plural(calls, "call")}` : "";
    return `${frame.kind === "jet" ? "the jet of " : ""}${frame.name} takes ${percent(part, whole)} of ${unit} by itself${count}${calledFrom(profile, frame, lines)}`;
  });
}

/** Plain statements of what the figures show, the most useful first. */
export function findings(
  profile: Profile,
  { jets = [], memos = [], lines = [], repeats = [] }: Partial<Omit<ProfiledRun, "profile">> = {},
): string[] {
  const stats = profile.stats();
  const whole = profile.root.total;
  return [
    ...quadratics(lines, whole),
    ...repeats.map(
      ({ frame, looked, repeated, steps }) =>
        `${frame.name} had an earlier call's subject in ${repeated} of its first ${looked} calls${calledFrom(profile, frame, [])}; it takes ${percent(steps, whole.steps)} of all steps, and ~+ would save the repeats`,
    ),
    ...misses(profile, stats, jets),
    ...dominant(profile, stats, lines),
    ...memos
      .filter(({ hits, lookups }) => lookups >= LOOKUPS_TO_JUDGE && hits <= lookups * NOTABLE_SHARE)
      .map(
        ({ name, hits, lookups }) =>
          `the %memo in ${name} hit ${percent(hits, lookups)} of ${rounded(lookups)} lookups, each of which mugs the subject`,
      ),
  ];
}
