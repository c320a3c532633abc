import { basename, dirname, resolve } from "node:path";
import { refuse, within } from "../../core/errors.js";
import { duration, rounded } from "../../core/format.js";
import { KICK } from "../../core/machine/frame.js";
import { cord } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { isCell, tuple } from "../../core/noun/noun.js";
import type { Program, SourceFile } from "../../core/program.js";
import { Runtime } from "../../core/runtime.js";
import { DEFAULT_MAX_INPUT, readBytes } from "../../disk/files.js";
import { decodeText, readText } from "../../disk/text.js";
import type { Builder } from "../../hoon/build/builder.js";
import { DEFAULT_ENY, DEFAULT_NOW, DEFAULT_OUR } from "../../hoon/build/generators.js";
import { programOf } from "../../hoon/build/program.js";
import { snippet } from "../../hoon/build/workshop.js";
import { readPill } from "../../hoon/pills.js";
import { Source } from "../../hoon/source.js";
import { withSample } from "../../hoon/toolkit.js";
import { NOUN_TYPE } from "../../hoon/types.js";
import type { EventHost } from "../../hosts/events.js";
import { describedBy } from "../../hosts/four-arms.js";
import { GallHost } from "../../hosts/gall/gall-host.js";
import { Lick } from "../../hosts/gall/lick.js";
import type { SentEvent } from "../../hosts/gall/sent-event.js";
import { AppHost, bootOfJam } from "../../hosts/nockapp/app-host.js";
import type { AppData } from "../../hosts/nockapp/data-folder.js";
import { readAppData } from "../../hosts/nockapp/data-folder.js";
import { isSavedState } from "../../hosts/nockapp/saved-state.js";
import type { Order, Scene } from "../../hosts/script.js";
import { atomOf, firstWord, hoonOf, readScript } from "../../hosts/script.js";
import { PierHost } from "../../hosts/vere/pier-host.js";
import { PillHost } from "../../hosts/vere/pill-host.js";
import { chooseEvent } from "../../tracer/events/choose.js";
import type { StageOptions } from "../../tracer/events/stage.js";
import { MemoryGuard } from "../../tracer/record/memory.js";
import { readNoun } from "../../traces/formats/noun-file.js";
import type { Flags } from "../flags.js";
import { limitsOf, settingsOf } from "../flags.js";
import { progress, tell, warn } from "../output.js";
import { interrupt, tuneV8, watched } from "../process.js";
import { evaluatedScries } from "./hoon.js";
import type { Input } from "./open.js";
import { contentOf, isThread } from "./open.js";
import { sourcesBeside } from "./sources-beside.js";
import { Workspace } from "./workspace.js";

const MOST_CELLS_SEARCHED = 3_000_000;

function ordersOf({ orders = [], maxInput }: Flags): Order[] {
  return orders.flatMap(({ flag, text }) =>
    flag === "events"
      ? readScript(readText(text, maxInput), text)
      : { verb: flag, text: text.trim(), origin: `--${flag}` },
  );
}

function sceneOf({ our = DEFAULT_OUR, src = our, now = DEFAULT_NOW, eny = DEFAULT_ENY }: Flags): Scene {
  return {
    our: atomOf(our, "p", "--our"),
    src: atomOf(src, "p", "--src"),
    now: atomOf(now, "da", "--now"),
    eny: atomOf(eny, "uv", "--eny"),
  };
}

const sizesOf = ({ maxMemory, maxInput = DEFAULT_MAX_INPUT }: Flags) => ({
  maxMemory: new MemoryGuard(maxMemory).limit,
  maxInput,
});

const appDataOf = (flags: Flags): Promise<AppData> | undefined =>
  flags.state === undefined ? undefined : readAppData(flags.state, { ...sizesOf(flags), warn });

/** Noun text would lose an agent's types, so text is taken for Hoon. */
function agentStateOf({ state, maxInput }: Flags): Noun | SourceFile | undefined {
  if (state === undefined) return undefined;
  const bytes = readBytes(state, maxInput);
  return within(state, () => {
    const text = state.endsWith(".jam") ? undefined : decodeText(bytes);
    return text === undefined ? readNoun(bytes) : snippet(state, text);
  });
}

async function appOfSource(builder: Builder, file: SourceFile, flags: Flags): Promise<EventHost> {
  const { shop } = builder;
  const built = await builder.file(file);
  const value = await built.value();
  // hoonc gives a kernel's gate the hash of its sources.
  const boot =
    shop.armNames(built).join() === "$"
      ? { subject: withSample(value, 0), formula: KICK }
      : { subject: value, formula: tuple(0, 1) };
  return new AppHost({
    name: new Source(file).shortName,
    runtime: shop.host.runtime,
    boot,
    data: await appDataOf(flags),
    orders: ordersOf(flags),
    scene: sceneOf(flags),
    describe() {
      const { sources, hoon } = programOf(shop, "", 0, 0, { type: NOUN_TYPE, units: built.units });
      return { sources, hoon };
    },
    hoon: async (order) => (await shop.compile(hoonOf(order, order.text), built.subject)).value(),
  });
}

