import { resolve } from "node:path";
import { DebugSession, InitializedEvent, OutputEvent, StoppedEvent, TerminatedEvent } from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { State } from "../../core/machine/state.js";
import { endingText } from "../../tracer/record/ending.js";
import { inTurns, type Task } from "../../tracer/replay/task.js";
import type { Direction } from "../../tracer/session/scan.js";
import type { Move, Session, Stop } from "../../tracer/session/session.js";
import { activations } from "../../tracer/session/stack.js";
import { interrupt } from "../process.js";
import { EditorBreakpoints } from "./breakpoints.js";
import type { Launch } from "./launch.js";
import { launchSession } from "./launch.js";
import { Stopped } from "./stopped.js";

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
  private stopped: Stopped | undefined;
  private stopsOnEntry = false;
  private isPaused = false;
  private readonly breakpoints = new EditorBreakpoints();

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

  private async open(launch: Launch): Promise<Session> {
    const session = await launchSession(launch, (line) => this.say(line, "stdout"));
    interrupt.flag[0] = 0;
    this.stopsOnEntry = launch.stopOnEntry === true;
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
    return session.continueFrom(from, direction, this.breakpoints.all);
  }

  private async travel(task: Task<Stop>, reason: string): Promise<void> {
    const { replay, summary, names } = this.session!;
    const wasAtEnd = this.state!.steps === replay.end;
    this.isPaused = false;
    const stop = await inTurns(task, () => !this.isPaused).catch(
      (error: Error) => void this.say(error.message, "stderr"),
    );
    this.state = stop ? replay.stateAt(stop.step) : this.state!;
    const isInside = !stop?.breakpoint || stop.breakpoint.line !== undefined;
    this.stopped = new Stopped(this.session!, activations(this.state, names, undefined, isInside));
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

  protected override setBreakPointsRequest(
    response: Dap.SetBreakpointsResponse,
    { source, breakpoints = [] }: Dap.SetBreakpointsArguments,
  ): void {
    void this.answer(response, (session) => {
      const { sources = [] } = session.replay.program;
      const file =
        sources[(source.sourceReference ?? 0) - 1] ?? sources.find(({ name }) => resolve(name) === source.path);
      const path = file?.path ?? `.${source.path}`;
      return this.breakpoints.replace(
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
    void this.answer(response, (session) => this.breakpoints.replace(session, "", breakpoints));
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    this.sendResponse({ ...response, body: { threads: [{ id: THREAD, name: "nock" }] } });
  }

  protected override sourceRequest(response: Dap.SourceResponse, { sourceReference }: Dap.SourceArguments): void {
    void this.answer(response, ({ replay }) => ({
      content: replay.program.sources?.[sourceReference - 1]?.text ?? "",
    }));
  }

  private inspect<Response extends Dap.Response>(
    response: Response,
    look: (stopped: Stopped) => Response["body"],
  ): void {
    void this.answer(response, (session) => look(this.stopped ?? new Stopped(session, [])));
  }

  protected override stackTraceRequest(response: Dap.StackTraceResponse): void {
    this.inspect(response, (stopped) =>
      stopped.stackTrace(
        (line) => this.convertDebuggerLineToClient(line),
        (column) => this.convertDebuggerColumnToClient(column),
      ),
    );
  }

  protected override scopesRequest(response: Dap.ScopesResponse, { frameId }: Dap.ScopesArguments): void {
    this.inspect(response, (stopped) => stopped.scopes(frameId));
  }

  protected override variablesRequest(response: Dap.VariablesResponse, asked: Dap.VariablesArguments): void {
    this.inspect(response, (stopped) => stopped.variables(asked.variablesReference));
  }

  protected override evaluateRequest(response: Dap.EvaluateResponse, asked: Dap.EvaluateArguments): void {
    this.inspect(response, (stopped) => stopped.evaluate(asked.expression, asked.frameId));
  }
}
