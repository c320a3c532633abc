import { Command, InvalidArgumentError } from "commander";
import type { Flags } from "../../flags.js";
import { withProgramFlags } from "../../flags.js";
import type { Input } from "../../input/open.js";
import type { PeerFlags } from "../../input/peer.js";

export interface DiffFlags extends Flags, PeerFlags {
  a?: Flags;
  b?: Flags;
  repro?: string;
  profile?: boolean;
  failOver?: number;
  by?: "time" | "steps";
  output?: string;
  ui?: boolean;
}

export interface DiffSide {
  input: Input;
  flags: Flags;
}

export function sideFlags(text: string): Flags {
  const words = [...text.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g)].map((match) => match[1] ?? match[2] ?? match[3]!);
  const fail = (message: string) => {
    throw new InvalidArgumentError(message.replace("error: ", "").trim());
  };
  return withProgramFlags(new Command()).configureOutput({ outputError: fail }).parse(words, { from: "user" }).opts();
}

export function share(text: string): number {
  if (!/^\d+(\.\d+)?%?$/.test(text)) throw new InvalidArgumentError("It must be a percentage, such as 5%.");
  return Number.parseFloat(text) / 100;
}
