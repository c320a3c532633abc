// Draws the README's pictures: runs the built command in a pseudo-terminal, and writes its screen as SVG.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { spawn } from "@lydell/node-pty";
import xterm from "@xterm/headless";

process.chdir(join(import.meta.dirname, ".."));
const [COLUMNS, ROWS, WIDTH, HEIGHT] = [100, 26, 8.4, 17];
const [PAPER, INK] = ["#15171c", "#d8dbe2"];
const BASIC = ["#15171c", "#f2777a", "#8fcf9b", "#f4c860", "#7aa6e8", "#c9a6e4", "#6cc8d0", "#d8dbe2"];

function colour(index) {
  if (index < 16) return BASIC[index % 8];
  const level = (digit) => (digit % 6 === 0 ? 0 : 55 + (digit % 6) * 40);
  return `rgb(${index >= 232 ? Array(3).fill(8 + (index - 232) * 10) : [36, 6, 1].map((place) => level(Math.floor((index - 16) / place)))})`;
}

function runs(line) {
  const found = [];
  for (let column = 0; column < COLUMNS; column++) {
    const cell = line.getCell(column);
    const colours = [
      cell.isFgDefault() ? INK : colour(cell.getFgColor()),
      cell.isBgDefault() ? PAPER : colour(cell.getBgColor()),
    ];
    const [ink, paper] = cell.isInverse() ? colours.reverse() : colours;
    const style = `fill="${ink}"${cell.isBold() ? ' font-weight="bold"' : ""}${cell.isDim() ? ' opacity=".55"' : ""}${cell.isUnderline() ? ' text-decoration="underline"' : ""}`;
    if (found.at(-1)?.style !== style || found.at(-1).paper !== paper) found.push({ column, style, paper, text: "" });
    found.at(-1).text += cell.getChars() || " ";
  }
  return found;
}

function draw({ column, style, paper, text }, row) {
  const [x, width] = [(column * WIDTH).toFixed(1), (text.length * WIDTH).toFixed(1)];
  const box =
    paper === PAPER
      ? ""
      : `<rect x="${x}" y="${row * HEIGHT}" width="${width}" height="${HEIGHT - 1}" fill="${paper}"/>`;
  const escaped = text.replace(/[<&>]/g, (character) => `&#${character.charCodeAt(0)};`).replaceAll(" ", "\u00a0");
  return text.trim() === ""
    ? box
    : `${box}<text x="${x}" y="${row * HEIGHT + 13}" textLength="${width}" lengthAdjust="spacingAndGlyphs" ${style}>${escaped}</text>`;
}

async function picture(name, demo, ready, keys) {
  const terminal = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
  const child = spawn(process.execPath, ["dist/nockscope.js", "demo", demo], {
    cols: COLUMNS,
    rows: ROWS,
    env: { ...process.env, TERM: "xterm-256color", NO_COLOR: "" },
  });
  child.onData((data) => terminal.write(data));
  const lines = () => Array.from({ length: ROWS - 1 }, (_, row) => terminal.buffer.active.getLine(row));
  for (let waited = 0; !lines().some((line) => line.translateToString().includes(ready)); waited++) {
    if (waited > 600) throw new Error(`demo ${demo} did not open; it may need a kernel`);
    await sleep(100);
  }
  child.write(keys);
  await sleep(1000);
  const body = lines().map((line, row) =>
    runs(line)
      .map((run) => draw(run, row))
      .join(""),
  );
  const size = `${COLUMNS * WIDTH + 16} ${(ROWS - 1) * HEIGHT + 16}`;
  const start = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -8 ${size}" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="14">`;
  writeFileSync(
    `docs/pictures/${name}.svg`,
    `${start}<rect x="-8" y="-8" width="100%" height="100%" rx="6" fill="${PAPER}"/>\n${body.join("\n")}\n</svg>\n`,
  );
  child.kill();
}

mkdirSync("docs/pictures", { recursive: true });
await picture("debug", "average", "crash:", "");
await picture("flame", "repeats", "merged", "jj");
await picture("diff", "diff", "different", "");
