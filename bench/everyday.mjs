import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { calibration, inside, median, medians, nockscope, options, ROOT, scratch, table } from "./measure.mjs";

/** Vere's time as a multiple of calibrate.mjs, and its product's mug. */
const VERE = {
  append: [0.07, "0x3defea13"],
  jam: [1.33, "0x76992b20"],
  map: [1.63, "0x0e324f93"],
  "ordered-map": [1.36, "0x75912692"],
  parse: [6.9, "0x44cbcc50"],
  print: [0.2, "0x15829d0c"],
  set: [1.92, "0x1d22aed2"],
  slice: [3.97, "0x0f196a30"],
  vase: [1.07, "0x3c8c4e66"],
  virtual: [0.31, "0x234c374f"],
};
/** From booting the pill to the result of a new file of 90 lines. */
const VERE_NEW_FILE = 1.1;

const lacksKernel = (section) =>
  !process.env.NOCKSCOPE_KERNEL && !console.log(`\nSkipped ${section}: set NOCKSCOPE_KERNEL to an ivory pill.`);

export function everyday() {
  if (lacksKernel("everyday")) return;
  const rows = Object.entries(VERE).map(([name, [multiple, expected]]) => {
    const file = join(ROOT, "fixtures/everyday", `${name}.hoon`);
    if (nockscope(["run", file, "--json"]).mug !== expected)
      throw new Error(`${name} gives another product than Vere's`);
    const figures = medians(() => {
      const [vere, { ms, wall }] = [calibration() * multiple, nockscope(["run", file, "--json"])];
      const ratio = nockscope(["profile", file, "--lines"]).wall / wall;
      return {
        "run, ms": ms,
        "Vere (estimate), ms": vere,
        "times Vere's speed": vere / ms,
        "profile --lines ÷ run": ratio,
      };
    });
    return { program: name, ...figures };
  });
  const logs = rows.slice(1).map((row) => Math.log(row["times Vere's speed"]));
  const mean = Math.exp(logs.reduce((sum, each) => sum + each) / logs.length);
  table("Everyday Hoon", [...rows, { program: "geometric mean without append", "times Vere's speed": mean }]);
}

/** Ninety lines, in which each call changes one number. */
function edited() {
  const arm = (index) => [
    `++  arm-${index}`,
    "  |=  items=(list @ud)",
    "  ^-  @ud",
    "  =|  total=@ud",
    "  |-  ^-  @ud",
    "  ?~  items  total",
    `  =/  share  (div (mul i.items ${index + 2}) 7)`,
    "  $(items t.items, total (add total share))",
  ];
  const body = Array.from({ length: 11 }, (_, index) => arm(index)).flat();
  return [`|^  (arm-0 ~[1 ${Math.floor(Math.random() * 1e9).toLocaleString("de")}])`, ...body, "--", ""].join("\n");
}

export async function editLoop() {
  if (lacksKernel("edit-loop")) return;
  const file = scratch("edited.hoon");
  const against = (time) =>
    ((vere) => ({ ms: time, "Vere (estimate), ms": vere, "times Vere's speed": vere / time }))(
      calibration() * VERE_NEW_FILE,
    );
  const whole = medians(() => {
    writeFileSync(file, edited());
    return against(nockscope(["run", file]).wall);
  });
  const watch = async (count, pause) => {
    const child = spawn(process.execPath, [join(ROOT, "dist/nockscope.js"), "run", file, "--watch"]);
    await once(child.stderr, "data");
    await setTimeout(pause);
    const times = [];
    while (times.length < count) {
      const startedAt = performance.now();
      writeFileSync(file, edited());
      await once(child.stderr, "data");
      times.push(performance.now() - startedAt);
    }
    child.kill();
    await once(child, "close");
    return times.map(against);
  };
  const saves = await watch(options.runs * 3, 0);
  const [afterPause] = await watch(1, 3000);
  const later = Object.fromEntries(Object.keys(whole).map((key) => [key, median(saves.map((each) => each[key]))]));
  table("A new file of 90 lines", [
    { work: "the whole process", ...whole },
    { work: "the first save under --watch, at once", ...saves[0] },
    { work: "the first save, 3 s after the start", ...afterPause },
    { work: "the median save", ...later },
  ]);
}

export function search() {
  if (lacksKernel("search")) return;
  const [file, trace] = [scratch("search.hoon"), scratch("search.ntrace")];
  const lines = [
    "|^  (roll (gulf 1 6.000) |=([n=@ sum=@] (add sum (count n))))",
    "++  count",
    "  |=  n=@",
    "  =|  i=@",
    "  |-  ^-  @",
    "  ?:  (gth i n)",
    "    (never i)",
    "  ?:  =(i n)  i",
    "  $(i +(i))",
    "++  never  |=(n=@ +(n))",
    "--",
  ];
  writeFileSync(file, lines.join("\n"));
  const { steps } = nockscope(["record", file, "-o", trace, "--json"]);
  const rows = ["+never", "7", "sub", "hint:slog"].map((breakpoint) => ({
    breakpoint,
    steps,
    ...medians(() => {
      const [run, { ms }] = [nockscope(["run", file, "--json"]).ms, inside("search.ts", trace, breakpoint)];
      return { "run, ms": run, "search, ms": ms, ratio: ms / run };
    }),
  }));
  table("A breakpoint that is never hit", rows);
}
