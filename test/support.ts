import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { parseNoun } from "../core/noun/parse.js";
import { startMachine } from "../core/program.js";
import { record } from "../tracer/record/record.js";
import { Session } from "../tracer/session/session.js";
import { readNoun } from "../traces/formats/noun-file.js";
import { Trace } from "../traces/store/trace.js";

export const ROOT = join(import.meta.dirname, "..");
export const BIN = join(ROOT, "dist/nockscope.js");
export const fixture = (name) => join(ROOT, "fixtures", name);
export const vectors = (name) =>
  readFileSync(fixture(`vectors/${name}.jsonl`), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

const folder = mkdtempSync(join(tmpdir(), "nockscope-test-"));
let files = 0;
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export function scratch(name = "file", content = undefined) {
  const path = join(folder, `${files++}-${name}`);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

export const ENV = {
  ...process.env,
  XDG_CACHE_HOME: scratch("cache"),
  NOCKSCOPE_KERNEL: "",
  FORCE_COLOR: "",
  NO_COLOR: "",
};

/** Runs the built command. */
export function nockscope(args, { env = {}, node = [], ...options } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...node, BIN, ...args], {
    encoding: "utf8",
    cwd: ROOT,
    maxBuffer: 1 << 28,
    env: { ...ENV, ...env },
    ...options,
  });
  return {
    status,
    stdout,
    stderr,
    get json() {
      return stdout.startsWith("{") ? JSON.parse(stdout) : undefined;
    },
  };
}

const asProgram = ({ head, tail }, name) => ({ name, subject: head, formula: tail });
export const program = (text) => asProgram(parseNoun(text), "test");

export function bundled(name) {
  const sources =
    name === "crash"
      ? [{ path: "/crash/hoon", name: "crash.hoon", text: readFileSync(fixture("programs/crash.hoon"), "utf8") }]
      : [];
  return { ...asProgram(readNoun(readFileSync(fixture(`programs/${name}.jam`))), name), sources };
}

export function ran(given, options = {}, steps = undefined) {
  const machine = startMachine(typeof given === "string" ? program(given) : given, options);
  machine.run(steps);
  return machine;
}

export async function traced(given, options = {}, settings = {}) {
  const path = scratch("run.ntrace");
  await record(typeof given === "string" ? program(given) : given, path, settings, options);
  return new Trace(path);
}

export const debugged = async (...args) => new Session(await traced(...args));
