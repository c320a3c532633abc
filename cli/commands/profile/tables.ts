import { basename } from "node:path";
import { duration, inert, percent, plural, rounded } from "../../../core/format.js";
import type { Allocated, LineCost } from "../../../tracer/profile/line-report.js";
import type { MemoRow, ProfiledRun } from "../../../tracer/profile/run.js";
import { type Cost, type FrameKind, isSpan, type Metric, markedName, type Profile } from "../../../traces/profile.js";
import { paint, table } from "../../output.js";

function describe(profile: Profile, metric: Metric) {
  const stats = profile.stats().sort((a, b) => b.self[metric] - a.self[metric] || b.self.steps - a.self.steps);
  const arms = stats.filter(
    ({ frame, total }) => !isSpan(frame) && (frame !== profile.root.frame || total[metric] > 0 || stats.length === 1),
  );
  return {
    arms,
    spans: stats.filter(({ frame }) => isSpan(frame)).sort((a, b) => b.total[metric] - a.total[metric]),
  };
}

export function profileJson(profile: Profile, metric: Metric) {
  const { arms, spans } = describe(profile, metric);
  const spansOf = (kind: FrameKind) =>
    spans
      .filter(({ frame }) => frame.kind === kind)
      .map(({ frame, calls, total }) => ({ label: frame.name, count: calls, ...total }));
  return {
    arms: arms.map(({ frame, calls, self, total }) => ({
      ...frame,
      calls,
      selfSteps: self.steps,
      totalSteps: total.steps,
      selfMs: self.ms,
      totalMs: total.ms,
    })),
    bouts: spansOf("bout"),
    spins: spansOf("spin"),
    ...profile.root.total,
  };
}

export function armTables(profile: Profile, metric: Metric, top: number): string[] {
  const { arms, spans: allSpans } = describe(profile, metric);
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
  const spans = allSpans
    .slice(0, top)
    .map(({ frame, calls, total }) => [
      frame.kind === "spin" ? markedName(frame) : frame.name || "(no label)",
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
            [
              allSpans.some(({ frame }) => frame.kind === "spin") ? "span" : "%bout span",
              ">count",
              ...profile.metrics.map((each) => (each === "ms" ? ">time" : ">steps")),
            ],
            spans,
          ),
        ]
      : []),
  ];
}

export function memoTable(memos: MemoRow[]): string[] {
  const rows = memos.map(({ name, hits, lookups }) => [name, rounded(lookups), percent(hits, lookups)]);
  return rows.length > 0 ? ["", ...table(["%memo in", ">lookups", ">hits"], rows)] : [];
}

const TEXT_ROOM = 40;
const lineCells = ({ file, line, text }: LineCost): string[] => [
  inert(`${basename(file)}:${line}`),
  inert(text.slice(0, TEXT_ROOM)),
];

export function lineTable(lines: LineCost[], whole: Cost): string[] {
  if (lines.length === 0) return ["", "The program has no %spot hints, and so no lines."];
  const rows = lines.map((line) => {
    const [jet] = line.jets;
    const [place, text] = lineCells(line) as [string, string];
    const inJet = jet && jet.ms > line.ms / 2 ? `  (${percent(jet.ms, line.ms)} in ${jet.jet})` : "";
    return [duration(line.ms), percent(line.ms, whole.ms), rounded(line.steps), place, text + inJet];
  });
  return ["", ...table([">time", ">", ">steps", "line", ""], rows)];
}

export const lineJson = ({ file, line, text, arm, steps, ms, jets }: LineCost) => ({
  file,
  line,
  text,
  arm,
  steps,
  ms,
  jets: jets.map(({ name, jet, hits, ms }) => ({ name, jet, timedHits: hits, ms })),
});

const byBytes = (lines: LineCost[]): LineCost[] => lines.filter(({ bytes }) => bytes).sort((a, b) => b.bytes - a.bytes);

function allocatedInAll({ allocations }: ProfiledRun): Allocated {
  const sum = (field: keyof Allocated) => allocations.reduce((total, each) => total + each[field], 0);
  return { cells: sum("cells"), bytes: sum("bytes") };
}

export const memoryJson = (run: ProfiledRun) => ({
  memory: {
    ...allocatedInAll(run),
    arms: run.allocations.map(({ frame, cells, bytes }) => ({ ...frame, cells, bytes })),
    lines: byBytes(run.lines).map(({ file, line, text, cells, bytes }) => ({ file, line, text, cells, bytes })),
  },
});

export function memoryTables(run: ProfiledRun, top: number): string[] {
  const whole = allocatedInAll(run);
  const figures = ({ cells, bytes }: Allocated) => [rounded(bytes), percent(bytes, whole.bytes), rounded(cells)];
  const headings = [">bytes", ">", ">cells"];
  const arms = run.allocations.filter(({ bytes }) => bytes).slice(0, top);
  const lines = byBytes(run.lines).slice(0, top);
  return [
    `${paint("bold", inert(run.profile.name))} makes ${plural(whole.cells, "cell")}; ${plural(whole.bytes, "byte")} with its large atoms`,
    "",
    ...table(
      [...headings, "arm"],
      arms.map((arm) => [...figures(arm), markedName(arm.frame)]),
    ),
    ...(lines.length > 0
      ? [
          "",
          ...table(
            [...headings, "line", ""],
            lines.map((line) => [...figures(line), ...lineCells(line)]),
          ),
        ]
      : []),
  ];
}
