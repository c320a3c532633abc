import type { Command } from "commander";
import { InputError } from "../../../core/errors.js";
import { examples, withProgramFlags } from "../../flags.js";
import { type InputKind, isProfile, openInput } from "../../input/open.js";
import { withPeerFlags } from "../../input/peer.js";
import { requireTerminal } from "../debug.js";
import { byOption } from "../profile/command.js";
import { diffAgainst } from "./against.js";
import type { DiffFlags } from "./flags.js";
import { share, sideFlags } from "./flags.js";
import { diffProfiles } from "./profiles.js";
import { diffRuns } from "./runs.js";

async function diff(first: string | undefined, second: string | undefined, flags: DiffFlags): Promise<void> {
  if (flags.ui) requireTerminal();
  const byProfile = flags.profile || flags.failOver !== undefined;
  const kinds: InputKind[] = flags.against ? ["program", "trace"] : ["program", "trace", "log", "chrome", "folded"];
  const isInline = flags.eval !== undefined || flags.hoon !== undefined;
  const a = { input: openInput(isInline ? undefined : first, flags, kinds), flags: { ...flags, ...flags.a } };
  const other = isInline ? first : second;
  if (flags.against !== undefined && other !== undefined) throw new InputError("--against takes one program");
  if (flags.against !== undefined) return diffAgainst(a, flags);
  if (other === undefined && !flags.a && !flags.b)
    throw new InputError("give two things to compare, or one with --b=FLAGS or --against");
  const flagsOfB = { ...flags, ...(other === undefined ? {} : { eval: undefined, hoon: undefined }), ...flags.b };
  const b = { input: other === undefined ? a.input : openInput(other, flagsOfB, kinds), flags: flagsOfB };
  return byProfile || isProfile(a.input) || isProfile(b.input) ? diffProfiles([a, b], flags) : diffRuns([a, b], flags);
}

export const diffCommand = (parent: Command): Command =>
  withPeerFlags(
    withProgramFlags(parent.command("diff [a] [b]").description("find the first call on which two runs differ")),
  )
    .option("--a <flags>", "flags for side A alone", sideFlags)
    .option("--b <flags>", "flags for side B alone; with one program, it is run both ways", sideFlags)
    .option("--repro <file>", "save the culprit as a program of its own")
    .option("--profile", "compare where the two runs spend their steps and time")
    .option("--fail-over <percent>", "with --profile: exit 1 if B costs this much more than A", share)
    .addOption(byOption())
    .option("-o, --output <file>", "with --profile: save the red and blue flame graph as SVG")
    .option("--ui", "open the Diff view")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "diff old.log new.log",
        "diff program.jam theirs.log --repro culprit.nock",
        "diff program.jam --b='--no-jet mod'",
        "diff program.jam --against './my-nock {}'",
        "diff --profile old.ntrace new.ntrace --fail-over 5%",
      ),
    )
    .action(diff);
