import { InputError, within } from "../core/errors.js";
import { readBytes } from "./files.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Goes by the byte-order mark, or else by where the zero bytes of mostly ASCII text fall. */
export function sniffEncoding(start: Uint8Array): Encoding {
  if (start[0] === 0xff && start[1] === 0xfe) return "utf-16le";
  if (start[0] === 0xfe && start[1] === 0xff) return "utf-16be";
  const sample = start.subarray(0, 400);
  const zeros = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]!++;
  if (zeros[1]! > sample.length / 3 && zeros[0] === 0) return "utf-16le";
  return zeros[0]! > sample.length / 3 && zeros[1] === 0 ? "utf-16be" : "utf-8";
}

/** V8 holds no longer string. */
const LONGEST_TEXT = 2 ** 29 - 24;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary from text
const BINARY = /[\x00-\x08\x0e-\x19\x1c-\x1f]/;

/**
 * The text of a file however it was saved, with LF line ends. Undefined if it is not text.
 * `isLenient` is for text in which a stray byte can change no value.
 */
export function decodeText(bytes: Uint8Array, isLenient = false): string | undefined {
  const encoding = sniffEncoding(bytes);
  const start = new TextDecoder(encoding).decode(bytes.subarray(0, isLenient ? 16 : 4096));
  if (BINARY.test(start)) return undefined;
  if (bytes.length > LONGEST_TEXT) throw new InputError("text longer than 512 MB cannot be read; use a jam");
  const text = new TextDecoder(encoding).decode(bytes);
  // A stray byte in a comment does no harm, but in a cord it would silently change the value.
  const stray = !isLenient && encoding === "utf-8" && text.includes("\ufffd") && !Buffer.from(bytes).includes("\ufffd");
  const lines = (text.includes("\r") ? text.replace(/\r+\n?/g, "\n") : text).replace(/\cZ\s*$/, "");
  const line = stray ? lines.split("\n").findIndex((each) => /['"].*\ufffd/.test(each.split("::")[0]!)) : -1;
  if (line >= 0) throw new InputError(`${line + 1}:1: this line is not UTF-8; save the file as UTF-8`);
  return lines;
}

export function requireText(bytes: Uint8Array, isLenient = false): string {
  const text = decodeText(bytes, isLenient);
  if (text === undefined) throw new InputError("this is not a text file");
  return text;
}

/** Blanks what people put above the content: a title, a heading, a dojo prompt, a code fence. Line numbers stay. */
export function withoutTitle(text: string, isTitle: RegExp): string {
  const start = text.slice(0, 4096).split("\n").slice(0, -1);
  const content = start.findIndex((line) => line.trim() !== "" && !isTitle.test(line.trim()));
  const titles = start.slice(0, content < 0 ? start.length : content);
  const rest = text.slice(titles.reduce((length, line) => length + line.length + 1, 0));
  return rest.trim() === "" ? text : "\n".repeat(titles.length) + rest.replace(/\n```\s*$/, "");
}

export function readText(path: string, limit?: number): string {
  const bytes = readBytes(path, limit);
  return within(path, () => requireText(bytes));
}
