import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { InputError, refuse } from "../../core/errors.js";
import { statOf } from "../../disk/desk.js";
import type { Task } from "../../tracer/replay/task.js";
import type { Breakpoint } from "../../tracer/session/breakpoint.js";
import type { Session } from "../../tracer/session/session.js";
import { isSameFile, isUnchanged } from "./files.js";

type Wanted = Pick<Dap.SourceBreakpoint, "condition" | "hitCondition" | "logMessage"> &
  ({ line: number } | { name: string });

interface Entry {
  id: number;
  wanted: Wanted;
  source?: Dap.Source;
  set?: Breakpoint;
}

/** An editor's breakpoints, with lines from 1. It sends all those of one file, or all those on functions, at a time. */
export class EditorBreakpoints {
  private readonly groups = new Map<string, Entry[]>();
  private lastId = 0;

  get entries(): Entry[] {
    return [...this.groups.values()].flat();
  }

  get stops(): Breakpoint[] {
    return this.entries.flatMap(({ set, wanted }) => (set && !wanted.logMessage ? set : []));
  }

  private placeOf(session: Session, { wanted, source }: Entry): string {
    if ("name" in wanted) return wanted.name;
    const { sources = [] } = session.replay.program;
    const served = sources[(source?.sourceReference ?? 0) - 1];
    const file =
      served ??
      sources.find(({ name }) => isSameFile(name, source?.path)) ??
      refuse("this file is no part of the program");
    if (!served && statOf(file.name) && !isUnchanged(file)) refuse("this file has changed since the run was recorded");
    return `${file.path}:${wanted.line}`;
  }

  /** With no session yet, it is not known whether the breakpoint can be hit. */
  verify(session: Session | undefined, entry: Entry): Dap.Breakpoint {
    const { id, wanted } = entry;
    const { hitCondition, condition } = wanted;
    const line = "line" in wanted ? wanted.line : undefined;
    if (session === undefined) return { id, verified: false, line, message: "the program has yet to run" };
    try {
      entry.set = session.breakpoint(
        `${this.placeOf(session, entry)}${hitCondition ? ` hit ${hitCondition}` : ""}${condition ? ` if ${condition}` : ""}`,
      );
      return { id, verified: true, line: entry.set.line?.line ?? line };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { id, verified: false, line, message: error.message };
    }
  }

  replace(session: Session | undefined, source: Dap.Source | undefined, wanted: Wanted[]): Dap.Breakpoint[] {
    const entries = wanted.map((each) => ({ id: ++this.lastId, wanted: each, source }));
    this.groups.set(source ? `${source.sourceReference || source.path}` : "", entries);
    return entries.map((entry) => this.verify(session, entry));
  }

  /** The messages of the log points that lie between two steps, in the order of travel. */
  *logged(session: Session, from: number, to: number): Task<string[]> {
    const lines: { step: number; text: string }[] = [];
    for (const { set, wanted } of this.entries.filter((each) => each.set && each.wanted.logMessage)) {
      const textAt = (step: number) =>
        wanted.logMessage!.replace(/\{([^}]+)\}/g, (_, hoon) => session.valueAt(step, hoon, MESSAGE_ROOM));
      const note = (step: number) =>
        step > Math.max(from, to) || lines.push({ step, text: textAt(step) }) >= MOST_MESSAGES;
      yield* session.hits(set!, Math.min(from, to), note);
    }
    return lines.sort((a, b) => (a.step - b.step) * Math.sign(to - from)).map(({ text }) => text);
  }
}

const MESSAGE_ROOM = 500;
const MOST_MESSAGES = 5000;
