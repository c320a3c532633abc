import type { Patch } from "../core/machine/services.js";
import type { Comparison } from "../tracer/diff/compare.js";
import type { SourceReport } from "../tracer/diff/source/report.js";
import type { EventRow } from "../tracer/events/list.js";
import type { JetRow } from "../tracer/profile/jet-report.js";
import type { LineCost } from "../tracer/profile/line-report.js";
import type { Names } from "../tracer/replay/names.js";
import type { Session } from "../tracer/session/session.js";
import type { CallTree } from "../traces/call-tree.js";
import type { Profile } from "../traces/profile.js";

export const VIEWS = ["debug", "log", "flame", "jets", "diff", "events"] as const;
export type View = (typeof VIEWS)[number];

/** The costs of lines, with the sources that they are in. */
export interface CostedLines {
  costs: LineCost[];
  names: Names;
}

/** What there is to look at. A view whose part is missing says so, or works it out from the session. */
export interface Content {
  session?: Session;
  /** Another runtime's log. */
  log?: CallTree;
  profile?: Profile;
  /** An earlier profile, against which `profile` is coloured. */
  baseline?: Profile;
  jets?: JetRow[];
  lines?: CostedLines;
  events?: EventRow[];
  comparison?: Comparison;
  /** In place of `comparison`, for two runs of Hoon. */
  sourceDiff?: SourceReport;
  /** The sessions of the comparison's two sides, where they are runs of ours. */
  sides?: (Session | undefined)[];
}

/** Long work, as the one doing it sees it. Esc aborts the signal. */
export interface Job {
  signal: AbortSignal;
  progress(text: string): void;
  /** Takes the program's `%slog` lines. */
  print(line: string): void;
  warn(message: string): void;
}

export interface UiOptions {
  view: View;
  load(job: Job): Promise<Content>;
  whatIf(session: Session, patch: Patch, job: Job): Promise<Session>;
  /** Where the program is one event of a host. */
  host?: { list(job: Job): Promise<EventRow[]>; open(event: number, job: Job): Promise<Session> };
  /** Where the program is built from source: tells of each save. */
  watch?(onSave: () => void): void;
  /** Whether the program is a test, which passes by giving `~`. */
  isTest?: boolean;
  breakpoints?: string[];
  /** Narrows the Flame view to a `%bout` span. */
  bout?: string;
  /** Opens the Flame view on the source. */
  lines?: boolean;
  colour: boolean;
}