type Use<Result> = (host: EventHost) => Promise<Result>;

export async function withHoonHost<Result>(
  input: Input,
  flags: Flags,
  use: Use<Result>,
  sent?: SentEvent,
): Promise<Result> {
  const path = input.argument!;
  const text = readText(path, flags.maxInput);
  // Serving a socket takes as long as it takes.
  const workspace = await Workspace.of(path, text, flags.lick === undefined ? flags : { ...flags, timeout: undefined });
  const file = workspace.desk.sourceAt(path, text);
  workspace.graph.check(file);
  return workspace.build(file.name, async (builder) => {
    if (workspace.rules === "hoonc") return use(await appOfSource(builder, file, flags));
    const name = (/^\/app\/(.*)\/hoon$/.exec(file.path)?.[1] ?? basename(path, ".hoon")).replaceAll("/", "-");
    return use(
      new GallHost({
        builder,
        file,
        sent,
        name: isThread(input) ? undefined : name,
        orders: ordersOf(flags),
        scene: { ...sceneOf(flags), ...(sent && { our: slot(4, sent.bowl) as Atom }) },
        scries: (await evaluatedScries(builder, await builder.subject(file), flags)) ?? 0,
        state: agentStateOf(flags),
        args: flags.arg ?? [],
        lick: flags.lick === undefined ? undefined : new Lick(resolve(flags.lick), sizesOf(flags).maxInput, tell),
        sourceAt: (named, { origin }) => workspace.desk.sourceAt(resolve(dirname(origin), firstWord(named)[0])),
      }),
    );
  });
}

async function builtHost(input: Input, flags: Flags): Promise<EventHost> {
  const { name } = input;
  const folders = [flags.desk ?? []].flat();
  const describe = describedBy((core) => (folders.length > 0 ? sourcesBeside(core, folders, MOST_CELLS_SEARCHED) : []));
  const runtime = new Runtime({ ...settingsOf(flags), lean: true, warn });
  const [orders, scene] = [ordersOf(flags), sceneOf(flags)];
  const ship = {
    runtime,
    orders,
    describe,
    scene: { ...scene, now: flags.now === undefined ? undefined : scene.now },
    ...sizesOf(flags),
  };
  const bytes = input.isPier ? undefined : contentOf(input, flags);
  if (bytes && isSavedState(Buffer.from(bytes.subarray(0, 16))))
    refuse(`${name} is a NockApp's state, which holds no kernel; give the kernel, and this as --state`);
  const noun = bytes && within(name, () => readNoun(bytes));
  const pill = isCell(noun) ? readPill(noun) : undefined;
  if ((pill || !bytes) && flags.state !== undefined)
    refuse("--state is for an agent or a NockApp; a ship's states are in its pier");
  if (!bytes) return new PierHost(name, ship);
  if (pill) return new PillHost(basename(name), pill, bytes, ship);
  if (slot(2, noun) === cord("ivory")) refuse(`${name} is an ivory pill, which has no vanes and cannot boot a ship`);
  const hoon = async (order: Order) =>
    (await Workspace.of(undefined, "", flags)).build(order.origin, async ({ shop }) =>
      (await shop.compile(hoonOf(order, order.text), shop.library)).value(),
    );
  return new AppHost({
    name: basename(name),
    runtime,
    boot: bootOfJam(noun!),
    data: await appDataOf(flags),
    orders,
    scene,
    describe,
    hoon,
  });
}

export async function withHost<Result>(input: Input, flags: Flags, use: Use<Result>): Promise<Result> {
  if (input.argument === undefined) refuse("events go to a file or a pier, and not to -e or --hoon");
  return input.argument.endsWith(".hoon") ? withHoonHost(input, flags, use) : use(await builtHost(input, flags));
}

/** Does work on a stage that shows its progress and that Ctrl-C stops. */
export function staged<Result>(
  flags: Flags,
  work: (options: Omit<StageOptions, "wanted">) => Promise<Result>,
): Promise<Result> {
  const startedAt = performance.now();
  return watched("playing", limitsOf(flags), (options) =>
    work({
      ...options,
      noMemo: flags.noMemo,
      hasOrders: flags.orders !== undefined,
      warn,
      forgetInterrupt: () => (interrupt.flag[0] = 0),
      progress(doing, steps) {
        tuneV8();
        progress(
          () => `${doing}${steps > 0 ? `: ${rounded(steps)} steps` : ""}, ${duration(performance.now() - startedAt)}`,
        );
      },
    }),
  );
}

export const eventOf = (host: EventHost, flags: Flags): Promise<{ program: Program; scries?: Noun }> =>
  staged(flags, (options) => chooseEvent(host, { ...options, wanted: flags.event ?? "default" }));

export const loadEvent = (input: Input, flags: Flags): Promise<{ program: Program; scries?: Noun }> =>
  withHost(input, flags, (host) => eventOf(host, flags));
