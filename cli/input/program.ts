import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { InputError, refuse, within } from "../../core/errors.js";
import { toBytes } from "../../core/noun/atom.js";
import { cue } from "../../core/noun/cue.js";
import { type Cell, isCell, type Noun } from "../../core/noun/noun.js";
import { parseNoun } from "../../core/noun/parse.js";
import { brief } from "../../core/noun/print.js";
import type { Program, Settings } from "../../core/program.js";
import { readBytes } from "../../disk/files.js";
import { decodeText } from "../../disk/text.js";
import { readNoun } from "../../traces/formats/noun-file.js";
import { type Flags, scryAnswers, settingsOf } from "../flags.js";
import { contentOf, type Input, isHost, openTrace } from "./open.js";
import { sourcesBeside } from "./sources-beside.js";

/** Loaded only for Hoon, so that plain Nock starts sooner. */
const buildHoon = async (path: string | undefined, text: string, flags: Flags) =>
  (await import("./hoon.js")).buildHoon(path, text, flags);

const RUNE = /(^|\s)[|?=%^~/][-+=%^.:<>~*@_$|/](\s\s|\n|\()|^\s*\([a-z]/m;

/** A jam printed as a `0x` or `0w` atom. */
function unwrapped(noun: Noun): Cell {
  try {
    const inner = isCell(noun) ? noun : cue(toBytes(noun));
    if (isCell(inner)) return inner;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  throw new InputError(`a program is the cell [subject formula], or a jam of it; this is the atom ${brief(noun)}`);
}

function subjectOf({ subject, maxInput }: Flags & { subject: string }): Noun {
  const isFile =
    subject === "-" ||
    (subject.length < 4096 && existsSync(subject)) ||
    (/^[\w./-]*[a-z][\w./-]*\.[a-z]+$/i.test(subject) && !/^0[xvw]/.test(subject));
  const bytes = isFile ? readBytes(subject, maxInput) : undefined;
  return bytes ? within(subject, () => readNoun(bytes)) : within("--subject", () => parseNoun(subject));
}

export async function loadProgram(input: Input, flags: Flags): Promise<{ program: Program; scries?: Noun }> {
  const { argument, name } = input;
  if (isHost(input, flags)) return (await import("./host.js")).loadEvent(input, flags);
  if (flags.hoon !== undefined) return buildHoon(undefined, flags.hoon, flags);
  const bytes = argument === undefined ? undefined : contentOf(input, flags);
  const text = () => bytes && within(name, () => decodeText(bytes));
  if (argument?.endsWith(".hoon") && text() !== undefined) return buildHoon(argument, text()!, flags);
  let noun: Noun;
  try {
    noun = within(name, () => (bytes ? readNoun(bytes) : parseNoun(flags.eval!)));
  } catch (error) {
    if (!(error instanceof InputError) || !RUNE.test(text()?.replace(/::.*/g, "") ?? "")) throw error;
    return buildHoon(argument === "-" ? undefined : argument, text()!, flags);
  }
  const hoonOnly = (["arg", "opt", "answer", "arm", "compiling"] as const).find((flag) => flags[flag] !== undefined);
  if (hoonOnly) throw new InputError(`--${hoonOnly} is for Hoon, and ${name} is a noun`);
  const { head: subject, tail: formula } =
    flags.subject === undefined
      ? within(name, () => unwrapped(noun))
      : { head: subjectOf({ ...flags, subject: flags.subject }), tail: noun };
  const sources = argument === undefined ? [] : sourcesBeside(formula, [flags.desk ?? dirname(argument)].flat());
  return { program: { name: basename(name), subject, formula, sources } };
}

export interface Runnable {
  program: Program;
  settings: Settings;
  /** For a trace: it is run again only as far as it was recorded. */
  replay?: { maxSteps: number | undefined; ignoresDeadlines: true };
}

/** A program, or the program of a trace. Flags given now add to those it was recorded with. */
export async function loadRunnable(input: Input, flags: Flags): Promise<Runnable> {
  const settings = settingsOf(flags);
  if (input.kind === "trace" && isHost(input, flags))
    refuse(`${input.name} is a trace of one run, and takes no events`);
  const { program, scries } =
    input.kind === "trace" ? { program: undefined, scries: undefined } : await loadProgram(input, flags);
  const needsKernel = scries === undefined && scryAnswers(flags)?.some((answer) => "hoon" in answer);
  settings.scries = needsKernel
    ? await (await import("./hoon.js")).scriesInLibrary(flags)
    : (scries ?? settings.scries);
  // In code that we compiled, a gate with no known parent is the user's own, whatever it is called.
  if (program) return { program, settings: program.hoon?.toolkit ? { ...settings, strictJets: true } : settings };
  const { recipe, summary } = openTrace(input);
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  const maxSteps = flags.maxSteps ?? (summary.outcome === "limit" ? summary.steps : undefined);
  return {
    program: recipe.program,
    settings: { ...recipe.settings, ...Object.fromEntries(given) },
    replay: { maxSteps, ignoresDeadlines: true },
  };
}
