import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { Handles, Source } from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { refuse } from "../../core/errors.js";
import type { Spot } from "../../core/hints/spot.js";
import { isCell } from "../../core/noun/noun.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import { axisLabel, childrenOf, topOf } from "../../tracer/session/noun-tree.js";
import type { Typed } from "../../tracer/session/scope.js";
import type { Session } from "../../tracer/session/session.js";
import type { Activation } from "../../tracer/session/stack.js";

type ToClient = (position: number) => number;

/** The frames and variables at one stop, in the protocol's terms. */
export class Stopped {
  private readonly handles = new Handles<() => TreeNode[]>();

  constructor(
    private readonly session: Session,
    private readonly running: Activation[],
  ) {}

  /** A file that is not on this machine is served from the trace. */
  private sourceOf(spot: Spot | undefined): Source | undefined {
    const { replay, names } = this.session;
    const file = names.source(spot)?.file;
    const path = file && existsSync(file.name) ? resolve(file.name) : undefined;
    return file && new Source(basename(file.name), path, path ? 0 : replay.program.sources!.indexOf(file) + 1);
  }

  stackTrace(toLine: ToClient, toColumn: ToClient): Dap.StackTraceResponse["body"] {
    const stackFrames = this.running.map(({ name, expression }, id) => {
      const spot = expression?.spot;
      const [line, endLine] = [spot?.line, spot?.endLine].map((each) => (each ? toLine(each) : 0));
      const [column, endColumn] = [spot?.column, spot?.endColumn].map((each) => (each ? toColumn(each) : 0));
      return { id, name, source: this.sourceOf(spot), line: line!, column: column!, endLine, endColumn };
    });
    return { stackFrames, totalFrames: stackFrames.length };
  }

  private subjectOf(frameId = 0): Typed {
    const frame = this.running[frameId] ?? refuse("the run has not stopped yet");
    return frame.expression ? this.session.scopes.subjectOf(frame.expression) : { value: frame.innermost.subject };
  }

  scopes(frameId: number): Dap.ScopesResponse["body"] {
    const subject = this.subjectOf(frameId);
    const scope = (name: string, typed: Typed) => ({
      name,
      expensive: false,
      variablesReference: this.handles.create(() => topOf(typed, () => this.session.scopes)),
    });
    const faces = subject.type === undefined ? [] : [scope("Faces", subject)];
    return { scopes: [...faces, scope("Subject", { value: subject.value })] };
  }

  private reference(node: TreeNode): number {
    return isCell(node.value) ? this.handles.create(() => childrenOf(node, () => this.session.scopes)) : 0;
  }

  variables(reference: number): Dap.VariablesResponse["body"] {
    const variables = (this.handles.get(reference)?.() ?? []).map((node) => ({
      name:
        node.type !== undefined && node.name && !/^[it]$/.test(node.name)
          ? node.name
          : `${axisLabel(node.path)} ${node.name ?? ""}`.trim(),
      value: this.session.scopes.print(node),
      variablesReference: this.reference(node),
    }));
    return { variables };
  }

  evaluate(expression: string, frameId: number | undefined): Dap.EvaluateResponse["body"] {
    const { scopes } = this.session;
    const result = scopes.evaluate(expression, this.subjectOf(frameId));
    return { result: scopes.print(result, 2000), variablesReference: this.reference({ ...result, path: "" }) };
  }
}
