import { spawn } from "node:child_process";
import { InputError } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { jam } from "../../core/noun/jam.js";
import type { Noun } from "../../core/noun/noun.js";
import { parseNoun } from "../../core/noun/parse.js";
import { writeWhole } from "../../disk/files.js";

export type PeerAnswer = Noun | "crash" | "timeout";

const MOST_OUTPUT = 256 * 2 ** 20;
const LINES_TRIED = 200;
const CANNOT_RUN = [126, 127];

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

/** Another runtime, run as a shell command on a jam of `[subject formula]`. */
export class Peer {
  runs = 0;

  constructor(
    private readonly command: string,
    private readonly jamPath: string,
    private readonly timeoutSeconds: number,
  ) {}

  run(pair: Noun): Promise<PeerAnswer> {
    this.runs++;
    writeWhole(this.jamPath, jam(pair));
    // The name travels in the environment, so the shell never reads it as code.
    const line = (this.command.includes("{}") ? this.command : `${this.command} {}`).replace(
      /'\{\}'|"\{\}"|\{\}/g,
      () => '"$NOCKSCOPE_JAM"',
    );
    const child = spawn("sh", ["-c", line], {
      env: { ...process.env, NOCKSCOPE_JAM: this.jamPath },
      stdio: ["ignore", "pipe", "pipe"],
      detached: true,
    });
    const said = { output: "", errors: "", timedOut: false };
    const stop = () => {
      said.timedOut = true;
      try {
        process.kill(-child.pid!, "SIGKILL");
      } catch {
        // It has already gone.
      }
    };
    const timer = setTimeout(stop, this.timeoutSeconds * 1000);
    process.once("exit", stop);
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      said.output += text;
      if (said.output.length > MOST_OUTPUT) stop();
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => (said.errors = (said.errors + text).slice(-500)));
    return new Promise((resolve, reject) => {
      child.on("error", (error) => reject(new InputError(`--against: cannot start a shell: ${error.message}`)));
      child.on("close", (code) => {
        clearTimeout(timer);
        process.off("exit", stop);
        const product = code === 0 ? productIn(said.output) : undefined;
        if (said.timedOut) resolve("timeout");
        else if (CANNOT_RUN.includes(code!))
          reject(new InputError(`--against: the command did not start: ${inert(said.errors.trim())}`));
        else if (product !== undefined) resolve(product);
        else if (code !== 0 || /crash|bail/i.test(said.output + said.errors)) resolve("crash");
        else
          reject(new InputError(`--against: the command printed no noun: "${inert(said.output.slice(-200).trim())}"`));
      });
    });
  }
}
