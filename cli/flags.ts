import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError, within } from "../core/errors.js";
import { wholeNumber } from "../core/format.js";
import { isBuiltInName } from "../core/jets/catalog.js";
import type { Settings } from "../core/program.js";
import { LARGEST_ATOM_BYTES, watchdog } from "../core/watchdog.js";
import { readBytes } from "../disk/files.js";
import type { Rules } from "../hoon/build/imports.js";
import type { Limits } from "../tracer/record/drive.js";
import { MemoryGuard } from "../tracer/record/memory.js";
import type { ScryAnswer } from "../traces/formats/scry-file.js";
import { readScries, scriesNoun } from "../traces/formats/scry-file.js";

/** `--poke`, `--peek` and `--events` share one list, which keeps their order. */
export interface OrderFlag {
  flag: "poke" | "peek" | "events";
  text: string;
}

export interface Flags extends Limits {
  eval?: string;
  subject?: string;
  hoon?: string;
  kernel?: string;
  desk?: string | string[];
  rules?: Rules;
  arg?: string[];
  opt?: string[];
  answer?: string[];
  our?: string;
  now?: string;
  eny?: string;
  arm?: string;
  noSpots?: boolean;
  compiling?: boolean;
  jets?: string;
  noJets?: boolean;
  noJet?: string[];
  strictJets?: boolean;
  noMemo?: boolean;
  scry?: string;
  maxInput?: number;
  maxAtom?: number;
  json?: boolean;
  orders?: OrderFlag[];
  state?: string;
  event?: number;
  src?: string;
  lick?: string;
}

export function count(text: string): number {
  const value = wholeNumber(text);
  if (value === undefined) throw new InvalidArgumentError("It must be a whole number.");
  return value;
}

export function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("It must be a number of seconds.");
  return Number(text);
}

