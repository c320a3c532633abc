import { InputError } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { frameFromMarked, type Metric, markedName, Profile, type ProfileNode, spansInOrder } from "../profile.js";

/** Chrome trace events, for Perfetto. With steps as the metric, a step is drawn as a microsecond. */
export function writeChrome(profile: Profile, metric: Metric): string {
  // Eighths add up exactly in a double, so rounding cannot make a span stick out of its parent.
  const microseconds = (value: number) => Math.round(value * (metric === "ms" ? 8000 : 8)) / 8;
  const events = spansInOrder(profile, metric)
    .sort((a, b) => a.start - b.start || a.node.depth - b.node.depth)
    .map(({ node: { frame }, start, end }) => ({
      name: markedName(frame),
      cat: frame.kind,
      ph: "X",
      ts: microseconds(start),
      dur: microseconds(end) - microseconds(start),
      pid: 1,
      tid: 1,
      args: frame.file === undefined ? undefined : { file: frame.file, line: frame.line },
    }))
    .filter(({ dur }) => dur > 0);
  const title = { name: "process_name", ph: "M", pid: 1, tid: 1, args: { name: profile.name } };
  return `{"displayTimeUnit":"ms","traceEvents":[\n${[title, ...events].map((event) => JSON.stringify(event)).join(",\n")}\n]}\n`;
}

export const looksLikeChrome = (start: string): boolean => /"ph"\s*:\s*"\w"|"traceEvents"/.test(start);

interface TraceEvent {
  name?: unknown;
  ph?: unknown;
  ts?: unknown;
  dur?: unknown;
  tid?: unknown;
}

interface Interval {
  name: string;
  start: number;
  end: number;
}

/** Vere does not escape names, so a line that is not JSON is read by its keys. */
function eventOnLine(line: string): TraceEvent | undefined {
  const object = line.slice(line.indexOf("{"), line.lastIndexOf("}") + 1);
  try {
    return JSON.parse(object) as TraceEvent;
  } catch {
    const field = (key: string) => new RegExp(`"${key}"\\s*:\\s*"?([\\w.+-]+)`).exec(object)?.[1];
    const name = /"name"\s*:\s*"(.*?)"\s*(?:,\s*"(?:ph|cat|ts|dur|pid|tid|id|args)"\s*:|\}$)/.exec(object)?.[1];
    return name === undefined
      ? undefined
      : { name, ph: field("ph"), ts: field("ts"), dur: field("dur"), tid: field("tid") };
  }
}

function eventsIn(text: string): TraceEvent[] {
  try {
    const whole = JSON.parse(text) as TraceEvent[] | { traceEvents?: TraceEvent[] };
    const events = Array.isArray(whole) ? whole : whole.traceEvents;
    if (Array.isArray(events)) return events;
  } catch {
    // Vere and NockVM never close the array.
  }
  const isIndented = /\{\s*\n/.test(text);
  const lines = isIndented ? text.replaceAll("\n", " ").split(/(?<=\})\s*,\s*(?=\{)/) : text.split("\n");
  return lines.flatMap((line) => (line.includes("{") ? (eventOnLine(line) ?? []) : []));
}

function intervalsIn(events: TraceEvent[]): Interval[] {
  const intervals: Interval[] = [];
  const begun = new Map<string, Interval[]>();
  let latest = 0;
  for (const event of events) {
    const scalar = (value: unknown) => (typeof value === "object" ? "" : String(value ?? ""));
    const [name, phase, start] = [
      inert(scalar(event?.name)),
      scalar(event?.ph),
      Number(scalar(event?.ts) || Number.NaN),
    ];
    const length = Number(scalar(event?.dur));
    if (!Number.isFinite(start + length) || length < 0) continue;
    latest = Math.max(latest, start + length);
    const track = `${scalar(event.tid)} ${phase === "b" || phase === "e" ? name : ""}`;
    const open = begun.get(track) ?? begun.set(track, []).get(track)!;
    if (phase === "X") intervals.push({ name, start, end: start + length });
    else if (phase === "B" || phase === "b") open.push({ name, start, end: start });
    else if ((phase === "E" || phase === "e") && open.length > 0) intervals.push({ ...open.pop()!, end: start });
  }
  return [
    ...intervals,
    ...[...begun.values()]
      .flat()
      .reverse()
      .map((interval) => ({ ...interval, end: latest })),
  ];
}

/** Reads the traces of Vere's `-j` and of NockVM. A call is written as it ends, so nesting is rebuilt from the times. */
export function readChrome(name: string, text: string): Profile {
  const profile = Object.assign(new Profile(name), { metrics: ["ms" as const] });
  const written = intervalsIn(eventsIn(text));
  if (written.length === 0) throw new InputError("1:1: this trace holds no timed events");
  // Of two with the same times, the outer is written last by a runtime, and first by us.
  const inOrder = text.includes('"displayTimeUnit"') ? written : written.reverse();
  const intervals = inOrder.sort((a, b) => a.start - b.start || b.end - a.end);
  const open: { node: ProfileNode; end: number }[] = [];
  let now = intervals[0]!.start;
  const advance = (to: number) => {
    const node = open.at(-1)?.node;
    if (node && to > now) {
      node.self.ms += (to - now) / 1000;
      profile.samples.push({ node, ms: (to - now) / 1000, steps: 0, hits: 0 });
    }
    now = Math.max(now, to);
  };
  const closeUpTo = (time: number) => {
    for (; open.length > 0 && open.at(-1)!.end <= time + 1e-4; open.pop()) advance(open.at(-1)!.end);
  };
  for (const { name: label, start, end } of intervals) {
    closeUpTo(start);
    advance(start);
    const parent = open.at(-1);
    const node =
      !parent && label === profile.root.frame.name
        ? profile.root
        : profile.child(parent?.node ?? profile.root, frameFromMarked(profile, label));
    node.calls++;
    open.push({ node, end: Math.min(end, parent?.end ?? end) });
  }
  closeUpTo(Number.POSITIVE_INFINITY);
  return profile.finish();
}
