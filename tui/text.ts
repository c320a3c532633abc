import stringWidth from "string-width";
import { inert } from "../core/format.js";

/** SGR parameters. */
export const STYLE = {
  bold: "1",
  dim: "2",
  selected: "7",
  marked: "1;4;33",
  error: "1;31",
  red: "31",
  green: "32",
  yellow: "33",
  blue: "34",
  magenta: "35",
  cyan: "36",
} as const;

export type Piece = string | readonly [text: string, style: string | undefined];
export type Line = readonly Piece[];

const RESET = "\x1b[0m";

export const display = { colour: true };

const ONE_COLUMN = /^[ -~\u00a0-\u00ac\u00ae-\u024f\u2026\u2190-\u2195\u2500-\u25b8\u25be\u25c6\u25cf\u2800-\u28ff]*$/;
const widthOf = (text: string): number => (ONE_COLUMN.test(text) ? text.length : stringWidth(text));

/** Cuts text to a width, with `…` where it was cut. */
export function clip(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = text.slice(0, Math.max(0, width - 1));
  while (kept !== "" && widthOf(kept) > width - 1) kept = kept.slice(0, -1);
  return width > 0 ? `${kept.toWellFormed()}…` : "";
}

/** Bold, dim, underline and inverse are not colours, and stay under NO_COLOR. */
const withoutColour = (style: string): string =>
  style.startsWith("38;")
    ? ""
    : style
        .split(";")
        .filter((code) => code.length === 1)
        .join(";");

/** Exactly `width` columns. All text reaches the screen through here, which is what keeps it inert. */
export function fit(line: Line, width: number, fill = " "): string {
  let room = width;
  let drawn = "";
  let current = "";
  for (const piece of line) {
    const [raw, wanted] = typeof piece === "string" ? [piece] : piece;
    const text = clip(inert(raw.slice(0, width * 4 + 4)), room);
    const style = wanted && (display.colour ? wanted : withoutColour(wanted));
    if (text === "") continue;
    // Ink's time on a line grows faster than its length, so a style is written only where it changes.
    if ((style || "") !== current) drawn += `${current && RESET}${style ? `\x1b[${style}m` : ""}`;
    current = style || "";
    drawn += text;
    room -= widthOf(text);
  }
  return drawn + (current && RESET) + fill.repeat(Math.max(0, room));
}

export const plain = (line: Line): string =>
  line.map((piece) => (typeof piece === "string" ? piece : piece[0])).join("");

export const selectedIf = (isSelected: boolean, line: Line): Line =>
  isSelected ? [[plain(line), STYLE.selected]] : line;

/** Breaks a line into several of `width` characters. */
export function wrap(line: Line, width: number): Line[] {
  const lines: Piece[][] = [[]];
  let room = width;
  for (const piece of line) {
    let [text, style] = typeof piece === "string" ? [piece] : piece;
    while (text.length > room) {
      const space = text.lastIndexOf(" ", room);
      const end = space > 0 && room - space < 16 ? space + 1 : room;
      lines.at(-1)!.push([text.slice(0, end).trimEnd(), style]);
      lines.push([]);
      [text, room] = [text.slice(end), Math.max(1, width)];
    }
    lines.at(-1)!.push([text, style]);
    room -= text.length;
  }
  return lines;
}

/** The first of `count` rows to show in `height`, so that the cursor is near the middle. */
export const firstShown = (count: number, cursor: number, height: number): number =>
  Math.max(0, Math.min(cursor - Math.floor(height / 2), count - height));

/** The rows around a cursor, drawn. */
export function around<Row>(
  rows: readonly Row[],
  cursor: number,
  height: number,
  draw: (row: Row, index: number) => Line,
): Line[] {
  const first = firstShown(rows.length, cursor, height);
  return rows.slice(first, first + height).map((row, offset) => draw(row, first + offset));
}

export const clamp = (value: number, count: number): number => Math.max(0, Math.min(value, count - 1));
