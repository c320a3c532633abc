import { isatty } from "node:tty";
import { InputError } from "../../../core/errors.js";
import { writeWhole } from "../../../disk/files.js";
import type { Metric, Profile } from "../../../traces/profile.js";
import { note, shellWord, write } from "../../output.js";

export const FORMATS = ["speedscope", "folded", "chrome", "pprof", "svg"] as const;
export type Format = (typeof FORMATS)[number];

export interface ExportFlags {
  format?: Format;
  output?: string;
  by?: "time" | "steps";
}

const BY_EXTENSION: Record<string, Format> = {
  svg: "svg",
  folded: "folded",
  json: "speedscope",
  pprof: "pprof",
  gz: "pprof",
};

const WRITERS = {
  speedscope: async () => (await import("../../../traces/formats/speedscope.js")).writeSpeedscope,
  folded: async () => (await import("../../../traces/formats/folded.js")).writeFolded,
  chrome: async () => (await import("../../../traces/formats/chrome.js")).writeChrome,
  pprof: async () => (await import("../../../traces/formats/pprof.js")).writePprof,
  svg: async () => (await import("../../../traces/formats/svg.js")).writeSvg,
};

export async function exportProfile(profile: Profile, { format: named, output, by }: ExportFlags): Promise<void> {
  const format = named ?? BY_EXTENSION[output!.split(".").at(-1)!];
  if (!FORMATS.includes(format!)) throw new InputError(`say what to write with --format: ${FORMATS.join(", ")}`);
  if (format === "pprof" && output === undefined && isatty(1))
    throw new InputError("pprof is binary; name a file with -o");
  // Folded stacks have no unit, so they take the exact one.
  const metric = metricFor(profile, by ?? (format === "folded" ? "steps" : "time"));
  const content = (await WRITERS[format!]())(profile, metric);
  if (output === undefined) return write(content);
  writeWhole(output, content);
  note(`wrote ${shellWord(output)}`);
}

export function metricFor({ metrics }: Profile, by: "time" | "steps" | undefined): Metric {
  const wanted = by === "steps" ? "steps" : "ms";
  return metrics.includes(wanted) ? wanted : metrics[0]!;
}
