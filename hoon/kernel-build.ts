import { InputError } from "../core/errors.js";
import { cord } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Noun } from "../core/noun/noun.js";
import { Cell, tuple, untuple } from "../core/noun/noun.js";
import type { SourceFile } from "../core/program.js";
import { compilerLayers } from "./boot.js";
import type { CompileCache } from "./cache.js";
import { HoonCompiler } from "./compiler.js";
import type { Host } from "./host.js";
import { slam } from "./host.js";
import { runPlanOn } from "./plan.js";
import { TOOLKIT_SOURCE, Toolkit } from "./toolkit.js";
import { NOUN_TYPE } from "./types.js";

type Compile = (file: SourceFile, subjectType: Noun) => Promise<Minted>;

interface Minted {
  type: Noun;
  formula: Noun;
}

/** The compiler that a build starts from. */
export interface Seed {
  compile: Compile;
  /** It is the compiler of the very source that is being built, so one round will do. */
  isOwn: boolean;
}

export interface KernelBuild {
  /** `hoon.hoon` alone, or all of KERNEL_FILES. */
  sources: SourceFile[];
  seed(): Promise<Seed>;
  /** Its runtime should have `assumesNewestHoon`. */
  host: Host;
  cache: CompileCache;
  /** Told as each stage starts, or is found in the cache. */
  stage(name: string, isCached: boolean): void;
}

const TOOLKIT: SourceFile = { path: "/toolkit", name: "nockscope's toolkit", text: TOOLKIT_SOURCE };

/** What an ivory pill boots to: a gate on a core that has Arvo's four arms, of which only `+wish` does anything. */
const shell = (innermostArm: string): SourceFile => ({
  path: "/ivory",
  name: "the pill's +wish",
  text: `=>  ..${innermostArm}
=/  library  !>(.)
=>  |%
    ++  load  ~
    ++  peek  ~
    ++  poke  ~
    ++  wish  |=(text=* q:(slap library (ream ;;(@t text))))
    --
|=(* .)`,
});

/** Kernels are compiled without spots, as on a ship. So an error is looked for again, with them, to find its line. */
export function compilingWith(host: Host, toolkit: Noun): Compile {
  const compiler = new HoonCompiler(host.runtime, new Toolkit(toolkit, host.runtime));
  const compile = (file: SourceFile, type: Noun, spots: boolean) =>
    runPlanOn(host, compiler.compile(file, type, spots, file.text));
  return (file, type) =>
    compile(file, type, false).catch(async (error) => {
      if (error instanceof InputError && !/^.*:\d+:\d+: /.test(error.message)) await compile(file, type, true);
      throw error;
    });
}

/** Starts from the `+ride` gate that a brass pill's formula gives. */
export async function brassSeed(host: Host, formula: Noun): Promise<Seed> {
  const ride = await host.evaluate(0, formula);
  compilerLayers(host.runtime);
  const compile: Compile = async ({ text }, subjectType) => {
    const { head: type, tail: minted } = (await slam(host, ride, new Cell(subjectType, cord(text)))) as Cell;
    return { type, formula: minted };
  };
  return { compile, isOwn: true };
}

/** Compiles `hoon.hoon`, and the toolkit for the compiler that it gives: `[type formula toolkit-formula]`. */
async function round(compile: Compile, hoon: SourceFile): Promise<Cell> {
  const { type, formula } = await compile(hoon, NOUN_TYPE);
  return tuple(type, formula, (await compile(TOOLKIT, type)).formula);
}

async function compilerOf(host: Host, built: Noun): Promise<Compile> {
  const gates = await host.evaluate(0, new Cell(7, slot(3, built)!));
  compilerLayers(host.runtime);
  return compilingWith(host, new Cell(0, gates));
}

/** The noun of an ivory pill. Its one event runs each stage's formula, so that booting it registers every jet. */
export async function buildPill({ sources, seed, host, cache, stage }: KernelBuild): Promise<Noun> {
  const [hoon, ...rest] = sources as [SourceFile, ...SourceFile[]];
  let key = "";
  const cached = async ({ path, name, text }: SourceFile, build: () => Promise<Noun>): Promise<Noun> => {
    key = cache.key(key, path, text, TOOLKIT_SOURCE);
    const known = cache.get(key)?.noun;
    if (known !== undefined) stage(name, true);
    const built = known ?? (await build());
    if (known === undefined) cache.put(key, built);
    return built;
  };
  const compiler = await cached(hoon, async () => {
    const { compile, isOwn } = await seed();
    stage(isOwn ? hoon.name : `${hoon.name}, by the old compiler`, false);
    const first = await round(compile, hoon);
    if (isOwn) return first;
    // Types change their layout between versions, so those of the old compiler are of no use to the new.
    stage(`${hoon.name}, by itself`, false);
    return round(await compilerOf(host, first), hoon);
  });
  let compile: Compile | undefined;
  let [type, formula] = untuple(compiler, 3) as [Noun, Noun];
  for (const file of [...rest, shell(rest.length > 0 ? "zuse" : "ride")]) {
    const { head, tail } = (await cached(file, async () => {
      stage(file.name, false);
      compile ??= await compilerOf(host, compiler);
      const minted = await compile(file, type);
      return new Cell(minted.type, minted.formula);
    })) as Cell;
    [type, formula] = [head, tuple(7, formula, tail)];
  }
  return tuple(cord("ivory"), formula, 0);
}
