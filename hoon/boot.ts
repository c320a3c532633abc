import { InputError, refuse } from "../core/errors.js";
import { hoonVersionOf, isBuiltInName } from "../core/jets/catalog.js";
import { OLDEST_HOON } from "../core/jets/jet.js";
import type { Registration } from "../core/jets/registration.js";
import { attempt } from "../core/machine/evaluate.js";
import { cord } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import { mug } from "../core/noun/mug.js";
import type { Noun } from "../core/noun/noun.js";
import { Cell, isCell, list, tuple } from "../core/noun/noun.js";
import type { SourceFile } from "../core/program.js";
import type { Runtime } from "../core/runtime.js";
import { Definitions } from "./definitions.js";
import type { Host } from "./host.js";
import { HostCrash, pull, slam } from "./host.js";
import type { Kernel } from "./kernel.js";
import type { LibraryCore } from "./library-cores.js";
import { libraryCores, makeGates } from "./library-cores.js";
import { libraryNames } from "./library-names.js";
import { readPill } from "./pills.js";
import { TOOLKIT_SOURCE, Toolkit } from "./toolkit.js";
import type { Vase } from "./types.js";
import { armsOf, CORE_TYPE } from "./types.js";

const NOT_A_KERNEL = "this is neither an ivory pill nor a brass or solid one, nor a hoonc.jam";
export const LIFECYCLE = tuple(2, tuple(0, 3), 0, 2);
const ARVO_CORE = 7;
const WISH_ARM = 10;
const MOST_SEARCHED = 1_000_000;

/** The nearest noun that passes a test, going by `next`. */
function search(root: Noun, next: (cell: Cell) => Noun[], test: (cell: Cell) => boolean): Cell | undefined {
  const seen = new Set([root]);
  for (const noun of seen) {
    if (!isCell(noun) || seen.size > MOST_SEARCHED) continue;
    if (test(noun)) return noun;
    for (const part of next(noun)) seen.add(part);
  }
  return undefined;
}

const hasCompilerArms = (type: Cell): boolean =>
  type.head === CORE_TYPE && armsOf(type).filter(({ name }) => name === "slap" || name === "ream").length === 2;

const lacks = (what: string): never => refuse(`this kernel cannot be hosted: ${what}`);

/** Without jets, the first line of Hoon would take hours. So this is asked before any is compiled. */
export function compilerLayers({ dashboard }: Runtime): Registration[] {
  const versions = dashboard.registrations.flatMap(({ label }) => hoonVersionOf(label) ?? []);
  if (versions.length === 0) refuse(`${NOT_A_KERNEL}: booting it registers no root such as k135 with a %fast hint`);
  if (versions.every((version) => version > OLDEST_HOON))
    lacks(`it is Hoon ${versions[0]}, and the oldest known is ${OLDEST_HOON}`);
  const layers = dashboard.registrations.filter(({ label }) => /^k\d+\/one\/two\/tri\/qua\/pen$/.test(label));
  return layers.length > 0
    ? layers
    : lacks(`no core was registered as k${versions[0]}/one/two/tri/qua/pen, the compiler's layer`);
}

/**
 * Axes differ between builds, so the compiler's type is found by its arms and its core by its `%fast` label.
 * The two cannot be followed together: the way leads through types that only that compiler can expand.
 */
function findCompiler(runtime: Runtime, root: Vase): Vase {
  const layers = compilerLayers(runtime);
  const type = search(root.type, (each) => [slot(6, each) ?? 0, slot(7, each) ?? 0], hasCompilerArms);
  const isLayer = (core: Cell) => layers.some((layer) => layer.hasBattery(core.head) && layer.firstMatch(core));
  const value = search(root.value, ({ head, tail }) => [tail, head], isLayer);
  return {
    type: type ?? lacks("no core in its type has the arms +slap and +ream"),
    value: value ?? lacks(`its subject does not hold the core registered as ${layers[0]!.label}`),
  };
}

async function bootVase(host: Host, file: Cell, events: Noun | undefined): Promise<Vase> {
  let vase: Noun;
  if (events === undefined) vase = await host.evaluate(file, tuple(9, 2, 0, 3));
  else {
    const arvo = slot(ARVO_CORE, await host.evaluate(events, LIFECYCLE));
    compilerLayers(host.runtime);
    if (!isCell(slot(WISH_ARM, arvo))) lacks(`its Arvo core has no +wish at axis ${WISH_ARM}`);
    vase = await slam(host, await pull(host, arvo!, WISH_ARM), cord("!>(.)"));
  }
  return isCell(vase) ? { type: vase.head, value: vase.tail } : refuse(NOT_A_KERNEL);
}

async function compileToolkit(host: Host, compiler: Vase): Promise<Noun> {
  const gate = (wanted: string) =>
    pull(host, compiler.value, armsOf(compiler.type).find(({ name }) => name === wanted)!.axis);
  try {
    const hoon = await slam(host, await gate("ream"), cord(TOOLKIT_SOURCE));
    return ((await slam(host, await gate("slap"), tuple(new Cell(compiler.type, compiler.value), hoon))) as Cell).tail;
  } catch (error) {
    if (!(error instanceof HostCrash)) throw error;
    return lacks(
      `its compiler needs +vang, +sell, +mint:ut and +repo:ut, and says: ${error.trace.at(-1) ?? error.message}`,
    );
  }
}

function zuseVersion(cores: LibraryCore[], { runtime }: Host): number {
  const core = cores.find(({ arms, suffix }) => suffix === "" && arms.some(({ name }) => name === "zuse"));
  const version = core && attempt(runtime, core.value, core.arms.find(({ name }) => name === "zuse")!.formula, 100);
  return typeof version === "number" ? version : 0;
}

/**
 * Boots the noun of an ivory pill, a solid pill or a `hoonc.jam`. `stage` is told what is being done.
 * The host's runtime should have `assumesNewestHoon`.
 */
export async function bootKernel(
  file: Noun,
  host: Host,
  stage: (name: string) => void,
  sources: SourceFile[] = [],
): Promise<Kernel> {
  if (!isCell(file)) throw new InputError(NOT_A_KERNEL);
  try {
    stage("booting");
    const events = file.head === cord("ivory") ? file.tail : readPill(file)?.boot;
    const booted = await bootVase(host, file, events);
    const compiler = findCompiler(host.runtime, booted);
    // A pill's subject has Arvo and zuse around the compiler. What is around hoonc's is its own business.
    const library = events === undefined ? compiler : booted;
    stage("compiling the toolkit");
    const toolkit = new Cell(library.type, await compileToolkit(host, compiler));
    stage("naming the library's arms");
    const cores = libraryCores(library, new Toolkit(toolkit, host.runtime));
    // With the kernel's own gates registered first, no other code can take their labels.
    makeGates(cores, host.runtime, isBuiltInName);
    const { dashboard } = host.runtime;
    const version = hoonVersionOf(dashboard.locate(compiler.value)!.label)!;
    return {
      version,
      zuse: zuseVersion(cores, host),
      mug: mug(file),
      library,
      toolkit,
      names: libraryNames(cores, new Definitions(sources, cores, version, (message) => host.runtime.warn(message))),
      registrations: dashboard.save(),
      sources: list(sources.map(({ name, text }) => new Cell(cord(name), cord(text)))),
    };
  } catch (error) {
    if (!(error instanceof HostCrash)) throw error;
    throw new InputError(`${NOT_A_KERNEL}: booting it crashed (${error.trace.at(-1) ?? error.message})`);
  }
}
