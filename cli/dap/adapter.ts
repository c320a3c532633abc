import { setTimeout as sleep } from "node:timers/promises";
import {
  BreakpointEvent,
  DebugSession,
  ExitedEvent,
  InitializedEvent,
  OutputEvent,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { refuse } from "../../core/errors.js";
import type { State } from "../../core/machine/state.js";
import type { SourceFile } from "../../core/program.js";
import { NOUN_TYPE } from "../../hoon/types.js";
import { endingText } from "../../tracer/record/ending.js";
import { inTurns, type Task } from "../../tracer/replay/task.js";
import type { TreeNode } from "../../tracer/session/noun-tree.js";
import type { Direction } from "../../tracer/session/scan.js";
import type { Move, Session, Stop } from "../../tracer/session/session.js";
import { interrupt } from "../process.js";
import { exitCodeOf } from "../report.js";
import { EditorBreakpoints } from "./breakpoints.js";
import type { Launch } from "./launch.js";
import { launchSession } from "./launch.js";
import { Stopped } from "./stopped.js";

const THREAD = 1;
const MS_TO_WAIT_FOR_A_LAUNCH = 3000;
const STEPS_AFTER_A_PAUSE = 50_000_000;

/** Serves one session to an editor. The run is recorded first, so every move is a move in its trace. */
export class Adapter extends DebugSession {
  private onLaunch: (session: Promise<Session>) => void = () => {};
  /** An editor sends breakpoints while the launch is still under way. */
  private launched = new Promise<Session>((resolve) => {
    this.onLaunch = resolve;
  });
  private session: Session | undefined;
  private state: State | undefined;
  private stopped: Stopped | undefined;
  private launch: Launch | undefined;
  private isRecording = false;
  private isCutShort = false;
  private linesPrinted = 0;
  private stopsOnEntry = false;
  private isPaused = false;
  private isDebugging = true;
  private served: SourceFile[] = [];
  private given: TreeNode | undefined;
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
      supportsLogPoints: true,
      supportsDelayedStackTraceLoading: true,
    };
    this.sendResponse(response);
    this.sendEvent(new InitializedEvent());
  }

  private async open(launch: Launch): Promise<Session> {
    this.stopsOnEntry = launch.stopOnEntry === true;
    this.isDebugging = launch.noDebug !== true;
    this.launch = launch;
    return this.recorded(launch);
  }

  /** A pause ends a recording. To go on from there, the run is recorded anew, and the steps so far are the same. */
  private async recorded(launch: Launch, step = 0): Promise<Session> {
    let printed = 0;
    const print = (line: string) => ++printed > this.linesPrinted && this.say(line, "stdout");
    this.isRecording = true;
    const session = await launchSession(launch, print).finally(() => (this.isRecording = false));
    interrupt.flag[0] = 0;
    this.linesPrinted = Math.max(printed, this.linesPrinted);
    this.session = session;
    this.served = [...(session.replay.program.sources ?? [])];
    this.state = session.replay.stateAt(step);
    for (const entry of this.breakpoints.entries)
      this.sendEvent(new BreakpointEvent("changed", this.forClient(this.breakpoints.verify(session, entry))));
    return session;
  }

  private forClient(breakpoint: Dap.Breakpoint): Dap.Breakpoint {
    return { ...breakpoint, line: breakpoint.line && this.convertDebuggerLineToClient(breakpoint.line) };
  }

  private sayEnding({ replay, ending, scopes }: Session): void {
    const { product } = replay.stateAt(replay.end);
    this.say(
      product === undefined
        ? endingText(ending)
        : scopes.print({ value: product, type: replay.program.hoon?.productType }, 2000),
    );
  }

  private finish({ summary }: Session): void {
    this.sendEvent(new ExitedEvent(exitCodeOf(summary)));
    this.sendEvent(new TerminatedEvent());
  }

  protected override launchRequest(response: Dap.LaunchResponse, launch: Launch): void {
    this.onLaunch(this.open(launch));
    void this.answer(response, () => undefined);
  }

  protected override configurationDoneRequest(response: Dap.ConfigurationDoneResponse): void {
    this.sendResponse(response);
    const start = (session: Session) =>
      this.stopsOnEntry ? this.moving(session, "into", 1) : this.continuing(session, 1, -1);
    const begin = (session: Session) => {
      if (this.isDebugging) return this.travel(start(session), this.stopsOnEntry ? "entry" : "step");
      this.sayEnding(session);
      return this.finish(session);
    };
    this.launched.then(begin).catch(() => {});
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
    const from = this.state!;
    const left = move === "out" && size !== "nock" ? session.sourceMoves.own(from) : undefined;
    const value = left && (yield* session.productOf(from, left.entry.depth));
    if (value !== undefined)
      this.given = { name: left!.name, value, type: session.frames.productType(left!) ?? NOUN_TYPE, path: "" };
    return { step: yield* session.move(from, move, direction, size) };
  }

  private *continuing(session: Session, direction: Direction, from = this.state!.steps): Task<Stop> {
    const stop = yield* session.continueFrom(from, direction, this.breakpoints.stops);
    for (const line of yield* this.breakpoints.logged(session, from, stop.step)) this.say(line);
    return stop;
  }

  private async travel(task: Task<Stop>, reason: string): Promise<void> {
    const session = this.session!;
    const { replay, summary, frames } = session;
    const wasAtEnd = this.state!.steps === replay.end;
    [this.isPaused, this.given] = [false, undefined];
    const stop = await inTurns(task, () => !this.isPaused).catch(
      (error: Error) => void this.say(error.message, "stderr"),
    );
    this.state = stop ? replay.stateAt(stop.step) : this.state!;
    const isInside = !stop?.breakpoint || stop.breakpoint.line !== undefined;
    this.stopped = new Stopped(session, frames.of(this.state, isInside), this.served, this.given);
    if (stop?.step !== replay.end || this.wasPaused(session))
      return this.sendEvent(
        new StoppedEvent(stop?.breakpoint ? "breakpoint" : stop && stop.step !== replay.end ? reason : "pause", THREAD),
      );
    // The end of a run is a place to step back from. Only going on from there ends the session.
    if (wasAtEnd) return this.finish(session);
    this.sayEnding(session);
    this.sendEvent(new StoppedEvent(summary.crash ? "exception" : "end", THREAD, endingText(session.ending)));
  }

  private async move(
    response: Dap.Response,
    task: (session: Session) => Task<Stop>,
    direction: Direction = 1,
  ): Promise<void> {
    await this.answer(response, () => undefined);
    const { session, state } = this;
    if (session === undefined) return;
    if (
      direction > 0 &&
      this.wasPaused(session) &&
      (state!.steps === session.replay.end || response.command === "continue")
    ) {
      // A step needs only a little more of the run.
      const maxSteps = response.command === "continue" ? this.launch!.maxSteps : state!.steps + STEPS_AFTER_A_PAUSE;
      this.isCutShort = response.command !== "continue";
      this.launched = this.recorded({ ...this.launch, cwd: undefined, maxSteps }, state!.steps);
    }
    await this.launched.then(
      (present) => this.travel(task(present), "step"),
      (error: Error) => this.say(error.message, "stderr"),
    );
  }

  private wasPaused({ summary: { limit } }: Session): boolean {
    return limit?.kind === "interrupt" || (limit !== undefined && this.isCutShort);
  }

  protected override nextRequest(response: Dap.NextResponse, { granularity }: Dap.NextArguments): void {
    void this.move(response, (session) => this.moving(session, "over", 1, granularity));
  }

  protected override stepInRequest(response: Dap.StepInResponse, { granularity }: Dap.StepInArguments): void {
    void this.move(response, (session) => this.moving(session, "into", 1, granularity));
  }

  protected override stepOutRequest(response: Dap.StepOutResponse, { granularity }: Dap.StepOutArguments): void {
    void this.move(response, (session) => this.moving(session, "out", 1, granularity));
  }

  protected override stepBackRequest(response: Dap.StepBackResponse, { granularity }: Dap.StepBackArguments): void {
    void this.move(response, (session) => this.moving(session, "over", -1, granularity), -1);
  }

  protected override continueRequest(response: Dap.ContinueResponse): void {
    void this.move(response, (session) => this.continuing(session, 1));
  }

  protected override reverseContinueRequest(response: Dap.ReverseContinueResponse): void {
    void this.move(response, (session) => this.continuing(session, -1), -1);
  }

  protected override pauseRequest(response: Dap.PauseResponse): void {
    this.isPaused = true;
    if (this.isRecording) interrupt.flag[0] = 1;
    this.sendResponse(response);
  }

  protected override setBreakPointsRequest(
    response: Dap.SetBreakpointsResponse,
    { source, breakpoints = [] }: Dap.SetBreakpointsArguments,
  ): void {
    const wanted = breakpoints.map((each) => ({ ...each, line: this.convertClientLineToDebugger(each.line) }));
    this.answerBreakpoints(response, (session) => this.breakpoints.replace(session, source, wanted));
  }

  /** A client may wait for this answer before it launches, and a launch may record for a long time. */
  private answerBreakpoints(
    response: Dap.SetBreakpointsResponse,
    replace: (session: Session | undefined) => Dap.Breakpoint[],
  ): void {
    const send = () =>
      this.sendResponse({
        ...response,
        body: { breakpoints: replace(this.session).map((each) => this.forClient(each)) },
      });
    if (this.launch === undefined || this.session) send();
    else void Promise.race([this.launched, sleep(MS_TO_WAIT_FOR_A_LAUNCH, undefined, { ref: false })]).then(send, send);
  }

  protected override setFunctionBreakPointsRequest(
    response: Dap.SetFunctionBreakpointsResponse,
    { breakpoints }: Dap.SetFunctionBreakpointsArguments,
  ): void {
    this.answerBreakpoints(response, (session) => this.breakpoints.replace(session, undefined, breakpoints));
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    this.sendResponse({ ...response, body: { threads: [{ id: THREAD, name: "nock" }] } });
  }

  protected override sourceRequest(response: Dap.SourceResponse, { sourceReference }: Dap.SourceArguments): void {
    void this.answer(response, () => ({
      content: this.served[sourceReference - 1]?.text ?? refuse("there is no such source"),
    }));
  }

  private inspect<Response extends Dap.Response>(
    response: Response,
    look: (stopped: Stopped) => Response["body"],
  ): void {
    void this.answer(response, (session) => look(this.stopped ?? new Stopped(session, [], this.served)));
  }

  protected override stackTraceRequest(response: Dap.StackTraceResponse, asked: Dap.StackTraceArguments): void {
    this.inspect(response, (stopped) =>
      stopped.stackTrace(
        asked,
        (line) => this.convertDebuggerLineToClient(line),
        (column) => this.convertDebuggerColumnToClient(column),
      ),
    );
  }

  protected override scopesRequest(response: Dap.ScopesResponse, { frameId }: Dap.ScopesArguments): void {
    this.inspect(response, (stopped) => stopped.scopes(frameId));
  }

  protected override variablesRequest(response: Dap.VariablesResponse, asked: Dap.VariablesArguments): void {
    this.inspect(response, (stopped) => stopped.variables(asked));
  }

  protected override evaluateRequest(response: Dap.EvaluateResponse, asked: Dap.EvaluateArguments): void {
    this.inspect(response, (stopped) => stopped.evaluate(asked.expression, asked.frameId));
  }
}
