import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, LimitError, refuse } from "../../core/errors.js";
import { FIRST_OWN_REVISION, installJets } from "../../core/jets/catalog.js";
import type { Family, Jet } from "../../core/jets/jet.js";
import { atom, fromBytes } from "../../core/noun/atom.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell } from "../../core/noun/noun.js";
import { readBytes } from "../../disk/files.js";
import type { Flags } from "../flags.js";

const isJet = (jet: Partial<Jet> | undefined): boolean =>
  typeof jet?.run === "function" && Array.isArray(jet.parameters);

/** `--jets`: a module whose default export takes `nockscope/core`, and gives jets by whole label. */
export async function loadOwnJets({ jets: path }: Pick<Flags, "jets">): Promise<void> {
  if (path === undefined) return;
  const revision = FIRST_OWN_REVISION + mug(fromBytes(readBytes(path)));
  const core = await import("../../core/index.js");
  let family: Family;
  try {
    const { default: make } = await import(pathToFileURL(resolve(path)).href);
    family = typeof make === "function" ? make(core) : refuse("its default export must be a function that gives jets");
  } catch (error) {
    return refuse(`--jets: ${path}: ${(error as Error)?.message ?? error}`);
  }
  const entries = Object.entries(family ?? {});
  if (entries.length === 0) refuse(`--jets: ${path} gives no jets`);
  const guarded = entries.map(([label, jet]) => {
    if (!isJet(jet as Jet)) refuse(`--jets: ${path}: ${label} is not a jet; make one with direct()`);
    return [label, { ...jet, run: blaming(`the jet ${label}, from ${path},`, (jet as Jet).run) }];
  });
  installJets(Object.fromEntries(guarded), revision);
}

/** A fault in a user's jet must not pass for one of ours, or leave a value that is no noun in the run. */
const blaming =
  (who: string, run: Jet["run"]): Jet["run"] =>
  (...values) => {
    let answer: unknown;
    try {
      answer = run(...values);
    } catch (error) {
      throw error instanceof Error && !(error instanceof LimitError)
        ? new InputError(`${who} threw: ${error.message}`)
        : error;
    }
    if (typeof answer === "bigint" && answer >= 0n) return atom(answer);
    const isNoun = answer instanceof Cell || (Number.isSafeInteger(answer) && (answer as number) >= 0);
    return isNoun || answer === undefined
      ? (answer as Noun | undefined)
      : refuse(`${who} gave ${String(answer)}, which is no noun`);
  };
