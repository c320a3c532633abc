import { grouped } from "../core/format.js";
import { inTurns, type Task } from "../tracer/replay/task.js";
import type { Job, UiOptions } from "./content.js";
import type { Size } from "./pane.js";
import { type Action, initialState, type Menu, reduce, type UiState } from "./state.js";

const MOST_OUTPUT_LINES = 5000;
/** Work shorter than this shows no progress, which would only flicker. */
const QUIET_MS = 80;
const MS_TO_DRAW = 25;

/** Holds the UI's state, and runs its long work so that keys are still heard. */
export class Store {
  state: UiState;
  /** What only a real terminal can do. */
  terminal?: { copy(text: string): void; edit(file: string, line: number): void };
  size: Size = { width: 80, height: 23 };
  private readonly listeners = new Set<() => void>();
  private announced: string | undefined;
  private job: AbortController | undefined;

  constructor(
    readonly options: UiOptions,
    readonly quit: (error?: unknown) => void,
  ) {
    this.state = initialState(options.view);
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  dispatch(action: Action): void {
    this.state = reduce(this.state, action);
    for (const listener of this.listeners) listener();
  }

  set(changes: Partial<UiState>): void {
    this.dispatch({ type: "set", changes });
  }

  tell(text: string, isError = false): void {
    this.set({ message: { text, isError } });
  }

  ask(label: string, submit: (text: string) => unknown, text = ""): void {
    this.set({ prompt: { label, text, submit, recalled: 0 } });
  }

  list(title: string, items: Menu["items"], cursor = 0): void {
    this.set({ menu: { title, items, cursor } });
  }

  /** For work that cannot pause: the screen says what is going on before it starts. */
  async announce<Result>(doing: string, work: () => Result | Promise<Result>): Promise<Result> {
    this.announced = doing;
    this.set({ busy: doing });
    await new Promise((resolve) => setTimeout(resolve, MS_TO_DRAW));
    try {
      return await work();
    } finally {
      this.announced = undefined;
      this.set({ busy: undefined });
    }
  }

  get canStop(): boolean {
    return this.job?.signal.aborted === false;
  }

  /** True if there was work to stop. */
  stopWork(): boolean {
    this.job?.abort();
    if (this.job) this.set({ busy: "stopping" });
    return this.job !== undefined;
  }

  async work<Result>(run: (job: Job) => Promise<Result>): Promise<Result> {
    const controller = new AbortController();
    let progressDue = performance.now() + QUIET_MS;
    const progress = (busy: string) => {
      if (performance.now() < progressDue) return;
      progressDue = performance.now() + QUIET_MS;
      this.set({ busy });
    };
    const print = (line: string) => this.state.output.length < MOST_OUTPUT_LINES && this.state.output.push(line);
    const warn = (message: string) => {
      print(message);
      this.tell(message, true);
    };
    this.job = controller;
    try {
      return await run({ signal: controller.signal, progress, print, warn });
    } finally {
      this.job = undefined;
      if (this.state.busy !== this.announced) this.set({ busy: this.announced });
    }
  }

  /** Undefined if Esc stopped it. */
  task<Result>(doing: string, task: Task<Result>): Promise<Result | undefined> {
    return this.work(({ signal, progress }) =>
      inTurns(task, (step) => {
        progress(`${doing}, at step ${grouped(step)}`);
        if (signal.aborted) this.tell(`stopped ${doing}`);
        return !signal.aborted;
      }),
    );
  }
}
