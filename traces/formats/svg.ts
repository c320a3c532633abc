import { percent } from "../../core/format.js";
import { costText, mergedSpans } from "../icicle.js";
import { type FrameKind, KIND_NAMES, type Metric, markedName, type Profile, type ProfileNode } from "../profile.js";
import { xml } from "./xml.js";

const WIDTH = 1200;
const ROW = 18;
const TOP = 58;
const NARROWEST_SHARE = 1 / 20_000;
const FILLS: Record<FrameKind, string> = {
  own: "#f4b860",
  library: "#9db8d9",
  jet: "#8fcf9b",
  miss: "#ef8a80",
  bout: "#c9a6e4",
  spin: "#dcc6ee",
};

/** It holds no text from the profile. Names are read from the elements, and written only as `textContent`. */
const SCRIPT = `
const frames = [...document.querySelectorAll(".frame")].map((group) => ({
  group, name: group.dataset.name, start: +group.dataset.start, end: +group.dataset.end,
}));
function zoom(from, to) {
  for (const { group, name, start, end } of frames) {
    const left = Math.max(0, (start - from) / (to - from)) * ${WIDTH};
    const width = Math.min(1, (end - from) / (to - from)) * ${WIDTH} - left;
    group.style.display = width < 0.1 ? "none" : "";
    if (width < 0.1) continue;
    const [box, label] = [group.querySelector("rect"), group.querySelector("text")];
    box.setAttribute("x", left);
    box.setAttribute("width", width);
    label.setAttribute("x", left + 3);
    const room = Math.floor((width - 6) / 7.3);
    label.textContent = room < 3 ? "" : name.length > room ? name.slice(0, room - 1) + "…" : name;
  }
}
function search(text) {
  let share = 0, covered = 0;
  for (const { group, name, start, end } of [...frames].sort((a, b) => a.start - b.start || b.end - a.end)) {
    const matches = text !== "" && name.includes(text);
    group.classList.toggle("match", matches);
    if (matches && end > covered) { share += end - Math.max(start, covered); covered = end; }
  }
  document.getElementById("search").textContent = text ? "matched " + (share * 100).toFixed(1) + "%" : "Search";
}
for (const { group, start, end } of frames) group.addEventListener("click", () => zoom(start, end));
document.getElementById("reset").addEventListener("click", () => zoom(0, 1));
document.getElementById("search").addEventListener("click", () => search(prompt("Search for") || ""));
`;

function changeFill(change: number): string {
  const pale = Math.round(235 - 165 * Math.abs(change));
  return change > 0 ? `rgb(245,${pale},${pale})` : change < 0 ? `rgb(${pale},${pale},245)` : "#e4e4e4";
}

/** A flame graph that needs no other file. With `changes`, red has grown and blue has shrunk. */
export function writeSvg(profile: Profile, metric: Metric, changes?: Map<ProfileNode, number>): string {
  const whole = profile.root.total[metric] || 1;
  const spans = mergedSpans(profile.root, metric, whole * NARROWEST_SHARE);
  const height = TOP + ROW * (spans.reduce((deepest, { node }) => Math.max(deepest, node.depth), 0) + 1) + 10;
  const frames = spans.map(({ node, start, end }) => {
    const name = markedName(node.frame);
    const [x, width, y] = [(start / whole) * WIDTH, ((end - start) / whole) * WIDTH, TOP + node.depth * ROW];
    const room = Math.floor((width - 6) / 7.3);
    const label = room < 3 ? "" : name.length > room ? `${name.slice(0, room - 1)}…` : name;
    const fill = changes ? changeFill(changes.get(node) ?? 0) : FILLS[node.frame.kind];
    return `<g class="frame" data-name="${xml(name)}" data-start="${start / whole}" data-end="${end / whole}">\
<title>${xml(`${name}${node.frame.file ? ` (${node.frame.file}:${node.frame.line})` : ""}: ${costText(end - start, metric)}, ${percent(end - start, whole)}`)}</title>\
<rect x="${x.toFixed(2)}" y="${y}" width="${width.toFixed(2)}" height="${ROW - 1}" fill="${fill}"/>\
<text x="${(x + 3).toFixed(2)}" y="${y + 13}">${xml(label)}</text></g>`;
  });
  const keys = changes
    ? [
        ["grew", changeFill(1)],
        ["shrank", changeFill(-1)],
      ]
    : Object.entries(KIND_NAMES).map(([kind, text]) => [text, FILLS[kind as FrameKind]]);
  const legend = keys.map(
    ([text, fill], index) =>
      `<rect x="${4 + index * 100}" y="34" width="12" height="12" fill="${fill}"/><text x="${20 + index * 100}" y="44">${text}</text>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}">
<style>text{font:12px monospace;fill:#1a1a1a}.frame,.button{cursor:pointer}.frame rect{stroke:#fff;stroke-width:.5}.match rect{fill:#e650e6}.button{text-decoration:underline}</style>
<rect width="100%" height="100%" fill="#fff"/>
<text x="4" y="20" style="font-size:15px">${xml(`${profile.name}: ${costText(profile.root.total[metric], metric)}`)}</text>
<text id="reset" class="button" x="${WIDTH - 220}" y="20">Reset zoom</text>
<text id="search" class="button" x="${WIDTH - 4}" y="20" text-anchor="end">Search</text>
${legend.join("")}
${frames.join("\n")}
<script><![CDATA[${SCRIPT}]]></script>
</svg>
`;
}
