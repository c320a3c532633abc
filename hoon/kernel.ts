import { InputError } from "../core/errors.js";
import { KICK } from "../core/machine/frame.js";
import { cord } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import { mug } from "../core/noun/mug.js";
import { Cell, isCell, type Noun, tuple, untuple } from "../core/noun/noun.js";
import type { Runtime } from "../core/runtime.js";
import { libraryNames } from "./library-names.js";
import { TOOLKIT_SOURCE, Toolkit, withSample } from "./toolkit.js";
import type { Vase } from "./types.js";
import { armsOf, CORE_TYPE } from "./types.js";

/** Nock that the host ran for us has crashed. */
export class HostCrash extends Error {
  constructor(
    reason: string,
    readonly trace: string[],
  ) {
    super(reason);
  }
}

/** Runs a kernel's code, all on one runtime. It throws HostCrash or LimitError. */
export interface Host {
  runtime: Runtime;
  evaluate(subject: Noun, formula: Noun): Promise<Noun>;
}

export const slam = (host: Host, gate: Noun, sample: Noun): Promise<Noun> =>
  host.evaluate(withSample(gate, sample), KICK);

/** A booted kernel. */
export interface Kernel {
  /** 140, 139 and so on; 0 if the kernel does not say. */
  version: number;
  /** Of the file's noun. */
  mug: number;
  /** The subject that programs are compiled against. */
  library: Vase;
  toolkit: Noun;
  names: Noun;
  registrations: Noun;
}

export const kernelToNoun = ({ version, mug, library, toolkit, names, registrations }: Kernel): Noun =>
  tuple(version, mug, library.type, library.value, toolkit, names, registrations);

export function kernelFromNoun(noun: Noun): Kernel {
  const [version, mug, type, value, toolkit, names, registrations] = untuple(noun, 7) as [
    number,
    number,
    Noun,
    Noun,
    Noun,
    Noun,
    Noun,
  ];
  return { version, mug, library: { type, value }, toolkit, names, registrations };
}

const NOT_A_KERNEL = "this is neither an ivory pill nor a hoonc.jam";
const LIFECYCLE = tuple(2, tuple(0, 3), 0, 2);
const ARVO_CORE = 7;
const WISH_ARM = 10;
const MOST_SEARCHED = 1_000_000;

const pull = (host: Host, core: Noun, axis: Noun): Promise<Noun> => host.evaluate(core, tuple(9, axis, 0, 1));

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

/**
 * Axes differ between builds, so the compiler's type is found by its arms and its core by its `%fast` label.
 * The two cannot be followed together: the way leads through types that only that compiler can expand.
 */
function findCompiler({ dashboard }: Runtime, root: Vase): Vase | undefined {
  const type = search(root.type, (each) => [slot(6, each) ?? 0, slot(7, each) ?? 0], hasCompilerArms);
  const layers = dashboard.registrations.filter(({ label }) => /^k\d+\/.*\/pen$/.test(label));
  const isLayer = (core: Cell) => layers.some((layer) => layer.hasBattery(core.head) && layer.firstMatch(core));
  const value = search(root.value, ({ head, tail }) => [tail, head], isLayer);
  return type && value && { type, value };
}

async function bootVase(host: Host, file: Cell): Promise<Vase> {
  let vase: Noun;
  if (file.head === cord("ivory")) {
    const arvo = slot(ARVO_CORE, await host.evaluate(file.tail, LIFECYCLE)) ?? 0;
    vase = await slam(host, await pull(host, arvo, WISH_ARM), cord("!>(.)"));
  } else if (file.head === cord("pill")) {
    throw new InputError("this is a brass or solid pill, which boots a whole ship; use an ivory pill");
  } else {
    vase = await host.evaluate(file, tuple(9, 2, 0, 3));
  }
  if (!isCell(vase)) throw new InputError(NOT_A_KERNEL);
  return { type: vase.head, value: vase.tail };
}

/** Boots the noun of an ivory pill or a `hoonc.jam`. `stage` is told what is being done. */
export async function bootKernel(file: Noun, host: Host, stage: (name: string) => void): Promise<Kernel> {
  if (!isCell(file)) throw new InputError(NOT_A_KERNEL);
  try {
    stage("booting");
    const booted = await bootVase(host, file);
    const compiler = findCompiler(host.runtime, booted);
    if (compiler === undefined) throw new InputError(`${NOT_A_KERNEL}: it holds no Hoon compiler`);
    // A pill's subject has Arvo and zuse around the compiler. What is around hoonc's is its own business.
    const library = file.head === cord("ivory") ? booted : compiler;
    const gate = (wanted: string) =>
      pull(host, compiler.value, armsOf(compiler.type).find(({ name }) => name === wanted)!.axis);
    stage("compiling the toolkit");
    const hoon = await slam(host, await gate("ream"), cord(TOOLKIT_SOURCE));
    const gates = await slam(host, await gate("slap"), tuple(new Cell(compiler.type, compiler.value), hoon));
    const toolkit = new Cell(library.type, (gates as Cell).tail);
    stage("naming the library's arms");
    const names = libraryNames(library, new Toolkit(toolkit, host.runtime));
    const { dashboard } = host.runtime;
    const version = Number(/^k(\d+)/.exec(dashboard.locate(compiler.value)?.label ?? "")?.[1] ?? 0);
    return { version, mug: mug(file), library, toolkit, names, registrations: dashboard.save() };
  } catch (error) {
    throw error instanceof HostCrash ? new InputError(`${NOT_A_KERNEL}: booting it crashed (${error.message})`) : error;
  }
}
