import { InputError, refuse } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { tankLines } from "../../core/hints/tank.js";
import { cord, cordText } from "../../core/noun/atom.js";
import { axisPath, follow, slot } from "../../core/noun/axis.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, isCell, list, listItems, tuple, YES } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import { CELL_TYPE, NOUN_TYPE, tagOf } from "../types.js";
import type { Built, Made } from "./workshop.js";
import { snippet, type Workshop } from "./workshop.js";

/** What a gate or a generator is given. All but the answers are Hoon. */
export interface Given {
  args?: readonly string[];
  /** A generator's optional arguments, each as `name=value`. */
  options?: readonly string[];
  our?: string;
  now?: string;
  eny?: string;
  /** Shows what an `%ask` generator says, and gives the answer to its prompt if it has one. */
  dialog?: { say(lines: string[]): void; ask(prompt: string): string | undefined };
}

export const DEFAULT_OUR = "~zod";
export const DEFAULT_NOW = "~2000.1.1";
export const DEFAULT_ENY = "0v0";

/** A formula that is yet to run on the file's subject. */
export type Stage = Pick<Made, "formula"> & Built;

/** Follows a stage with an expression, whose subject is `it=product` in front of `context`. */
export async function followed(shop: Workshop, stage: Stage, hoon: SourceFile, context = shop.library): Promise<Stage> {
  const next = await shop.compile(hoon, shop.with({ it: stage }, context));
  return { ...next, formula: tuple(7, new Cell(stage.formula, new Cell(1, await context.value())), next.formula) };
}

/** The first of several expressions that compiles. If none does, the first one's error stands. */
async function firstThatFits(shop: Workshop, stage: Stage, texts: string[], context: Built): Promise<Stage> {
  let failure: unknown;
  for (const text of texts) {
    try {
      return await followed(shop, stage, snippet("--arg", text), context);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}

function kindOf({ toolkit: { types } }: Workshop, stage: Stage): string | undefined {
  const { type } = types.resolve(stage.type);
  const tag = tagOf(type) === CELL_TYPE ? slot(15, types.resolve(slot(6, type)!).type) : undefined;
  return ["say", "ask"].find((kind) => tag === cord(kind));
}

/** A sample such as `*` or `[^ *]` has no place for them. */
function takesOptions({ toolkit: { types } }: Workshop, { type: whole }: Stage): boolean {
  let type = whole;
  // From the generator to its gate, its payload, its sample, and the sample's tail.
  for (const side of [1, 1, 0, 1]) type = types.sides(types.resolve(type).type)[side]!;
  return tagOf(types.resolve(type).type) === CELL_TYPE;
}

/** A part of a stage's product, with the type that its value shows it to have. */
function partOf(shop: Workshop, stage: Stage, whole: Noun, axis: number): Stage {
  const { types } = shop.toolkit;
  let [type, value] = [stage.type, whole];
  for (const turn of axisPath(axis)) {
    type = types.sides(types.resolve(type, value).type)[Number(turn)]!;
    value = follow(turn, value)!;
  }
  const built = shop.from([stage], type, `+${axis} ${mug(type)}`, async () => value);
  return { ...built, formula: tuple(7, stage.formula, 0, axis) };
}

/** A prompt is `[visible tag text]`, and its text a list of letters and styled parts. */
function promptText(prompt: Noun | undefined): string {
  const parts = listItems(slot(7, prompt)) ?? [];
  return parts.map((part) => (isCell(part) ? promptText(tuple(0, 0, part.tail)) : inert(cordText(part)))).join("");
}

/** Plays a dialog through, to learn its questions. The stage that it gives is the whole of it, answers included. */
async function answered(shop: Workshop, first: Stage, { dialog }: Given): Promise<Stage> {
  let asked: Stage | undefined;
  let prompt = "";
  for (let stage = first; ; ) {
    const result = await stage
      .value()
      .catch((error) => (error instanceof InputError ? undefined : Promise.reject(error)));
    // The run meets the same crash, and can show it.
    if (result === undefined) return stage;
    if (!isCell(result)) refuse(`--answer: the answer to "${prompt}" was refused at column ${result}`);
    dialog?.say((listItems(result.head) ?? []).reverse().flatMap((tank) => tankLines(tank)));
    if (slot(6, result) === YES) return partOf(shop, stage, result, slot(7, result) === 0 ? 7 : 31);
    asked = partOf(shop, stage, result, 15);
    prompt = promptText(slot(14, result)).trim();
    const answer =
      dialog?.ask(prompt) ??
      refuse(`the generator asks "${prompt}"; give the answer with --answer, or on standard input`);
    const tape = shop.constant(NOUN_TYPE, list([...new TextEncoder().encode(answer)]), "noun");
    stage = await followed(shop, asked, snippet("--answer", "(it ;;(tape answer))"), shop.with({ answer: tape }));
  }
}

/** Calls a gate or a generator on what it is given, as the dojo does. Anything else is left as it is. */
export async function applied(shop: Workshop, stage: Stage, subject: Built, given: Given): Promise<Stage> {
  const { args = [], options = [], our = DEFAULT_OUR, now = DEFAULT_NOW, eny = DEFAULT_ENY } = given;
  const kind = kindOf(shop, stage);
  if (kind === undefined && options.length > 0) refuse("--opt is for a %say or %ask generator");
  if (kind === undefined && args.length === 0) return stage;
  const faces: Record<string, Built> = {};
  for (const [index, text] of args.entries())
    faces[`arg-${index}`] = await shop.compile(snippet("--arg", text), subject);
  const names = Object.keys(faces);
  if (kind === undefined) return followed(shop, stage, snippet("--arg", `(it ${names.join(" ")})`), shop.with(faces));

  for (const [flag, aura, text] of [
    ["our", "@p", our],
    ["now", "@da", now],
    ["eny", "@uvJ", eny],
  ] as const) {
    faces[`given-${flag}`] = await shop.compile(
      snippet(`--${flag}`, `^-  ${aura}${flag === "eny" ? "  ^-  @" : ""}  ${text}`),
      shop.library,
    );
  }
  const changes: string[] = [];
  for (const [index, option] of options.entries()) {
    // As in the dojo, a name alone is [~ ~].
    const [, name, text = "[~ ~]"] =
      /^=?([a-z][a-z0-9-]*)(?:[= ](.*))?$/s.exec(option) ?? refuse(`--opt: ${inert(option)} is not name=value`);
    faces[`opt-${index}`] = await shop.compile(snippet("--opt", text), subject);
    changes.push(`${name} opt-${index}`);
  }
  const hasOptions = takesOptions(shop, stage);
  if (!hasOptions && changes.length > 0) refuse("--opt: this generator has no optional arguments");
  const optional =
    changes.length > 0 ? `=/(options +<+>.gate %_(options ${changes.join(", ")}))` : hasOptions ? "+<+>.gate" : "~";
  // One --arg may also hold all the arguments, with or without the ~ that ends them.
  const others = args.length === 1 ? ["arg-0", "[-.arg-0 +.arg-0 ~]", "[-.arg-0 +<.arg-0 +>.arg-0 ~]"] : [];
  const context = "[given-now given-eny given-our %base %da given-now]";
  const calls = [`[${[...names, "~"].join(" ")}]`, ...others].map(
    (positional) => `=/  gate  +.it  ${kind === "say" ? "+:" : ""}(gate ${context} ${positional} ${optional})`,
  );
  const called = await firstThatFits(shop, stage, calls, shop.with(faces));
  return kind === "say" ? called : answered(shop, called, given);
}
