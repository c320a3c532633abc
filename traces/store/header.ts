import type { LimitKind } from "../../core/errors.js";
import { LATEST_EDITION } from "../../core/jets/catalog.js";
import { FIRST_EDITION } from "../../core/jets/first-edition.js";
import type { Edition } from "../../core/machine/edition.js";
import { cue } from "../../core/noun/cue.js";
import { jam } from "../../core/noun/jam.js";
import { type Atom, Cell, list, listItems, type Noun, tuple, untuple } from "../../core/noun/noun.js";
import type { Program, Settings } from "../../core/program.js";

/** `auto` keeps every event of a run's start, and then only checkpoints. */
export type Level = "auto" | "step" | "arm" | "tail";

/** How a run ended. These are the fields of `--json`. */
export interface Summary {
  outcome: "ok" | "crash" | "limit";
  product?: string;
  mug?: string;
  crash?: {
    reason: string;
    call: number;
    stack: string[];
    frames?: { name: string; file: string | null; line: number | null }[];
  };
  limit?: { kind: LimitKind | "loop" | "incomplete"; reason: string; call: number; stack: string[] };
  steps: number;
  calls: number;
  ms: number;
}

export interface Recipe {
  program: Program;
  settings: Settings;
  level: Level;
  /** The version of nockscope that made the recording. */
  recorder: string;
}

export function encodeRecipe({ program, settings, level, recorder }: Recipe): { header: Buffer; input: Uint8Array } {
  const { name, sources = [], subject, formula, registrations = 0, hoon, event } = program;
  const { noJets, noJet, strictJets, noMemo, scries = 0, patches = [], edition = LATEST_EDITION } = settings;
  const header = { name, recorder, level, options: { noJets, noJet, strictJets, noMemo }, edition, sources, event };
  const patchList = list(patches.map(({ step, axis, value }) => tuple(step, axis, value)));
  const symbols = hoon ? tuple(hoon.names, hoon.scopes, hoon.productType, hoon.toolkit, hoon.librarySources ?? 0) : 0;
  const input = jam(tuple(new Cell(subject, formula), registrations, scries, patchList, symbols));
  return { header: Buffer.from(JSON.stringify(header)), input };
}

export type Header = Omit<Recipe, "program" | "settings"> &
  Pick<Program, "name" | "sources" | "event"> & { options: Settings; edition: Edition };

export function decodeHeader(content: Buffer, version: number): Header {
  const header = JSON.parse(content.toString()) as Header;
  if (typeof header.name !== "string" || !Array.isArray(header.sources)) throw new TypeError("not a header");
  const edition = version === 1 ? FIRST_EDITION : header.edition;
  if (![edition.rules, edition.newestHoon, ...Object.values(edition.jets)].every(Number.isInteger))
    throw new TypeError("not an edition");
  return { ...header, edition };
}

export function decodeRecipe(
  { name, sources, event, options, level, recorder, edition }: Header,
  input: Buffer,
  version: number,
): Recipe {
  const [pair, registrations, scries, patchList, symbols] = untuple(cue(input), 5) as [Cell, Noun, Noun, Noun, Noun];
  const [names = 0, scopes = 0, productType = 0, toolkit = 0, librarySources] =
    untuple(symbols, version === 1 ? 4 : 5) ?? [];
  const hoon = symbols === 0 ? undefined : { names, scopes, productType, toolkit, librarySources };
  const patches = listItems(patchList)!.map((patch) => {
    const [step, axis, value] = untuple(patch, 3) as [number, Atom, Noun];
    return { step, axis, value };
  });
  const program = { name, sources, subject: pair.head, formula: pair.tail, registrations, hoon, event };
  return { program, settings: { ...options, scries, patches, edition }, level, recorder };
}
