import { InputError } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, list, listItems, tuple } from "../../core/noun/noun.js";
import type { Program, SourceFile } from "../../core/program.js";
import { namesInFile } from "../carried-names.js";
import { Source } from "../source.js";
import { NOUN_TYPE } from "../types.js";
import type { Builder } from "./builder.js";
import type { Given, Stage } from "./generators.js";
import { applied, followed } from "./generators.js";
import type { Built } from "./workshop.js";
import { snippet, type Workshop } from "./workshop.js";

export interface BuildOptions extends Given {
  /** An arm of the file's core, to run in its place. */
  arm?: string;
}

/** A formula and its subject, with all that a debugger needs to know of the Hoon behind them. */
export function programOf(
  shop: Workshop,
  name: string,
  subject: Noun,
  formula: Noun,
  { type, units }: Pick<Built, "type" | "units">,
): Program {
  const { names, toolkit, sources: librarySources } = shop.kernel;
  const files = units.filter(({ isFile }) => isFile).reverse();
  const spotless = files.filter(({ file }) => /(^|\s)!\.\s/.test(file.text));
  const ownNames = spotless.flatMap(
    ({ file, stored }) => listItems(namesInFile((stored.noun as Cell).head, file.path.split("/").at(-2)!))!,
  );
  let scopes: Noun | undefined;
  return {
    name,
    subject,
    formula,
    registrations: shop.host.runtime.dashboard.save(),
    sources: [...new Map(files.map(({ file }) => [file.path, file])).values()],
    hoon: {
      names: list(ownNames, names),
      toolkit,
      librarySources,
      productType: type,
      get scopes() {
        scopes ??= list(files.flatMap((unit) => listItems(unit.scopes())!));
        return scopes;
      },
    },
  };
}

/** Compiles a file. Its imports are evaluated here, so that the program's steps are all its own. */
export async function buildProgram(builder: Builder, file: SourceFile, options: BuildOptions = {}): Promise<Program> {
  const { shop } = builder;
  const { arm } = options;
  builder.graph.check(file);
  const made = await builder.file(file);
  const subject = await made.subject.value();
  let stage: Stage = made;
  if (arm !== undefined) {
    if (!/^\+?[a-z][a-z0-9:-]*$/.test(arm)) throw new InputError(`--arm: ${inert(arm)} is not the name of an arm`);
    stage = await followed(shop, stage, snippet("--arm", `${arm.replace("+", "")}:it`));
  }
  stage = await applied(shop, stage, made.subject, options);
  return programOf(shop, new Source(file).shortName, subject, stage.formula, { type: stage.type, units: made.units });
}

/** A program that is the kernel's parser and compiler at work on a file, to be profiled or debugged. */
export async function compilation(builder: Builder, file: SourceFile): Promise<Program> {
  const { shop } = builder;
  const { header } = builder.graph.check(file).at(-1)!;
  const { type, units } = await builder.subject(file);
  const gates = new Cell(shop.compiler.parser(file, header.body, shop.options.spots !== false), shop.toolkit.mint);
  const hoon = tuple(7, tuple(9, 2, 0, 2), 0, 14);
  const formula = tuple(7, tuple(9, 2, 10, tuple(6, new Cell(1, type), hoon), 0, 3), 0, 3);
  const program = programOf(shop, `compiling ${file.name}`, gates, formula, { type: NOUN_TYPE, units });
  return { ...program, sources: [file, ...program.sources!] };
}
