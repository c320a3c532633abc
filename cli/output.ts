import { isatty } from "node:tty";
import { styleText } from "node:util";
import { inert } from "../core/format.js";
import { onFile, writeAll } from "../disk/files.js";

export const EXIT = { ok: 0, failed: 1, badInput: 2, limit: 3, internal: 70, interrupted: 130 } as const;

export const hasColour = (descriptor: number): boolean =>
  !process.env.NO_COLOR &&
  (Boolean(Number(process.env.FORCE_COLOR)) || (isatty(descriptor) && process.env.TERM !== "dumb"));

type Style = Parameters<typeof styleText>[0];

export const paint = (style: Style, text: string, descriptor = 1): string =>
  hasColour(descriptor) ? styleText(style, text, { validateStream: false }) : text;

let showsProgress = false;
let progressDue = performance.now() + 400;
let messageSink: ((text: string) => void) | undefined;
let progressSink: ((text: string) => void) | undefined;

export function clearProgress(): void {
  if (showsProgress) writeAll(2, Buffer.from("\r\x1b[K"));
  showsProgress = false;
}

/** For a worker, whose progress and warnings the UI draws. */
export function sendProgressTo(sink: (text: string) => void, messages?: (text: string) => void): void {
  messageSink = messages;
  progressSink = sink;
  progressDue = 0;
}

/** A line on a terminal that the next one replaces. Quick work never shows one. */
export function progress(text: () => string): void {
  if (performance.now() < progressDue) return;
  progressDue = performance.now() + 100;
  if (progressSink) progressSink(text());
  else if (isatty(2)) {
    writeAll(2, Buffer.from(`\r${inert(text()).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`));
    showsProgress = true;
  }
}

/** Writes to standard output. A reader that has gone away, as `head` does, ends the command quietly. */
export function write(content: string | Uint8Array): void {
  if (isatty(1)) clearProgress();
  onFile("write", "standard output", () => {
    try {
      writeAll(1, typeof content === "string" ? Buffer.from(content) : content);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EPIPE") process.exit(EXIT.ok);
      throw error;
    }
  });
}

export const say = (...lines: string[]): void => write(lines.map((line) => `${line}\n`).join(""));

/** JSON escapes the ASCII controls, and leaves the others that a terminal obeys. */
export const sayJson = (value: object): void =>
  say(
    JSON.stringify(value).replace(
      /[\u007f-\u009f\u2028-\u202e]/g,
      (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
    ),
  );

/** Writes to standard error. */
export function note(...lines: string[]): void {
  try {
    clearProgress();
    writeAll(2, Buffer.from(lines.map((line) => `${line}\n`).join("")));
  } catch {
    // There is nowhere left to say so.
  }
}

export const warn = (message: string): void =>
  messageSink ? messageSink(inert(message)) : note(`nockscope: ${paint("yellow", "warning", 2)}: ${inert(message)}`);

/** Says what is going on, on standard error. */
export const tell = (message: string): void =>
  messageSink ? messageSink(inert(message)) : note(`nockscope: ${inert(message)}`);

/** Columns whose heading starts with `>` are set flush right. */
export function table(headings: string[], rows: string[][]): string[] {
  const titles = headings.map((heading) => heading.replace(/^>/, ""));
  const widths = titles.map((title, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]!.length), title.length),
  );
  const line = (cells: string[]) =>
    cells
      .map((cell, column) =>
        headings[column]![0] === ">" ? cell.padStart(widths[column]!) : cell.padEnd(widths[column]!),
      )
      .join("  ")
      .trimEnd();
  return [paint("dim", line(titles)), ...rows.map(line)];
}

export const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** As a word of a shell command. */
export const shellWord = (text: string): string =>
  /^[\w./:+-]+$/.test(text) ? text : `'${inert(text).replaceAll("'", "'\\''")}'`;

/** Words set in indented lines. */
export function wrapped(words: string[], width = 78): string[] {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return indented(lines);
}
