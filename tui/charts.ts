import { createRequire } from "node:module";
import { PassThrough } from "node:stream";
import { inert } from "../core/format.js";
import type { Line, Piece } from "./text.js";

/*
 * blessed-contrib draws the charts, off screen. It is little maintained and has no usable types,
 * so nothing outside this file knows of it.
 */
interface Widget {
  setData(data: object): void;
  ctx: { _canvas: { frame(): string } };
  detach(): void;
}

const load = createRequire(import.meta.url);
let screen: { append(widget: Widget): void } | undefined;

function pieces(row: string): Line {
  let style: string | undefined;
  return row.split(/\p{Cc}\[([\d;]*)m/u).flatMap((part, index): Piece[] => {
    if (index % 2 === 0) return [[part, style]];
    style = ["", "0", "39", "49"].includes(part) ? undefined : part;
    return [];
  });
}

function draw(kind: "line" | "bar", options: object, data: object): Line[] {
  const output = Object.assign(new PassThrough(), { columns: 1000, rows: 1000 }).resume();
  if (screen === undefined) {
    // blessed would otherwise take over the process's signals and errors.
    const { Screen, screen: makeScreen } = load("blessed");
    Screen._bound = true;
    screen = makeScreen({ input: new PassThrough(), output, terminal: "vt100", tput: false, warnings: false });
  }
  const widget: Widget = load(`blessed-contrib/lib/widget/charts/${kind}.js`)({ screen, ...options });
  screen!.append(widget);
  widget.setData(data);
  const frame = widget.ctx._canvas.frame();
  widget.detach();
  return frame.split("\n").map(pieces);
}

export function lineChart(values: number[], colour: string, width: number, height: number): Line[] {
  // The widget draws its highest value just above its top edge.
  const maxY = Math.ceil((Math.max(1, ...values) * 1.15) / 2) * 2;
  const options = {
    width: width + 6,
    height: height + 4,
    maxY,
    numYLabels: 2,
    wholeNumbersOnly: true,
    abbreviate: true,
    xPadding: 4,
    style: { text: "white", baseline: "white" },
  };
  return draw("line", options, [{ x: values.map(() => " "), y: values, style: { line: colour } }]);
}

export function barChart(bars: [string, number][], colour: string, width: number, height: number): Line[] {
  const options = {
    width: width + 2,
    height: height + 1,
    barWidth: 8,
    barSpacing: 10,
    xOffset: 1,
    maxHeight: 1,
    barBgColor: colour,
    labelColor: "white",
  };
  const shown = bars.slice(0, Math.floor(width / 10));
  const lines = draw("bar", options, {
    titles: shown.map(([name]) => inert(name).slice(0, 9)),
    data: shown.map(([, value]) => value),
  });
  // Its bars are coloured blanks, which would vanish without colour.
  const solid = (piece: Piece): Piece =>
    /^4\d$/.test(piece[1] ?? "") && typeof piece !== "string"
      ? [piece[0].replaceAll(" ", "█"), piece[1]!.replace("4", "3")]
      : piece;
  return lines.map((line) => line.map(solid));
}
