import { InputError } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { cue } from "../../core/noun/cue.js";
import type { Noun } from "../../core/noun/noun.js";
import { parseNoun } from "../../core/noun/parse.js";
import { printNoun } from "../../core/noun/print.js";

/** Only `crash` is the Nock's doing. The rest are the runtime's, and `unsent` is a program too large to send it. */
export type NoProduct = "crash" | "died" | "overflow" | "timeout" | "unreadable" | "unsent";

export interface PeerAnswer {
  outcome: Noun | NoProduct;
  /** How the process ended, or the last thing that it said. */
  detail: string;
}

/** What a process left behind. */
export interface Remains {
  output: Buffer;
  errors: string;
  /** Undefined while it still runs. */
  status?: number;
  signal?: string;
  timedOut?: boolean;
}

const LINES_TRIED = 200;
const OVERFLOW =
  /RecursionError|recursion depth|call stack size|stack ?overflow|overflowed its stack|stack level too deep|stack (space|exhausted)|too much recursion|out of memory|bail: meme/i;
const BREAKDOWN = /panicked at|segmentation fault|core dumped|assertion .*failed|AddressSanitizer/i;
/** Nobody reports a crash of the Nock with these. */
const MEMORY_FAULTS = ["SIGSEGV", "SIGBUS", "SIGKILL"];

function tryParse(text: string): Noun | undefined {
  try {
    return parseNoun(text);
  } catch {
    return undefined;
  }
}

/** The last noun printed. It may span lines, follow a label, and have other output around it. */
export function productIn(output: string): Noun | undefined {
  const lines = output
    .replace(/\p{Cc}\[[\d;]*m/gu, "")
    .split(/\r?\n/)
    .filter((line) => line.trim() !== "");
  const whole = tryParse(lines.join("\n"));
  for (let end = lines.length; whole === undefined && end > Math.max(0, lines.length - 5); end--) {
    for (let start = end - 1; start >= Math.max(0, end - LINES_TRIED); start--) {
      const product = tryParse(
        lines
          .slice(start, end)
          .join("\n")
          .replace(/^\s*(product|result)\s*[:=]/i, ""),
      );
      if (product !== undefined) return product;
    }
  }
  return whole;
}

/** A jam, bare or in a newt frame. */
export function productInJam(output: Buffer): Noun | undefined {
  const isFramed = output.length > 5 && output[0] === 0 && output.readUInt32LE(1) === output.length - 5;
  try {
    return cue(isFramed ? output.subarray(5) : output);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const lastWords = ({ output, errors }: Remains): string => `${output.subarray(-2000)}\n${errors}`.trim();

export const howItEnded = ({ status, signal, timedOut }: Remains): string =>
  timedOut
    ? "it gave no answer in time"
    : signal
      ? `it was killed by ${signal}`
      : status === undefined
        ? "it is still running"
        : `it exited with ${status}`;

/** Why there is no product. `usualCrash` is what the same runtime left behind when the Nock crashed. */
export function withoutProduct(remains: Remains, usualCrash: Remains | undefined): PeerAnswer {
  const said = lastWords(remains);
  const lines = said.split("\n");
  const telling = lines.findLast((line) => /error|exception|crash|bail|panic|fail/i.test(line)) ?? lines.at(-1)!;
  const { signal, status, timedOut } = remains;
  const detail = signal ?? inert(telling.trim().slice(0, 120));
  if (timedOut) return { outcome: "timeout", detail: "" };
  if (OVERFLOW.test(said)) return { outcome: "overflow", detail };
  const isUsual =
    usualCrash !== undefined &&
    usualCrash.signal === signal &&
    BREAKDOWN.test(lastWords(usualCrash)) === BREAKDOWN.test(said) &&
    !MEMORY_FAULTS.includes(signal ?? "");
  if (!isUsual && (signal || BREAKDOWN.test(said))) return { outcome: "died", detail };
  const saysSo =
    /crash|bail|error|exception|fail/i.test(said) || (usualCrash?.status === 0 && lastWords(usualCrash) === said);
  return { outcome: signal || status || saysSo ? "crash" : "unreadable", detail };
}

const WORDS: Record<NoProduct, string> = {
  crash: "crash",
  died: "the runtime died",
  overflow: "the runtime ran out of stack or memory",
  timeout: "no answer in time",
  unreadable: "it printed no noun",
  unsent: "too large to send as text",
};

export function answerText({ outcome, detail }: PeerAnswer, room: number): string {
  if (typeof outcome !== "string") return printNoun(outcome, room);
  return detail === "" ? WORDS[outcome] : `${WORDS[outcome]} (${detail})`;
}
