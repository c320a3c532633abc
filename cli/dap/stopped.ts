import { basename, resolve } from "node:path";
import { Handles } from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { refuse } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { isCell } from "../../core/noun/noun.js";
import { CUT } from "../../core/noun/print.js";
import type { SourceFile } from "../../core/program.js";
import { shapeOf } from "../../hoon/shape.js";
import { typeText } from "../../hoon/type-text.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import { nodeLabel, partsOf, topOf } from "../../tracer/session/noun-tree.js";
import type { Typed } from "../../tracer/session/scope.js";
import type { Session } from "../../tracer/session/session.js";
import type { Activation } from "../../tracer/session/stack.js";
import { isUnchanged } from "./files.js";

type ToClient = (position: number) => number;

/** A client that does not page gets this many parts, and one more that holds the rest. */
const PAGE = 100;
const MOST_COUNTED = 10_000_000;

interface Handle {
  node: TreeNode;
  start: number;
  /** A scope lists its faces. */
  isScope?: boolean;
}

/** The frames and variables at one stop, in the protocol's terms. */
export class Stopped {
  private readonly handles = new Handles<Handle>();

  constructor(
    private readonly session: Session,
    private readonly running: Activation[],
    /** The texts that have been served, by their references less 1. A program's own come first. */
    private readonly served: SourceFile[],
    /** What the function that was just left gave. */
    private readonly given?: TreeNode,
  ) {}

  /** A file that is not on this machine, or is no longer what ran, is served from the trace. */
  private sourceOf(file: SourceFile, isOwn: boolean): Dap.Source {
    const name = basename(file.name);
    if (isOwn && isUnchanged(file)) return { name, path: resolve(file.name) };
    if (!this.served.includes(file)) this.served.push(file);
    return {
      name,
      sourceReference: this.served.indexOf(file) + 1,
      origin: isOwn ? "as it was recorded" : "the kernel",
    };
  }

  stackTrace(
    { startFrame = 0, levels }: Dap.StackTraceArguments,
    toLine: ToClient,
    toColumn: ToClient,
  ): Dap.StackTraceResponse["body"] {
    const stackFrames = this.running
      .slice(startFrame, levels ? startFrame + levels : undefined)
      .map((frame, index): Dap.StackFrame => {
        const { expression, written, times, isTailCaller } = frame;
        const id = startFrame + index;
        const name = `${frame.name}${times > 1 ? ` x ${grouped(times)}` : ""}`;
        const presentationHint = isTailCaller && !frame.isOwn ? "subtle" : "normal";
        const source = this.session.names.source(expression?.spot);
        if (!source)
          return {
            id,
            name,
            presentationHint,
            source: written && this.sourceOf(written.source.file, false),
            line: written ? toLine(written.line) : 0,
            column: written ? toColumn(1) : 0,
          };
        const { spot } = expression!;
        // Hoon counts columns in bytes, and the protocol in UTF-16.
        const [column, endColumn] = [source.covered(spot, spot.line)?.[0], source.covered(spot, spot.endLine)?.[1]].map(
          (offset = 0) => toColumn(offset + 1),
        );
        return {
          id,
          name,
          presentationHint,
          source: this.sourceOf(source.file, true),
          line: toLine(spot.line),
          column: column!,
          endLine: toLine(spot.endLine),
          endColumn,
        };
      });
    return { stackFrames, totalFrames: this.running.length };
  }

  private subjectOf(frameId = 0): Typed {
    return this.session.frames.subjectOf(this.running[frameId] ?? refuse("the run has not stopped yet"));
  }

  scopes(frameId: number): Dap.ScopesResponse["body"] {
    const { type, value } = this.subjectOf(frameId);
    const scope = (name: string, node: TreeNode, isScope = true) => ({
      name,
      expensive: false,
      variablesReference: this.handles.create({ node, start: 0, isScope }),
    });
    const faces = type === undefined ? [] : [scope("Faces", { type, value, path: "" })];
    const given =
      this.given && frameId === 0
        ? [
            {
              name: "Returned",
              expensive: false,
              variablesReference: this.handles.create({ node: this.given, start: -1 }),
            },
          ]
        : [];
    return { scopes: [...faces, ...given, scope("Subject", { value, path: "" })] };
  }

  private described(node: TreeNode, limit: number) {
    const { scopes } = this.session;
    const { type, value } = node;
    const shape = type === undefined ? undefined : shapeOf(scopes.types, { type, value });
    let count = 0;
    if (shape?.kind === "list" || shape?.kind === "tree")
      for (const _ of shape.parts()) if (++count === MOST_COUNTED) break;
    return {
      value: scopes.print(node, limit),
      type: type === undefined ? undefined : typeText(scopes.types, type, 80),
      variablesReference: isCell(value) ? this.handles.create({ node, start: 0 }) : 0,
      indexedVariables: count > PAGE ? count : undefined,
    };
  }

  variables({ variablesReference, start, count, filter }: Dap.VariablesArguments): Dap.VariablesResponse["body"] {
    const {
      node,
      isScope,
      start: first,
    } = this.handles.get(variablesReference) ?? refuse("that value is of an earlier stop");
    const scopes = () => this.session.scopes;
    const isPaged = Boolean(count);
    const parts =
      first < 0
        ? [node]
        : isScope
          ? topOf(node, scopes)
          : partsOf(node, scopes, first + (start ?? 0), count || PAGE + 1);
    if (filter === "named" && parts[0]?.isItem && parts.length > PAGE) return { variables: [] };
    const hasMore = !isPaged && !isScope && parts.length > PAGE;
    const variables: Dap.Variable[] = (hasMore ? parts.slice(0, PAGE) : parts).map((part, index) => ({
      name: nodeLabel(part).replace(/(=|: | )$/, "") || String(index),
      ...this.described(part, 200),
    }));
    if (hasMore)
      variables.push({
        name: "more",
        value: CUT,
        variablesReference: this.handles.create({ node, start: first + PAGE }),
      });
    return { variables };
  }

  evaluate(expression: string, frameId: number | undefined): Dap.EvaluateResponse["body"] {
    const { value, ...rest } = this.described(
      { ...this.session.scopes.evaluate(expression, this.subjectOf(frameId)), path: "" },
      2000,
    );
    return { result: value, ...rest };
  }
}
