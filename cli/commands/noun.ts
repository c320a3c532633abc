import { isatty } from "node:tty";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError, LimitError, within } from "../../core/errors.js";
import { grouped, mugText } from "../../core/format.js";
import { missingAxis } from "../../core/machine/explain.js";
import { atom, toBytes } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { cue } from "../../core/noun/cue.js";
import { jam } from "../../core/noun/jam.js";
import { mug } from "../../core/noun/mug.js";
import { type Atom, isCell, type Noun } from "../../core/noun/noun.js";
import { parseNoun } from "../../core/noun/parse.js";
import { type AtomStyle, CUT, printedLength, printNoun } from "../../core/noun/print.js";
import { readBytes, writeWhole } from "../../disk/files.js";
import { isSavedState, readSavedState } from "../../hosts/nockapp/saved-state.js";
import { readNoun } from "../../traces/formats/noun-file.js";
import { examples, type Flags, withBuildFlags, withHostFlags, withSizeFlags } from "../flags.js";
import { openInput } from "../input/open.js";
import { note, say, sayJson, write } from "../output.js";

interface NounFlags extends Flags {
  mug?: boolean;
  size?: boolean;
  axis?: Atom;
  to?: "jam" | "text";
  cue?: boolean;
  atoms: AtomStyle;
  output?: string;
}

const LONGEST_TEXT = 500_000_000;

export function axis(text: string): Atom {
  if (!/^\+?\d[\d.]*$/.test(text)) throw new InvalidArgumentError("It must be an axis, such as 7.");
  return atom(BigInt(text.replace(/\D/g, "")));
}

function load(argument: string | undefined, flags: NounFlags): Noun {
  if ((argument === undefined) === (flags.eval === undefined))
    throw new InputError("give a file (- for standard input) or -e TEXT");
  const bytes = argument === undefined ? undefined : readBytes(argument, flags.maxInput);
  return within(argument === "-" ? "standard input" : (argument ?? "-e"), () => {
    const file = bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const read = !file ? parseNoun(flags.eval!) : isSavedState(file) ? readSavedState(file).read() : readNoun(file);
    if (flags.cue && isCell(read)) throw new InputError("--cue needs an atom, and this is a cell");
    const whole = flags.cue ? cue(toBytes(read as Atom)) : read;
    const part = slot(flags.axis ?? 1, whole);
    if (part === undefined) throw new InputError(missingAxis(flags.axis!, whole));
    return part;
  });
}

function converted(noun: Noun, { to, atoms, output }: NounFlags): Uint8Array | string {
  if (to === "jam" && output === undefined && isatty(1))
    throw new InputError("a jam is binary; name a file with -o, or pipe it");
  if (to === "jam") return jam(noun);
  if (printedLength(noun, LONGEST_TEXT) >= LONGEST_TEXT) {
    throw new LimitError(
      "size",
      `as text this noun would pass ${grouped(LONGEST_TEXT)} characters; take a part with --axis, or use --to jam`,
    );
  }
  return `${printNoun(noun, Number.POSITIVE_INFINITY, atoms)}\n`;
}

async function showSize(argument: string | undefined, flags: NounFlags): Promise<void> {
  const { weighNoun, weighProgram, weightLines } = await import("./noun-size.js");
  const isProgram = argument?.endsWith(".hoon") || flags.orders !== undefined || flags.state !== undefined;
  const whole = isProgram
    ? await weighProgram(openInput(argument, flags, ["program"]), flags)
    : weighNoun(load(argument, flags));
  return flags.json ? sayJson(whole) : say(...weightLines(whole));
}

async function showNoun(argument: string | undefined, flags: NounFlags): Promise<void> {
  if (flags.size) return showSize(argument, flags);
  const noun = load(argument, flags);
  if (flags.to !== undefined || flags.output !== undefined) {
    const content = converted(noun, flags);
    if (flags.output === undefined) write(content);
    else writeWhole(flags.output, content);
  } else if (flags.json) sayJson({ mug: mugText(mug(noun)), noun: flags.mug ? undefined : printNoun(noun) });
  else if (flags.mug) say(mugText(mug(noun)));
  else {
    const text = printNoun(noun, isatty(1) ? 2000 : 100_000, flags.atoms);
    say(text);
    if (text.includes(CUT))
      note(`cut short; its mug is ${mugText(mug(noun))}. Take a part with --axis, or all of it with --to text`);
  }
}

export const nounCommand = (parent: Command): Command =>
  withSizeFlags(
    withBuildFlags(
      withHostFlags(
        parent
          .command("noun [file]")
          .description("print, mug, weigh, slice or convert a noun")
          .option("-e, --eval <text>", "noun text, in place of a file")
          .option("--mug", "print only the mug")
          .option("--size", "show which parts hold its memory; takes a Hoon file, an agent or a NockApp too")
          .option("--axis <n>", "take the part at this axis", axis)
          .option("--cue", "read the noun, an atom, as a jam")
          .addOption(new Option("--to <format>", "convert the whole noun").choices(["jam", "text"]))
          .addOption(
            new Option("--atoms <style>", "how to print atoms")
              .choices(["plain", "decimal", "hex", "auto"])
              .default("plain"),
          )
          .option("-o, --output <file>", "write to a file")
          .option("--json", "print one JSON object"),
      ),
    ).optionsGroup("Limits (exit 3):"),
  )
    .addHelpText(
      "after",
      examples("noun ivory.pill --mug", "noun program.jam --axis 3", "noun -e '[41 4 0 1]' --to jam -o increment.jam"),
    )
    .action(showNoun);
