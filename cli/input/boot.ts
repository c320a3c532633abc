import { InputError, refuse, within } from "../../core/errors.js";
import { inert, mugText } from "../../core/format.js";
import { shortLabel } from "../../core/jets/catalog.js";
import { NEWEST_HOON } from "../../core/jets/jet.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { isCell } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import { Runtime } from "../../core/runtime.js";
import type { CachedKernel, KernelEntry, KernelFile } from "../../disk/kernel-cache.js";
import {
  forgetKernel,
  kernelEntries,
  kernelId,
  loadBooted,
  saveBooted,
  saveEntry,
  saveKernelFile,
  stageCache,
} from "../../disk/kernel-cache.js";
import { bootKernel } from "../../hoon/boot.js";
import type { Host } from "../../hoon/host.js";
import { HostCrash } from "../../hoon/host.js";
import type { Kernel } from "../../hoon/kernel.js";
import { KERNEL_FILES } from "../../hoon/kernel.js";
import type { Seed } from "../../hoon/kernel-build.js";
import { brassSeed, buildPill } from "../../hoon/kernel-build.js";
import { brassCompiler, readPill, sourcesIn } from "../../hoon/pills.js";
import { checkKernel } from "../../tracer/diff/kernel-check.js";
import type { DriveOptions, Limits } from "../../tracer/record/drive.js";
import { hostOn } from "../../tracer/record/host.js";
import { readNoun } from "../../traces/formats/noun-file.js";
import type { Flags } from "../flags.js";
import { note, progress, warn } from "../output.js";
import { watched, withProgress } from "../process.js";

const BOOT_SECONDS = 600;

function refuseLookalikes(bytes: Uint8Array): void {
  const start = Buffer.from(bytes.subarray(0, 200)).toString().trimStart();
  if (start.startsWith("version https://git-lfs"))
    throw new InputError("this is a Git LFS pointer, not the file itself; run git lfs pull, or use the file's raw URL");
  if (/^<(!doctype|html|head|body|\?xml)/i.test(start))
    throw new InputError("this is an HTML page, not a kernel; on GitHub, use the URL with /raw/ in place of /blob/");
}

/** Shows a stage while it runs. With `reports`, each one also leaves a line. */
class Stages {
  private name = "";
  private startedAt = 0;

  constructor(
    private readonly options: DriveOptions,
    private readonly reports: boolean,
  ) {}

  private get elapsed(): string {
    return `${((performance.now() - this.startedAt) / 1000).toFixed(1)} s`;
  }

  finish(): void {
    if (this.reports && this.name) note(`built      ${inert(this.name)}, in ${this.elapsed}`);
    this.name = "";
  }

  readonly start = (name: string, isCached = false): void => {
    this.finish();
    if (isCached) return note(`unchanged  ${inert(name)}`);
    [this.name, this.startedAt] = [name, performance.now()];
  };

  host(registrations?: Noun): Host {
    const runtime = new Runtime({ registrations, lean: true, strictJets: true, assumesNewestHoon: true, warn });
    return hostOn(runtime, { ...this.options, onSlice: () => progress(() => `${this.name}: ${this.elapsed}`) });
  }
}

/** Builds an ivory pill. `seed` gives the compiler to start from, given a way to make a host for it. */
export function buildIvory(
  sources: SourceFile[],
  limits: Limits,
  seed: (newHost: (registrations?: Noun) => Host) => Promise<Seed>,
): Promise<Noun> {
  return watched("building", limits, async (options) => {
    const stages = new Stages({ ...options, stopsLoops: false }, true);
    const newHost = (registrations?: Noun) => stages.host(registrations);
    const pill = await buildPill({
      sources,
      seed: () => seed(newHost),
      host: newHost(),
      cache: stageCache(),
      stage: stages.start,
    });
    stages.finish();
    return pill;
  }).catch((error) => {
    throw error instanceof HostCrash
      ? new InputError(`the kernel crashed as it was built: ${error.trace.at(-1) ?? error.message}`)
      : error;
  });
}

/** Of a Hoon newer than any we know, only the jets that pass their check are kept. */
async function vetted(kernel: Kernel): Promise<Kernel> {
  const { verifier, registrations } = await checkKernel(kernel, (task) => withProgress("checking jets", task));
  const distrusted = verifier.verdicts
    .filter(({ passed, failed }) => failed > 0 || passed === 0)
    .map(({ name }) => name);
  const off =
    distrusted.length > 0
      ? `, less those that failed their check: ${distrusted.map(shortLabel).join(", ")}`
      : "; all passed their check";
  warn(`Hoon ${kernel.version} is newer than this nockscope. It gets the jets of ${NEWEST_HOON}${off}`);
  return { ...kernel, registrations: new Runtime({ registrations, distrusted }).dashboard.save() };
}

async function bootFile(name: string, { bytes, sources: given }: KernelFile, flags: Flags): Promise<Kernel> {
  refuseLookalikes(bytes);
  const file = readNoun(bytes);
  const pill = isCell(file) ? readPill(file) : undefined;
  const carried = pill ? sourcesIn(pill) : [];
  const compiler = pill && brassCompiler(pill);
  if (compiler !== undefined && carried.length < KERNEL_FILES.length) {
    refuse(`this brass pill lacks one of ${KERNEL_FILES.map((stage) => `${stage}.hoon`).join(", ")}`);
  }
  const limits = { maxMemory: flags.maxMemory, timeout: Math.max(flags.timeout ?? 0, BOOT_SECONDS) };
  // Only the library is wanted of a brass pill, so its vanes are not compiled.
  const ivory =
    compiler === undefined ? file : await buildIvory(carried, limits, (newHost) => brassSeed(newHost(), compiler));
  const kernel = await watched(name, limits, (options) => {
    const stages = new Stages(options, false);
    return bootKernel(
      ivory,
      stages.host(),
      (stage) => stages.start(`${name}: ${stage}`),
      given.length > 0 ? given : carried,
    );
  });
  return { ...(kernel.version < NEWEST_HOON ? await vetted(kernel) : kernel), mug: mug(file) };
}

export async function boot(
  name: string,
  file: KernelFile,
  flags: Flags,
  onCacheFailure: (error: Error) => void,
): Promise<CachedKernel> {
  const kernel = await bootFile(name, file, flags).catch((error) =>
    within(name, () => {
      throw error;
    }),
  );
  return saveBooted(kernelId(file), kernel, onCacheFailure);
}

/** Boots a kernel and makes it the default. With no name, it is called after its version. */
export async function addKernel(
  name: string | undefined,
  file: KernelFile,
  flags: Flags,
  builtFrom?: string,
): Promise<KernelEntry> {
  const id = kernelId(file);
  const { kernel } =
    loadBooted(id) ??
    (await boot(name ?? "the new kernel", file, flags, (error) => {
      throw error;
    }));
  const { version, zuse } = kernel;
  const entry = {
    name: name ?? (zuse ? `zuse-${zuse}` : `hoon-${version}`),
    id,
    version,
    zuse,
    mug: mugText(kernel.mug),
    hasSources: kernel.sources !== 0,
    builtFrom,
    added: new Date().toISOString(),
  };
  saveKernelFile(file);
  saveEntry(entry);
  const isReplaced = (old: KernelEntry) =>
    old.id !== id && old.name === entry.name && (builtFrom ? old.builtFrom === builtFrom : old.mug === entry.mug);
  for (const old of kernelEntries().filter(isReplaced)) forgetKernel(old.id);
  return entry;
}