function size(text: string): number {
  const [, digits, unit = "m"] = /^(\d+(?:\.\d+)?)\s*(?:([kmg])i?b?|b?)$/i.exec(text) ?? [];
  if (!(Number(digits) > 0)) throw new InvalidArgumentError("It must be a size, such as 500MB or 8GB.");
  return Math.floor(Number(digits) * (/\d\s*b$/i.test(text) ? 1 : 1024 ** (1 + "kmg".indexOf(unit.toLowerCase()))));
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Commander would read `--no-x` as the opposite of a `--x`. */
const negative = (flags: string, description: string): Option =>
  Object.assign(new Option(flags, description), { negate: false });

export const withSizeFlags = (command: Command): Command =>
  command
    .option("--max-memory <size>", "stop past this much memory (default: 70% of Node's heap)", size)
    .option("--max-input <size>", "refuse a larger input file (default: 512MB)", size)
    .option("--max-atom <size>", "refuse a larger atom (default and most: 128MB)", size);

export const withBuildFlags = (command: Command): Command =>
  command
    .optionsGroup("Hoon:")
    .option(
      "--kernel <path|name>",
      "the kernel (default: NOCKSCOPE_KERNEL, nockscope.json, sys.kelvin, or the one last added)",
    )
    .option("--desk <dir>", "a folder to import from; may be repeated, and the first that has a file wins", repeated)
    .addOption(
      new Option("--rules <whose>", "how imports work (default: by the tree and the kernel)").choices([
        "ford",
        "hoonc",
      ]),
    );

export const jobsOption = (): Option =>
  new Option("-j, --jobs <n>", "how many files to work on at once (default: one for each core, up to 4)").argParser(
    count,
  );

export const jetsOption = (): Option => new Option("--jets <file>", "load jets of your own from a JavaScript module");

export function withRunFlags(command: Command): Command {
  withBuildFlags(command)
    .addOption(negative("--no-spots", "compile without source positions, so that loops do not grow the stack"))
    .optionsGroup("Evaluation:")
    .addOption(negative("--no-jets", "run every gate's own Nock"))
    .addOption(negative("--no-jet <name>", "switch off one jet; may be repeated").argParser(repeated))
    .addOption(jetsOption())
    .option("--strict-jets", "infer no jets: fire only those that Vere would")
    .addOption(negative("--no-memo", "ignore %memo hints"))
    .option("--scry <file>", "answer opcode 12 from a file of [path value] answers")
    .optionsGroup("Limits (exit 3):")
    .option("--max-steps <n>", "stop after this many steps", count)
    .option("--timeout <seconds>", "stop after this long", seconds)
    .option("--max-depth <n>", "stop past this many open calls (default: 16,000,000)", count);
  return withSizeFlags(command).optionsGroup("Options:");
}

const orderOption = (flag: OrderFlag["flag"], value: string, description: string): Option =>
  Object.assign(new Option(`--${flag} <${value}>`, description), { attributeName: () => "orders" }).argParser(
    (text, earlier: OrderFlag[] = []) => [...earlier, { flag, text }],
  );

export const withHostFlags = (command: Command): Command =>
  command
    .optionsGroup("Events, for an agent, a thread, a NockApp, a pill or a pier:")
    .addOption(
      orderOption(
        "poke",
        "text",
        "an agent's mark and value, a NockApp's cause, or Arvo's [wire card]; may be repeated",
      ),
    )
    .addOption(orderOption("peek", "path", "read a path; may be repeated"))
    .addOption(orderOption("events", "file", "a script with an event on each line"))
    .option("--state <file|dir>", "a saved state to start from")
    .option("--our <ship>", "the ship (default: ~zod)")
    .option("--src <ship>", "the sender (default: the ship)")
    .option("--now <date>", "the time (default: ~2000.1.1)")
    .option("--eny <atom>", "the entropy (default: 0v0)")
    .option("--lick <dir>", "open an agent's Lick sockets in this folder, and serve them until Ctrl-C");

export const withProgramFlags = (command: Command): Command =>
  withRunFlags(
    withHostFlags(
      command
        .optionsGroup("Program:")
        .option("-e, --eval <text>", "noun text, in place of a file")
        .option("--subject <file|text>", "the subject; the program is then the formula alone")
        .option("--hoon <text>", "Hoon, in place of a file")
        .option("--arg <hoon>", "the sample of a gate, or a generator's argument; may be repeated", repeated)
        .option("--opt <name=hoon>", "a generator's optional argument; may be repeated", repeated)
        .option(
          "--answer <text>",
          "an answer for an %ask generator; may be repeated (default: standard input)",
          repeated,
        )
        .option("--arm <name>", "run this arm of the Hoon file's core")
        .option("--compiling", "take the kernel's compiling of the Hoon file as the program"),
    ).option("--event <n>", "which event is the program (default: the first that fails, or the last)", count),
  );

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  nockscope ${line}`).join("\n")}`;

export const limitsOf = ({ maxSteps, timeout, maxDepth, maxMemory }: Flags): Limits => ({
  maxSteps,
  timeout,
  maxDepth,
  maxMemory,
});

/** Sets the limits that hold outside a run too, as while a file is parsed. */
export function applySizeLimits({ maxAtom = LARGEST_ATOM_BYTES, maxMemory }: Flags): void {
  const guard = new MemoryGuard(maxMemory);
  watchdog.maxAtomBytes = Math.min(maxAtom, LARGEST_ATOM_BYTES);
  watchdog.check = () => guard.check();
}

const scryFiles = new Map<string, ScryAnswer[]>();

/** It is read once, since it may be a pipe. */
export function scryAnswers({ scry, maxInput }: Flags): ScryAnswer[] | undefined {
  if (scry === undefined || scryFiles.has(scry)) return scryFiles.get(scry ?? "");
  const bytes = readBytes(scry, maxInput);
  return scryFiles
    .set(
      scry,
      within(scry, () => readScries(bytes)),
    )
    .get(scry);
}

/** Answers to scries that are written in Hoon are left out: they need a kernel. */
export function settingsOf(flags: Flags): Settings {
  const { noJets, noJet, strictJets, noMemo } = flags;
  const names = noJet?.flatMap((each) => each.split(","));
  const unknown = names?.find((name) => !isBuiltInName(name));
  if (unknown !== undefined)
    throw new InputError(`--no-jet: there is no jet called ${unknown}; nockscope jets --list names them all`);
  const answers = scryAnswers(flags);
  return { noJets, noJet: names, strictJets, noMemo, scries: answers && scriesNoun(answers) };
}

export const watchOption = (): Option => new Option("--watch", "run again after each save");
