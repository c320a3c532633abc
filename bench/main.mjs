// npm run bench -- [SECTION...] [--runs N] [--peer 'CMD {}']
import { closeSync, openSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { editLoop, everyday, search } from "./everyday.mjs";
import { desk, events } from "./hosts.mjs";
import { calibration, inside, medians, nockscope, options, program, ROOT, scratch, table, timed } from "./measure.mjs";

/** Vere's time for each program, as a multiple of calibrate.mjs. */
const VERE = { count: 2.55, fib: 9.0, sort: 2.2, factorial: 1.26, deep: 0.24 };
/** Vere compiles hoon.hoon in 24 s. The calibration is assumed to be the 367 ms that went with the multiples above. */
const VERE_HOON = 24_000 / 367;
const COUNT_STEPS = 130_311_927;

const OURS = `"${process.execPath}" "${join(ROOT, "dist/nockscope.js")}" run {}`;
const processTime = (command, name) => timed("sh", ["-c", command.replaceAll("{}", '"$1"'), "sh", program(name)]).wall;

function speed() {
  const rows = Object.entries(VERE).map(([name, multiple]) => {
    const figures = medians(() => {
      const [vere, { ms }] = [calibration() * multiple, nockscope(["run", program(name), "--json"])];
      const [wall, peer] = options.peer ? [OURS, options.peer].map((command) => processTime(command, name)) : [];
      return {
        "run, ms": ms,
        "Vere (estimate), ms": vere,
        "times Vere's speed": vere / ms,
        ...(peer && { "our process, ms": wall, "peer's process, ms": peer, "times the peer's speed": peer / wall }),
      };
    });
    return { program: name, ...figures };
  });
  table("Evaluation", rows);
}

function startUp() {
  const round = () => {
    const [node, ours] = [
      ["-e", "0"],
      [join(ROOT, "dist/nockscope.js"), "run", "-e", "[41 4 0 1]"],
    ].map((args) => timed(process.execPath, args).wall);
    return { "node -e 0, ms": node, "run -e, ms": ours, "difference, ms": ours - node };
  };
  table("Start-up", [medians(round, options.runs * 5)]);
}

function stepper() {
  const rate = ({ steps, ms }) => steps / ms / 1000;
  table("The stepper", [
    medians(() => ({ "M steps/s": rate(nockscope(["run", program("count"), "--stepper", "--json"])) })),
  ]);
  const rows = [
    ["count", COUNT_STEPS / 10],
    ["count", COUNT_STEPS],
    ["sort", 5e7],
  ].map(([name, most]) => {
    const { steps, wall, bytes, peakMb } = nockscope(
      [
        "record",
        program(name),
        "--level",
        "step",
        "--max-steps",
        String(Math.round(most)),
        "-o",
        scratch("steps.ntrace"),
        "--json",
      ],
      { mayFail: true },
    );
    return {
      program: name,
      steps,
      "M steps/s": rate({ steps, ms: wall }),
      "bytes a step": bytes / steps,
      "peak MB": peakMb,
    };
  });
  table("Recording every step", rows);
}

function profile() {
  const rows = Object.keys(VERE).map((name) => {
    const figures = medians(() => {
      const [run, profiled] = ["run", "profile"].map((command) => nockscope([command, program(name)]).wall);
      return { "run, ms": run, "profile, ms": profiled, ratio: profiled / run };
    });
    return { program: name, ...figures };
  });
  table("Profiling", rows);
  table("The Flame view at 160x48, with 100,000 stacks", [inside("flame.tsx")]);
}

function travel() {
  const path = scratch("long.ntrace");
  const recording = medians(() => {
    const [run, recorded] = [nockscope(["run", program("long")]), nockscope(["record", program("long"), "-o", path])];
    return {
      "run, ms": run.wall,
      "record, ms": recorded.wall,
      ratio: recorded.wall / run.wall,
      "file, MB": statSync(path).size / 2 ** 20,
      "peak MB": recorded.peakMb,
    };
  });
  table("Recording a billion steps", [recording]);
  table("Moving through them", [inside("travel.ts", path)]);
}

function logFile(name, steps) {
  const descriptor = openSync(scratch(name), "w");
  const result = nockscope(["log", program("count"), "--max-steps", String(steps)], {
    stdio: ["ignore", descriptor, "pipe", "pipe"],
    mayFail: true,
  });
  closeSync(descriptor);
  return result;
}

function diff() {
  // count.jam logs 1.59 lines a step. The second log has a wrong product near its end.
  const rows = [1e6, 1e7].map((lines) => {
    logFile("a.log", Math.ceil(lines / 1.59));
    const bytes = readFileSync(scratch("a.log"));
    bytes.write("0x01234567", bytes.indexOf("returns=atom[mug=", bytes.length - 20_000) + 17);
    writeFileSync(scratch("b.log"), bytes);
    const { wall, peakMb, kind } = nockscope(["diff", scratch("a.log"), scratch("b.log"), "--json"], { mayFail: true });
    return { "lines in each": lines, "MB each": bytes.length / 2 ** 20, found: kind, ms: wall, "peak MB": peakMb };
  });
  table("Diffing two logs", rows);
}

function growth() {
  const listFile = (size) => {
    writeFileSync(scratch("list.txt"), `[${Array.from({ length: size }, (_, index) => index).join(" ")} 0]`);
    return scratch("list.txt");
  };
  const limited = (size, ...args) =>
    nockscope([...args, program("long"), "--max-steps", String(size)], { mayFail: true });
  const work = {
    "parse, items": [5e5, (size) => nockscope(["noun", listFile(size), "--mug"])],
    "cue, items": [
      5e5,
      (size) =>
        nockscope(["noun", listFile(size), "--to", "jam", "-o", scratch("list.jam")]) &&
        nockscope(["noun", scratch("list.jam"), "--mug"]),
    ],
    "record, steps": [5e6, (size) => limited(size, "record", "--level", "step", "-o", scratch("growth.ntrace"))],
    "log, steps": [5e5, (size) => logFile("growth.log", size)],
    "profile, steps": [1e8, (size) => limited(size, "profile")],
  };
  const rows = Object.entries(work).map(([name, [size, measure]]) => {
    const [small, large] = [measure(size), measure(size * 10)];
    return {
      work: name,
      size,
      ms: small.wall,
      "ms at 10x": large.wall,
      "peak MB": small.peakMb,
      "peak MB at 10x": large.peakMb,
    };
  });
  table("Ten times the size", rows);
}

function hoon() {
  if (!process.env.NOCKSCOPE_KERNEL) return console.log("\nSkipped Hoon: set NOCKSCOPE_KERNEL to an ivory pill.");
  const cached = { env: { ...process.env, XDG_CACHE_HOME: scratch("cache") } };
  nockscope(["run", "--hoon", "(add 2 2)"], cached);
  const arm = (index) =>
    `++  arm-${index}\n  |=  items=(list @ud)\n  ^-  (map @ud tape)\n  (malt (turn items |=(n=@ud [(add n ${index}) "item {<n>}"])))\n`;
  const hundredLines = () =>
    `::  ${Math.random()}\n|^  ~(wyt by (arm-0 ~[1 2]))\n${Array.from({ length: 25 }, (_, index) => arm(index)).join("")}--\n`;
  const figures = medians(() => ({
    "(add 2 2), ms": nockscope(["run", "--hoon", "(add 2 2)"], cached).wall,
    "the same, not yet compiled, ms": nockscope(["run", "--hoon", `(add 2 2)  ::  ${Math.random()}`], cached).wall,
    "100 new lines, ms": nockscope(["run", "--hoon", hundredLines()], cached).wall,
  }));
  table("Hoon, from process start, with the kernel cached", [figures]);
  if (!process.env.HOON_SOURCE) return console.log("\nSkipped hoon.hoon: set HOON_SOURCE to Hoon 140's.");
  writeFileSync(scratch("hoon.hoon"), readFileSync(process.env.HOON_SOURCE));
  writeFileSync(scratch("compile.hoon"), "/*  t  %hoon  /hoon/hoon\nq:(~(mint ut %noun) %noun (ream t))\n");
  const compile = () => {
    const vere = calibration() * VERE_HOON;
    const { ms, mug, peakMb } = nockscope(["run", scratch("compile.hoon"), "--json"], cached);
    if (mug !== "0x394cb4a4") throw new Error("hoon.hoon gives another product than Vere's");
    return {
      "evaluation, s": ms / 1000,
      "peak MB": peakMb,
      "Vere (estimate), s": vere / 1000,
      "times Vere's speed": vere / ms,
    };
  };
  table("Compiling hoon.hoon", [medians(compile)]);
}

const SECTIONS = {
  speed,
  "start-up": startUp,
  stepper,
  profile,
  travel,
  diff,
  growth,
  hoon,
  everyday,
  "edit-loop": editLoop,
  search,
  desk,
  events,
};
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { peer: { type: "string" }, runs: { type: "string", default: "3" } },
});
const unknown = positionals.find((name) => !(name in SECTIONS));
if (unknown) {
  console.error(`There is no section ${unknown}. The sections are: ${Object.keys(SECTIONS).join(", ")}`);
  process.exit(2);
}
Object.assign(options, { peer: values.peer, runs: Number(values.runs) });
for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) await SECTIONS[name]();
