import { dirname, resolve } from "node:path";
import { InputError, LimitError } from "../../core/errors.js";
import { duration } from "../../core/format.js";
import { installedKey } from "../../core/jets/catalog.js";
import type { SpotProbe } from "../../core/machine/hooks.js";
import type { SourceFile } from "../../core/program.js";
import { Runtime } from "../../core/runtime.js";
import { DiskDesk, statOf } from "../../disk/desk.js";
import { isBooted } from "../../disk/kernel-cache.js";
import type { Project } from "../../disk/project.js";
import { findProject } from "../../disk/project.js";
import { Stamps } from "../../disk/stamps.js";
import { readText } from "../../disk/text.js";
import { Builder } from "../../hoon/build/builder.js";
import { ImportGraph } from "../../hoon/build/graph.js";
import type { Rules } from "../../hoon/build/imports.js";
import { Workshop } from "../../hoon/build/workshop.js";
import { hostOn } from "../../tracer/record/host.js";
import type { Flags } from "../flags.js";
import { limitsOf, settingsOf } from "../flags.js";
import { progress } from "../output.js";
import { tuneV8, watched } from "../process.js";
import type { KernelChoice } from "./kernels.js";
import { findKernel, forgetKernelFiles } from "./kernels.js";

/** A tree of Hoon with its kernel and its rules. Files of one tree share what has been built. */
export class Workspace {
  readonly desk: DiskDesk;
  readonly graph: ImportGraph;
  readonly stamps: Stamps;
  /** The names of the files compiled since it was last emptied. */
  compiled: string[] = [];
  private builder: Builder | undefined;
  private shop: Workshop | undefined;

  private constructor(
    project: Project,
    private readonly kernel: KernelChoice,
    readonly rules: Rules,
    private readonly flags: Flags,
    private readonly spots?: SpotProbe,
  ) {
    this.desk = new DiskDesk(project.folders, flags.maxInput);
    this.graph = new ImportGraph(this.desk, rules);
    this.stamps = new Stamps(
      this.desk,
      JSON.stringify([kernel.id, rules, flags.noSpots, flags.noJets, flags.noJet, installedKey()]),
    );
  }

  private static readonly open = new Map<string, Workspace>();

  /** Those of an earlier run of the command, by the same keys. */
  private static readonly earlier = new Map<string, Workspace>();

  /** Drops all that was read from the disk, but for the kernels. What is known of Nock alone cannot go stale. */
  static forgetFiles(): void {
    for (const [key, workspace] of Workspace.open) if (workspace.builder) Workspace.earlier.set(key, workspace);
    Workspace.open.clear();
    forgetKernelFiles();
  }

  /** Work for an idle moment. It ends as soon as it is `interrupted`. */
  static async warmUp(interrupted: () => boolean): Promise<void> {
    for (const workspace of Workspace.open.values()) {
      if (workspace.builder === undefined) continue;
      const { runtime } = workspace.builder.shop.host;
      const { maxMemory } = workspace.flags;
      try {
        await workspace.reusableShop?.warmUp(hostOn(runtime, { maxMemory, interrupted, onSlice: tuneV8 }));
      } catch (error) {
        if (!(error instanceof LimitError || error instanceof InputError)) throw error;
      }
    }
  }

  /** A label stays with the first battery that takes it, so a runtime is not kept once a file with labels has changed. */
  private get reusableShop(): Workshop | undefined {
    const { shop } = this.builder!;
    const texts = [...shop.compiler.files.values()].filter(({ text }) => /~[%/]/.test(text));
    const isUnchanged = ({ name, text }: SourceFile) => statOf(name)?.isFile() && readText(name) === text;
    return this.spots === undefined && this.flags.scry === undefined && texts.every(isUnchanged) ? shop : undefined;
  }

  /** `path` is undefined for text that is in no file. `spots` hears of the imports as they are evaluated. */
  static async of(path: string | undefined, text: string, flags: Flags, spots?: SpotProbe): Promise<Workspace> {
    const project = findProject(path === undefined ? resolve(".") : dirname(resolve(path)), text, flags);
    const { noSpots, noJets, noJet, scry } = flags;
    const key = JSON.stringify([project, flags.kernel, noSpots, noJets, noJet, scry]);
    if (!Workspace.open.has(key)) {
      const kernel = await findKernel(flags, project);
      const rules = project.rules ?? ((await kernel.hasZuse()) ? "ford" : "hoonc");
      const [workspace, earlier] = [new Workspace(project, kernel, rules, flags, spots), Workspace.earlier.get(key)];
      if (earlier?.kernel.id === kernel.id && earlier.rules === rules) workspace.shop = earlier.reusableShop;
      Workspace.open.set(key, workspace);
    }
    return Workspace.open.get(key)!;
  }

  /** Boots the kernel if it never was, so that workers need not each do it. */
  async prepare(): Promise<void> {
    if (!isBooted(this.kernel.id)) await this.kernel.load();
  }

  /** Builds something, with its progress shown and the limits started afresh. */
  async build<Result>(name: string, work: (builder: Builder) => Promise<Result>): Promise<Result> {
    const { flags } = this;
    const { kernel, cache } = await this.kernel.load();
    return watched("building", limitsOf(flags), (options) => {
      const startedAt = performance.now();
      let current = name;
      const onSlice = () => {
        tuneV8();
        progress(() => `compiling ${current}: ${duration(performance.now() - startedAt)}`);
      };
      const runtime: Runtime =
        this.shop?.host.runtime ??
        new Runtime({
          ...settingsOf(flags),
          noMemo: false,
          strictJets: true,
          sparesCompiler: true,
          registrations: kernel.registrations,
          lean: true,
          spots: this.spots && usersOnly(this.spots, () => runtime.jets.runsCompiler),
        });
      const host = hostOn(runtime, { ...options, onSlice, maxDepth: undefined, stopsLoops: true });
      this.shop ??= new Workshop(kernel, host, cache, { spots: !flags.noSpots, readsDocs: this.rules === "ford" });
      this.builder ??= new Builder(this.shop, this.graph);
      this.builder.shop.host = host;
      this.builder.shop.options.onCompile = (file) => {
        current = file.name;
        this.compiled.push(file.name);
      };
      return work(this.builder);
    });
  }
}

/** What the compiler folds would count only when the cache lacks the file. */
const usersOnly = (probe: SpotProbe, runsCompiler: () => boolean): SpotProbe => ({
  enter: (clue, call, steps) => runsCompiler() || probe.enter(clue, call, steps),
  leave: (call, steps, product) => runsCompiler() || probe.leave(call, steps, product),
});
