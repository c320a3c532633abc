import { InputError, LimitError } from "../../core/errors.js";
import { jam } from "../../core/noun/jam.js";
import type { Noun } from "../../core/noun/noun.js";
import { isCell, tuple } from "../../core/noun/noun.js";
import { printedLength, printNoun } from "../../core/noun/print.js";
import { DEFAULT_MAX_INPUT, writeWhole } from "../../disk/files.js";
import { NewtReader, newtFrame } from "../../hosts/newt.js";
import type { PeerAnswer, Remains } from "./answer.js";
import { howItEnded, lastWords, productIn, productInJam, withoutProduct } from "./answer.js";
import { Shell } from "./shell.js";

/** What `{}` stands for: a file that holds a jam, a file that holds noun text, or the text itself. */
export const SENDINGS = ["jam", "text", "argument"] as const;
export type Sending = (typeof SENDINGS)[number];

export interface PeerOptions {
  command: string;
  seconds: number;
  /** Without it, the first that works. */
  send?: Sending;
  keepAlive?: boolean;
  /** Gives a new path with an extension. */
  scratchPath(extension: string): string;
}

const LONGEST_TEXT = { text: 32 * 2 ** 20, argument: 100_000 };
const CANNOT_RUN = [126, 127];
/** Either will do, since a runtime may be wrong on one opcode. */
const GREETINGS = [
  [tuple(0, 1, 42), 42],
  [tuple(42, 0, 1), 42],
] as const;
const CRASHES = tuple(0, 0, 0);
const SECONDS_TO_CRASH = 2;

interface Reply extends Remains {
  product?: Noun;
}

/** Another runtime, run as a shell command on `[subject formula]`. */
export class Peer {
  runs = 0;
  send: Sending = "jam";
  /** How long the latest run took. */
  seconds = 0;
  secondsToGreet = 0;
  private takesJam = false;
  private usualCrash: Remains | undefined;
  private kept: Shell | undefined;
  private readonly paths: Record<"jam" | "text", string>;

  private constructor(readonly options: PeerOptions) {
    this.paths = { jam: options.scratchPath("jam"), text: options.scratchPath("nock") };
  }

  /** Finds how to talk to the command, by trying it on a trivial program. Throws InputError or LimitError. */
  static async meet(options: PeerOptions): Promise<Peer> {
    const peer = new Peer(options);
    const ways = options.send ? [options.send] : options.keepAlive ? (["text", "jam"] as const) : SENDINGS;
    let first: Reply | undefined;
    for (const way of ways) {
      peer.send = way;
      for (const [program, product] of GREETINGS) {
        const reply = await peer.reply(program, options.seconds);
        peer.takesJam = !options.keepAlive && reply.product !== product && productInJam(reply.output) === product;
        if (reply.product === product || peer.takesJam) {
          peer.secondsToGreet = peer.seconds;
          peer.usualCrash = await peer.reply(CRASHES, Math.min(options.seconds, SECONDS_TO_CRASH + peer.seconds * 3));
          return peer;
        }
        first ??= reply;
        peer.close();
        if (reply.timedOut || CANNOT_RUN.includes(reply.status!)) break;
      }
    }
    const said = lastWords(first!).split("\n").slice(-12).join("\n  ");
    const tried = `--against: given ${printNoun(GREETINGS[0][0])}, the command should print ${GREETINGS[0][1]}, but ${howItEnded(first!)}`;
    const message = `${tried} and printed${said === "" ? " nothing" : `:\n  ${said}`}`;
    throw first!.timedOut ? new LimitError("time", `${message}\nraise --against-timeout`) : new InputError(message);
  }

  private async once(input: Uint8Array, seconds: number): Promise<Reply> {
    const { command } = this.options;
    const path = this.send === "argument" ? undefined : this.paths[this.send];
    if (path !== undefined) writeWhole(path, input);
    const shell = new Shell(command.includes("{}") ? command : `${command} {}`, path ?? String(input).trim());
    const remains = await shell.exchange(input, seconds);
    if (remains.status !== 0) return remains;
    return { ...remains, product: this.takesJam ? productInJam(remains.output) : productIn(String(remains.output)) };
  }

  /** A line for a line, or a newt frame for a frame. */
  private async alive(input: Uint8Array, seconds: number): Promise<Reply> {
    if (this.kept?.hasEnded !== false) this.kept = new Shell(this.options.command);
    let product: Noun | undefined;
    let isCrash = false;
    let partial = "";
    const frames = new NewtReader(DEFAULT_MAX_INPUT);
    const inFrames = (bytes: Buffer) => {
      try {
        const [answer] = frames.push(bytes);
        if (isCell(answer) && answer.head === 0) product = answer.tail;
        else isCrash = answer !== undefined;
        return answer !== undefined;
      } catch {
        // What follows could not be told apart from this.
        this.close();
        return true;
      }
    };
    const inLines = (bytes: Buffer) => {
      const lines = (partial + String(bytes)).split("\n");
      partial = lines.pop()!;
      return lines.some((line) => {
        product = productIn(line);
        isCrash = /^\s*(crash|bail|error)/i.test(line);
        return product !== undefined || isCrash;
      });
    };
    const remains = await this.kept.exchange(input, seconds, this.send === "jam" ? inFrames : inLines);
    return { ...remains, product, ...(this.send === "jam" ? { output: Buffer.from(isCrash ? "crash" : "") } : {}) };
  }

  private async reply(program: Noun, seconds: number): Promise<Reply> {
    this.runs++;
    const { keepAlive } = this.options;
    const asJam = keepAlive ? newtFrame : jam;
    const input =
      this.send === "jam" ? asJam(program) : Buffer.from(`${printNoun(program, Number.POSITIVE_INFINITY)}\n`);
    const startedAt = performance.now();
    const reply = await (keepAlive ? this.alive(input, seconds) : this.once(input, seconds));
    this.seconds = (performance.now() - startedAt) / 1000;
    return reply;
  }

  async run(program: Noun, seconds = this.options.seconds): Promise<PeerAnswer> {
    const longest = this.send === "jam" ? undefined : LONGEST_TEXT[this.send];
    if (longest && printedLength(program, longest) >= longest) return { outcome: "unsent", detail: "" };
    const reply = await this.reply(program, Math.min(seconds, this.options.seconds));
    return reply.product === undefined
      ? withoutProduct(reply, this.usualCrash)
      : { outcome: reply.product, detail: "" };
  }

  close(): void {
    this.kept?.stop();
    this.kept = undefined;
  }
}
