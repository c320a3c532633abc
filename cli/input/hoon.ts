import { isatty } from "node:tty";
import { isMainThread } from "node:worker_threads";
import { InputError } from "../../core/errors.js";
import type { Noun } from "../../core/noun/noun.js";
import type { Program } from "../../core/program.js";
import { sourceFile } from "../../disk/desk.js";
import { readLine, writeAll } from "../../disk/files.js";
import type { Builder } from "../../hoon/build/builder.js";
import type { Given } from "../../hoon/build/generators.js";
import { buildProgram, compilation } from "../../hoon/build/program.js";
import type { Built } from "../../hoon/build/workshop.js";
import { snippet } from "../../hoon/build/workshop.js";
import type { ScryAnswer } from "../../traces/formats/scry-file.js";
import { scriesNoun } from "../../traces/formats/scry-file.js";
import type { Flags } from "../flags.js";
import { scryAnswers } from "../flags.js";
import { clearProgress, note } from "../output.js";
import { Workspace } from "./workspace.js";

/** Answers from flags, and then lines of standard input. */
function dialogOf({ answer = [] }: Flags): Given["dialog"] {
  const answers = [...answer];
  return {
    say: (lines) => isMainThread && note(...lines),
    ask(prompt) {
      // The debugger has the terminal to itself.
      if (answers.length > 0 || (isatty(0) && !isMainThread)) return answers.shift();
      if (isatty(0)) {
        clearProgress();
        writeAll(2, Buffer.from(`${prompt} `));
      }
      return readLine(0);
    },
  };
}

/** The answers of `--scry`, with those in Hoon evaluated against a subject. */
export async function evaluatedScries({ shop }: Builder, subject: Built, flags: Flags): Promise<Noun | undefined> {
  const answers: ScryAnswer[] = [];
  for (const answer of scryAnswers(flags) ?? []) {
    if ("value" in answer) answers.push(answer);
    else {
      const file = snippet(flags.scry!, "::\n".repeat(answer.line - 1) + answer.hoon);
      answers.push({ key: answer.key, value: await (await shop.compile(file, subject)).value() });
    }
  }
  return flags.scry === undefined ? undefined : scriesNoun(answers);
}

/** For a program that is not Hoon. */
export const scriesInLibrary = async (flags: Flags): Promise<Noun | undefined> =>
  (await Workspace.of(undefined, "", flags)).build(flags.scry!, (builder) =>
    evaluatedScries(builder, builder.shop.library, flags),
  );

/** Compiles Hoon. `path` is undefined for text that is in no file. */
export async function buildHoon(
  path: string | undefined,
  text: string,
  flags: Flags,
): Promise<{ program: Program; scries?: Noun }> {
  if (flags.subject !== undefined)
    throw new InputError("--subject is for Nock; Hoon's subject is the kernel, and --arg gives a sample");
  const workspace = await Workspace.of(path, text, flags);
  const file = path === undefined ? sourceFile("hoon", "--hoon", text) : workspace.desk.sourceAt(path, text);
  workspace.graph.check(file);
  const { arg: args, opt: options, arm, our, now, eny } = flags;
  return workspace.build(file.name, async (builder) => {
    const program = await (flags.compiling
      ? compilation(builder, file)
      : buildProgram(builder, file, { args, options, arm, our, now, eny, dialog: dialogOf(flags) }));
    return { program, scries: await evaluatedScries(builder, await builder.subject(file), flags) };
  });
}
