import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { onFile, readBytes, readStart, writeWhole } from "../../disk/files.js";
import { decodeText } from "../../disk/text.js";
import { looksLikeChrome } from "../../traces/formats/chrome.js";
import { looksFolded } from "../../traces/formats/folded.js";
import { looksLikeLog, SNIFFED_BYTES } from "../../traces/formats/log-reader.js";
import { looksLikeTrace } from "../../traces/store/chunks.js";
import { Trace } from "../../traces/store/trace.js";
import type { Flags } from "../flags.js";
import { EXIT, note } from "../output.js";
import { scratchPath } from "../process.js";

export type InputKind = "program" | "trace" | "log" | "chrome" | "folded";

/** What a command was given, told apart by content. */
export interface Input {
  kind: InputKind;
  /** As the user wrote it. Undefined for `-e` and `--hoon`. */
  argument: string | undefined;
  name: string;
  /** The content of a pipe, which can be read only once. */
  bytes?: Uint8Array;
  isPier?: boolean;
}

const KIND_NAMES: Record<InputKind, string> = {
  program: "a program",
  trace: "a trace",
  log: "a log",
  chrome: "a profile",
  folded: "a profile",
};

const CONTROL = /[^\P{Cc}\s\cZ]/u;

function kindOf(start: Uint8Array, argument: string): InputKind {
  if (looksLikeTrace(start) || (start.length < 8 && argument.endsWith(".ntrace"))) return "trace";
  if (argument.endsWith(".hoon")) return "program";
  if (looksLikeLog(start)) return "log";
  // Vere writes names as they are, whatever bytes they hold.
  const text = decodeText(start.subarray(0, 1 << 16), true) ?? "";
  if (looksLikeChrome(text) && !CONTROL.test(text.split("{")[0]!)) return "chrome";
  return !CONTROL.test(text) && looksFolded(text) ? "folded" : "program";
}

export function openInput(argument: string | undefined, flags: Flags, accepted: InputKind[]): Input {
  const given = [argument, flags.eval, flags.hoon].filter((each) => each !== undefined).length;
  if (given > 1) throw new InputError("give only one of a file, -e and --hoon");
  if (given === 0) throw new InputError("give a file (- for standard input), -e TEXT or --hoon TEXT");
  if (argument === undefined) return { kind: "program", argument, name: flags.hoon === undefined ? "-e" : "--hoon" };
  const stats = argument === "-" ? undefined : onFile("read", argument, () => statSync(argument));
  if (stats?.isDirectory() && existsSync(join(argument, ".urb")) && accepted.includes("program"))
    return { kind: "program", argument, name: argument, isPier: true };
  const isFile = stats?.isFile() === true;
  const bytes = isFile ? undefined : readBytes(argument, flags.maxInput);
  const kind = kindOf(bytes?.subarray(0, SNIFFED_BYTES) ?? readStart(argument, SNIFFED_BYTES), argument);
  const name = argument === "-" ? "standard input" : argument;
  // Text that only resembles a profile gets the noun parser's error, which has a line and column.
  if (kind === "folded" && !accepted.includes(kind) && accepted.includes("program"))
    return { kind: "program", argument, name, bytes };
  if (!accepted.includes(kind)) {
    const wanted = [...new Set(accepted.map((each) => KIND_NAMES[each]))].join(" or ");
    throw new InputError(
      `${name} is ${kind === "program" ? "not" : `${KIND_NAMES[kind]}, and this command takes`} ${wanted}`,
    );
  }
  return { kind, argument, name, bytes };
}

export const isThread = ({ argument = "" }: Input): boolean =>
  argument.endsWith(".hoon") && /\/ted\//.test(resolve(argument));

/** Whether the program is one event of it. */
export const isHost = (input: Input, flags: Flags): boolean =>
  input.isPier === true ||
  [flags.orders, flags.state, flags.event, flags.lick].some((flag) => flag !== undefined) ||
  (isThread(input) && flags.arm === undefined && !flags.compiling);

export const isProfile = ({ kind }: Input): boolean => kind === "chrome" || kind === "folded";

export const contentOf = ({ argument, bytes }: Input, flags: Flags): Uint8Array =>
  bytes ?? readBytes(argument!, flags.maxInput);

/** What comes before any damage can still be used, but the command will end with exit 2. */
export function openTrace({ argument, bytes }: Input): Trace {
  const path = bytes ? scratchPath("ntrace") : argument!;
  if (bytes) writeWhole(path, bytes);
  const trace = new Trace(path);
  if (trace.file.damage) {
    note(`nockscope: ${inert(trace.file.damage)}; only what comes before it is used`);
    process.on("exit", () => (process.exitCode = EXIT.badInput));
  }
  return trace;
}

export function refuseOverwritingInput(input: string | undefined, output: string | undefined): void {
  const [from, to] = [input, output].map((path) =>
    path === undefined ? undefined : statSync(path, { throwIfNoEntry: false }),
  );
  if (from?.isFile() && from.ino === to?.ino && from.dev === to.dev)
    throw new InputError(`-o: ${output} is the input; name another file`);
}
