import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import {
  DebugSession,
  Handles,
  InitializedEvent,
  OutputEvent,
  Source,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { InputError } from "../../core/errors.js";
import type { Spot } from "../../core/hints/spot.js";
import type { State } from "../../core/machine/machine.js";
import { isCell } from "../../core/noun/noun.js";
import { endingText } from "../../tracer/record/ending.js";
import { inTurns, type Task } from "../../tracer/replay/task.js";
import type { Breakpoint } from "../../tracer/session/breakpoints.js";
import { axisLabel, childrenOf, type TreeNode, topOf } from "../../tracer/session/noun-tree.js";
import type { Direction } from "../../tracer/session/scan.js";
import type { Typed } from "../../tracer/session/scope.js";
import { type Move, Session, type Stop } from "../../tracer/session/session.js";
import { type Activation, activations } from "../../tracer/session/stack.js";
import type { Flags } from "../flags.js";
import { openInput } from "../input/open.js";
import { traceOf } from "../input/recorded.js";
import { interrupt } from "../process.js";

/** The fields of a launch configuration: the program, and the command line's flags in camel case. */
type Launch = Dap.LaunchRequestArguments &
  Flags & { program?: string; args?: string[]; cwd?: string; stopOnEntry?: boolean };

const THREAD = 1;

/** Serves one session to an editor. The run is recorded first, so every move is a move in its trace. */
export class Adapter extends DebugSession {
  private onLaunch: (session: Promise<Session>) => void = () => {};
  /** An editor sends breakpoints while the launch is still under way. */
  private readonly launched = new Promise<Session>((resolve) => {
    this.onLaunch = resolve;
  });
  private session: Session | undefined;
  private state: State | undefined;
  private running: Activation[] = [];
  private stopsOnEntry = false;
  private isPaused = false;
  private readonly breakpoints = new Map<string, Breakpoint[]>();
  private readonly variables = new Handles<() => TreeNode[]>();

  constructor() {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  /** Answers a request, with an error of ours as the editor's message. */
  private async answer<Response extends Dap.Response>(
    response: Response,
    work: (session: Session) => Response["body"] | Promise<Response["body"]>,
  ): Promise<void> {
    try {
      response.body = await work(await this.launched);
      this.sendResponse(response);
    } catch (error) {
      this.sendResponse({ ...response, success: false, message: (error as Error).message });
    }
  }

  private say(text: string, category = "console"): void {
    this.sendEvent(new OutputEvent(`${text}\n`, category));
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    response.body = {
      supportsConfigurationDoneRequest: true,
      supportsStepBack: true,
      supportsConditionalBreakpoints: true,
      supportsHitConditionalBreakpoints: true,
      supportsFunctionBreakpoints: true,
      supportsEvaluateForHovers: true,
      supportsSteppingGranularity: true,
    };
    this.sendResponse(response);
    this.sendEvent(new InitializedEvent());
  }

  private async open({ program, args, cwd, stopOnEntry, ...flags }: Launch): Promise<Session> {
    if (cwd) process.chdir(cwd);
    const all = { ...flags, arg: args ?? flags.arg };
    const session = new Session(
      await traceOf(openInput(program, all, ["program", "trace"]), all, (line) => this.say(line, "stdout")),
    );
    interrupt.flag[0] = 0;
    this.stopsOnEntry = stopOnEntry === true;
    this.session = session;
    this.state = session.replay.stateAt(0);
    return session;
  }

  protected override launchRequest(response: Dap.LaunchResponse, launch: Launch): void {
    this.onLaunch(this.open(launch));
    void this.answer(response, () => undefined);
  }

  protected override configurationDoneRequest(response: Dap.ConfigurationDoneResponse): void {
    this.sendResponse(response);
    const start = (session: Session) =>
      this.stopsOnEntry ? this.moving(session, "into", 1) : this.continuing(session, 1, -1);
    this.launched.then((session) => this.travel(start(session), this.stopsOnEntry ? "entry" : "step")).catch(() => {});
  }

  private *moving(
    session: Session,
    move: Move,
    direction: Direction,
    granularity?: Dap.SteppingGranularity,
  ): Task<Stop> {
    const size =
      granularity === "instruction" || !session.hasSource
        ? "nock"
        : granularity === "statement"
          ? "expression"
          : "line";
    return { step: yield* session.move(this.state!, move, direction, size) };
  }

  private continuing(session: Session, direction: Direction, from = this.state!.steps): Task<Stop> {
    return session.continueFrom(from, direction, [...this.breakpoints.values()].flat());
  }

  private async travel(task: Task<Stop>, reason: string): Promise<void> {
    const { replay, summary, names } = this.session!;
    const wasAtEnd = this.state!.steps === replay.end;
    this.isPaused = false;
    const stop = await inTurns(task, () => !this.isPaused).catch(
      (error: Error) => void this.say(error.message, "stderr"),
    );
    this.state = stop ? replay.stateAt(stop.step) : this.state!;
    this.running = activations(this.state, names, undefined, !stop?.breakpoint || stop.breakpoint.line !== undefined);
    this.variables.reset();
    if (stop?.step !== replay.end)
      return this.sendEvent(new StoppedEvent(stop ? (stop.breakpoint ? "breakpoint" : reason) : "pause", THREAD));
    // The end of a run is a place to step back from. Only going on from there ends the session.
    if (wasAtEnd) return this.sendEvent(new TerminatedEvent());
    const { product } = this.state;
    this.say(
      product === undefined
        ? endingText(summary)
        : this.session!.scopes.print({ value: product, type: replay.program.hoon?.productType }, 2000),
    );
    this.sendEvent(new StoppedEvent(summary.crash ? "exception" : "end", THREAD, endingText(summary)));
  }

  private move(response: Dap.Response, task: (session: Session) => Task<Stop>): void {
    void this.answer(response, () => undefined).then(() => this.session && this.travel(task(this.session), "step"));
  }

  protected override nextRequest(response: Dap.NextResponse, { granularity }: Dap.NextArguments): void {
    this.move(response, (session) => this.moving(session, "over", 1, granularity));
  }

  protected override stepInRequest(response: Dap.StepInResponse, { granularity }: Dap.StepInArguments): void {
    this.move(response, (session) => this.moving(session, "into", 1, granularity));
  }

  protected override stepOutRequest(response: Dap.StepOutResponse, { granularity }: Dap.StepOutArguments): void {
    this.move(response, (session) => this.moving(session, "out", 1, granularity));
  }

  protected override stepBackRequest(response: Dap.StepBackResponse, { granularity }: Dap.StepBackArguments): void {
    this.move(response, (session) => this.moving(session, "over", -1, granularity));
  }

  protected override continueRequest(response: Dap.ContinueResponse): void {
    this.move(response, (session) => this.continuing(session, 1));
  }

  protected override reverseContinueRequest(response: Dap.ReverseContinueResponse): void {
    this.move(response, (session) => this.continuing(session, -1));
  }

  protected override pauseRequest(response: Dap.PauseResponse): void {
    this.isPaused = true;
    if (this.session === undefined) interrupt.flag[0] = 1;
    this.sendResponse(response);
  }

  private setBreakpoints(session: Session, group: string, wanted: (Dap.FunctionBreakpoint & { line?: number })[]) {
    const kept: Breakpoint[] = [];
    this.breakpoints.set(group, kept);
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

  protected override setBreakPointsRequest(
    response: Dap.SetBreakpointsResponse,
    { source, breakpoints = [] }: Dap.SetBreakpointsArguments,
  ): void {
    void this.answer(response, (session) => {
      const { sources = [] } = session.replay.program;
      const file =
        sources[(source.sourceReference ?? 0) - 1] ?? sources.find(({ name }) => resolve(name) === source.path);
      const path = file?.path ?? `.${source.path}`;
      return this.setBreakpoints(
        session,
        path,
        breakpoints.map((each) => ({ ...each, name: `${path}:${this.convertClientLineToDebugger(each.line)}` })),
      );
    });
  }

  protected override setFunctionBreakPointsRequest(
    response: Dap.SetFunctionBreakpointsResponse,
    { breakpoints }: Dap.SetFunctionBreakpointsArguments,
  ): void {
    void this.answer(response, (session) => this.setBreakpoints(session, "", breakpoints));
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    this.sendResponse({ ...response, body: { threads: [{ id: THREAD, name: "nock" }] } });
  }

  /** A file that is not on this machine is served from the trace. */
  private sourceOf({ replay, names }: Session, spot: Spot | undefined): Source | undefined {
    const file = names.source(spot)?.file;
    const path = file && existsSync(file.name) ? resolve(file.name) : undefined;
    return file && new Source(basename(file.name), path, path ? 0 : replay.program.sources!.indexOf(file) + 1);
  }

  protected override sourceRequest(response: Dap.SourceResponse, { sourceReference }: Dap.SourceArguments): void {
    void this.answer(response, ({ replay }) => ({
      content: replay.program.sources?.[sourceReference - 1]?.text ?? "",
    }));
  }

  protected override stackTraceRequest(response: Dap.StackTraceResponse): void {
    void this.answer(response, (session) => {
      const stackFrames = this.running.map(({ name, expression }, id) => {
        const spot = expression?.spot;
        const [line, endLine] = [spot?.line, spot?.endLine].map((each) =>
          each ? this.convertDebuggerLineToClient(each) : 0,
        );
        const [column, endColumn] = [spot?.column, spot?.endColumn].map((each) =>
          each ? this.convertDebuggerColumnToClient(each) : 0,
        );
        return { id, name, source: this.sourceOf(session, spot), line: line!, column: column!, endLine, endColumn };
      });
      return { stackFrames, totalFrames: stackFrames.length };
    });
  }

  private subjectOf(session: Session, frameId = 0): Typed {
    const frame = this.running[frameId];
    if (frame === undefined) throw new InputError("the run has not stopped yet");
    return frame.expression ? session.scopes.subjectOf(frame.expression) : { value: frame.innermost.subject };
  }

  protected override scopesRequest(response: Dap.ScopesResponse, { frameId }: Dap.ScopesArguments): void {
    void this.answer(response, (session) => {
      const subject = this.subjectOf(session, frameId);
      const scope = (name: string, typed: Typed) => ({
        name,
        expensive: false,
        variablesReference: this.variables.create(() => topOf(typed, () => session.scopes)),
      });
      return {
        scopes: [
          ...(subject.type === undefined ? [] : [scope("Faces", subject)]),
          scope("Subject", { value: subject.value }),
        ],
      };
    });
  }

  private reference(session: Session, node: TreeNode): number {
    return isCell(node.value) ? this.variables.create(() => childrenOf(node, () => session.scopes)) : 0;
  }

  protected override variablesRequest(
    response: Dap.VariablesResponse,
    { variablesReference }: Dap.VariablesArguments,
  ): void {
    void this.answer(response, (session) => ({
      variables: (this.variables.get(variablesReference)?.() ?? []).map((node) => ({
        name:
          node.type !== undefined && node.name && !/^[it]$/.test(node.name)
            ? node.name
            : `${axisLabel(node.path)} ${node.name ?? ""}`.trim(),
        value: session.scopes.print(node),
        variablesReference: this.reference(session, node),
      })),
    }));
  }

  protected override evaluateRequest(
    response: Dap.EvaluateResponse,
    { expression, frameId }: Dap.EvaluateArguments,
  ): void {
    void this.answer(response, (session) => {
      const result = session.scopes.evaluate(expression, this.subjectOf(session, frameId));
      return {
        result: session.scopes.print(result, 2000),
        variablesReference: this.reference(session, { ...result, path: "" }),
      };
    });
  }
}
