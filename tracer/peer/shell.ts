import { type ChildProcess, spawn } from "node:child_process";
import { constants } from "node:os";
import type { Remains } from "./answer.js";

const MOST_OUTPUT = 256 * 2 ** 20;
const ERRORS_KEPT = 4000;
/** A shell reports a child's death by a signal as this plus the signal's number. */
const KILLED = 128;

const signalNumbered = (number: number): string | undefined =>
  Object.entries(constants.signals).find(([, each]) => each === number)?.[0];

/** A shell command and all that it starts. */
export class Shell {
  private readonly child: ChildProcess;
  private output: Buffer[] = [];
  private length = 0;
  private errors = "";
  private ending: Pick<Remains, "status" | "signal"> | undefined;
  private timedOut = false;
  private wake: (() => void) | undefined;

  /** `argument` travels in the environment, so the shell never reads it as code. */
  constructor(command: string, argument = "") {
    this.child = spawn("sh", ["-c", command.replace(/'\{\}'|"\{\}"|\{\}/g, () => '"$NOCKSCOPE_JAM"')], {
      env: { ...process.env, NOCKSCOPE_JAM: argument },
      detached: true,
    });
    process.once("exit", this.stop);
    this.child.stdin!.on("error", () => {
      // It need not read its input.
    });
    this.child.stdout!.on("data", (bytes: Buffer) => {
      this.output.push(bytes);
      this.length += bytes.length;
      if (this.length > MOST_OUTPUT) this.giveUp();
      this.wake?.();
    });
    this.child.stderr!.setEncoding("utf8").on("data", (text: string) => {
      this.errors = (this.errors + text).slice(-ERRORS_KEPT);
    });
    this.child.on("error", ({ message }) => {
      this.errors += message;
      this.end({ status: 127 });
    });
    this.child.on("close", (status, signal) =>
      this.end({ status: status ?? undefined, signal: signal ?? signalNumbered(status! - KILLED) }),
    );
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  private end(ending: Shell["ending"]): void {
    this.ending = ending;
    process.off("exit", this.stop);
    this.wake?.();
  }

  private giveUp(): void {
    this.timedOut = true;
    this.stop();
    this.end({});
  }

  readonly stop = (): void => {
    try {
      process.kill(-this.child.pid!, "SIGKILL");
    } catch {
      // It has already gone.
    }
  };

  /** Sends `input`, and waits for the end. With `isAnswered`, its input stays open and it need only answer. */
  async exchange(input: Uint8Array, seconds: number, isAnswered?: (bytes: Buffer) => boolean): Promise<Remains> {
    [this.output, this.length, this.errors] = [[], 0, ""];
    if (isAnswered) this.child.stdin!.write(input);
    else this.child.stdin!.end(input);
    const timer = setTimeout(() => this.giveUp(), seconds * 1000);
    let heard = 0;
    await new Promise<void>((resolve) => {
      this.wake = () => {
        const fresh = this.output.slice(heard);
        heard = this.output.length;
        if (fresh.some((bytes) => isAnswered?.(bytes)) || this.hasEnded) resolve();
      };
    });
    clearTimeout(timer);
    this.wake = undefined;
    return { output: Buffer.concat(this.output), errors: this.errors, timedOut: this.timedOut, ...this.ending };
  }
}
