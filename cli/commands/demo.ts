import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { InputError } from "../../core/errors.js";
import { EXIT, note, paint, say, shellWord, table } from "../output.js";
import { hasTerminal } from "./debug.js";

const DEMOS = new Map([
  ["crash", { about: "a division by zero, three arms deep", words: ["debug", "programs/crash.jam"] }],
  [
    "sort",
    { about: "a merge sort under two %bout spans, as a flame graph", words: ["profile", "programs/sort.jam", "--ui"] },
  ],
  [
    "jets",
    {
      about: "Fibonacci with the jet of +dec switched off",
      words: ["jets", "programs/fib.jam", "--no-jet", "dec", "--ui"],
    },
  ],
  [
    "diff",
    {
      about: "the log of a runtime that gets 4 + 1 wrong",
      words: ["diff", "logs/program.nock", "logs/wrong-increment.log", "--ui"],
    },
  ],
  [
    "mismatch",
    {
      about: "a jet that disagrees with its Nock",
      words: ["diff", "programs/mismatch.jam", "--b=--no-jet mod", "--ui"],
    },
  ],
  [
    "average",
    {
      about: "the same crash in Hoon, with typed values (needs a kernel)",
      words: ["debug", "examples/desk/gen/average.hoon", "--arg", "90"],
    },
  ],
  [
    "repeats",
    {
      about: "three solutions, one of them quadratic (needs a kernel)",
      words: ["profile", "examples/repeats.hoon", "--ui"],
    },
  ],
]);

/** The built command is in `dist/`, beside `fixtures/`. */
const bundled = (name: string): string => relative(".", fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url)));

async function demo(name: string | undefined, _flags: object, command: Command): Promise<void> {
  if (name === undefined)
    return say(
      ...table(
        ["nockscope demo", ""],
        [...DEMOS].map(([each, { about }]) => [each, about]),
      ),
    );
  const words = DEMOS.get(name)?.words.map((word) => (word.includes("/") ? bundled(word) : word));
  if (words === undefined)
    throw new InputError(`there is no demo called ${name}; the demos are: ${[...DEMOS.keys()].join(", ")}`);
  const plain = words.filter((word) => word !== "--ui").map((word) => (word === "debug" ? "run" : word));
  const chosen = hasTerminal() ? words : plain;
  note(paint("dim", `$ nockscope ${chosen.map(shellWord).join(" ")}`, 2));
  await command.parent!.parseAsync(chosen, { from: "user" });
  // A crash or a difference is what the demo is there to show.
  if (process.exitCode === EXIT.failed) process.exitCode = EXIT.ok;
}

export const demoCommand = (parent: Command): Command =>
  parent
    .command("demo [name]")
    .description("list or open the bundled examples")
    .addHelpText("after", "\nExamples:\n  nockscope demo\n  nockscope demo crash")
    .action(demo);
