import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { Breakpoint } from "../../tracer/session/breakpoints.js";
import type { Session } from "../../tracer/session/session.js";

/** An editor's breakpoints. It sends all those of one file, or all those on functions, at a time. */
export class EditorBreakpoints {
  private readonly groups = new Map<string, Breakpoint[]>();

  get all(): Breakpoint[] {
    return [...this.groups.values()].flat();
  }

  replace(session: Session, group: string, wanted: (Dap.FunctionBreakpoint & { line?: number })[]) {
    const kept: Breakpoint[] = [];
    this.groups.set(group, kept);
    const breakpoints = wanted.map(({ name, line, hitCondition, condition }) => {
      try {
        kept.push(
          session.breakpoint(
            `${name}${hitCondition ? ` hit ${hitCondition}` : ""}${condition ? ` if ${condition}` : ""}`,
          ),
        );
        return { verified: true, line };
      } catch (error) {
        return { verified: false, line, message: (error as Error).message };
      }
    });
    return { breakpoints };
  }
}
