import { within } from "../../core/errors.js";
import { rounded } from "../../core/format.js";
import { requireText } from "../../disk/text.js";
import { type ProfiledRun, type ProfileOptions, profileProgram } from "../../tracer/profile/run.js";
import type { CallTree } from "../../traces/call-tree.js";
import { readChrome } from "../../traces/formats/chrome.js";
import { readFolded } from "../../traces/formats/folded.js";
import type { Profile } from "../../traces/profile.js";
import { Trace } from "../../traces/store/trace.js";
import { type Flags, limitsOf } from "../flags.js";
import { note, progress } from "../output.js";
import { scratchPath, watched } from "../process.js";
import { contentOf, type Input, openTrace } from "./open.js";
import { loadRunnable, type Runnable } from "./program.js";

const CHANGES_THE_RUN = ["noJets", "noJet", "strictJets", "noMemo", "scry", "maxSteps"] as const;

export const isUsedAsRecorded = (input: Input, flags: Flags): boolean =>
  input.kind === "trace" && CHANGES_THE_RUN.every((flag) => flags[flag] === undefined);

/** A trace as it is, or a program recorded on the spot. */
export async function traceOf(input: Input, flags: Flags, print?: (line: string) => void): Promise<Trace> {
  if (isUsedAsRecorded(input, flags)) return openTrace(input);
  const { program, settings, replay } = await loadRunnable(input, flags);
  const { record } = await import("../../tracer/record/record.js");
  const path = scratchPath("ntrace");
  await watched(`running ${program.name}`, { ...limitsOf(flags), ...replay }, (options) =>
    record(program, path, settings, { ...options, level: "arm", print }),
  );
  return new Trace(path);
}

export async function logTree({ argument, name, bytes }: Input): Promise<CallTree> {
  const { treeOfLog } = await import("../../tracer/diff/sides.js");
  return treeOfLog(bytes ? name : argument!, bytes, (read) =>
    progress(() => `reading ${name}: ${rounded(read)} bytes`),
  );
}

export function importedProfile(input: Input, flags: Flags): Profile {
  const bytes = contentOf(input, flags);
  return within(input.name, () =>
    (input.kind === "chrome" ? readChrome : readFolded)(input.name, requireText(bytes, input.kind === "chrome")),
  );
}

export function profileOf(
  { program, settings, replay }: Runnable,
  flags: Flags,
  more: ProfileOptions = {},
): Promise<ProfiledRun> {
  const print = replay ? undefined : note;
  return watched("profiling", { ...limitsOf(flags), ...replay }, (options) =>
    profileProgram(program, settings, { ...options, ...replay, print, ...more }),
  );
}
