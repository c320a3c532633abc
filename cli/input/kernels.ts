import { existsSync } from "node:fs";
import { basename } from "node:path";
import { InputError, within } from "../../core/errors.js";
import { mugText } from "../../core/format.js";
import { Runtime } from "../../core/runtime.js";
import { readBytes } from "../../disk/files.js";
import {
  type CachedKernel,
  digest,
  type KernelEntry,
  kernelEntries,
  kernelFilePath,
  loadBooted,
  saveBooted,
  saveEntry,
} from "../../disk/kernel-cache.js";
import { bootKernel } from "../../hoon/kernel.js";
import { hostOn } from "../../tracer/record/host.js";
import { readNoun } from "../../traces/formats/noun-file.js";
import type { Flags } from "../flags.js";
import { progress, warn } from "../output.js";
import { watched } from "../process.js";

export const WHERE_TO_GET_A_KERNEL = [
  "Add Urbit's ivory pill (Hoon 140, with zuse):",
  "  nockscope kernel add https://github.com/urbit/vere/raw/4c47ec3b677298e45cfdd111f62c4cf6731eaf04/bin/ivory.pill",
  "or NockApp's compiler (Hoon 138):",
  "  nockscope kernel add https://github.com/nockchain/nockchain/raw/fe4f5870d0622031de900ac18ef93a8ed4e0b094/crates/hoonc/bootstrap/hoonc.jam",
].join("\n");

function refuseLookalikes(bytes: Uint8Array): void {
  const start = Buffer.from(bytes.subarray(0, 200)).toString().trimStart();
  if (start.startsWith("version https://git-lfs"))
    throw new InputError("this is a Git LFS pointer, not the file itself; run git lfs pull, or use the file's raw URL");
  if (/^<(!doctype|html|head|body|\?xml)/i.test(start))
    throw new InputError("this is an HTML page, not a kernel; on GitHub, use the URL with /raw/ in place of /blob/");
}

async function boot(
  name: string,
  bytes: Uint8Array,
  flags: Flags,
  onCacheFailure: (error: Error) => void,
): Promise<CachedKernel> {
  const id = digest(bytes);
  const cached = loadBooted(id);
  if (cached) return cached;
  within(name, () => refuseLookalikes(bytes));
  const file = within(name, () => readNoun(bytes));
  const kernel = await watched(name, { maxMemory: flags.maxMemory, timeout: flags.timeout ?? 600 }, (options) => {
    let stage = "";
    const startedAt = performance.now();
    const show = () => progress(() => `${name}: ${stage}, ${((performance.now() - startedAt) / 1000).toFixed(1)} s`);
    const host = hostOn(new Runtime({ lean: true }), { ...options, onSlice: show });
    return bootKernel(file, host, (next) => {
      stage = next;
      show();
    });
  }).catch((error) =>
    within(name, () => {
      throw error;
    }),
  );
  return saveBooted(id, kernel, onCacheFailure);
}

export async function addKernel(name: string, bytes: Uint8Array, flags: Flags): Promise<KernelEntry> {
  const { kernel } = await boot(name, bytes, flags, (error) => {
    throw error;
  });
  const entry = {
    name,
    id: digest(bytes),
    version: kernel.version,
    mug: mugText(kernel.mug),
    added: new Date().toISOString(),
  };
  saveEntry(entry, bytes);
  return entry;
}

const loaded = new Map<string | undefined, Promise<CachedKernel>>();
const stem = (name: string): string => name.replace(/\.\w+$/, "");

async function load(wanted: string | undefined, flags: Flags): Promise<CachedKernel> {
  const uncached = (error: Error) => warn(`${error.message}; the kernel will be booted again next time`);
  if (wanted !== undefined && existsSync(wanted))
    return boot(basename(wanted), readBytes(wanted, flags.maxInput), flags, uncached);
  const entries = kernelEntries();
  const entry = entries.find(
    ({ name, version, mug }) => wanted === undefined || [name, stem(name), String(version), mug].includes(wanted),
  );
  if (entry === undefined) {
    const known =
      entries.length > 0
        ? `The kernels added are: ${entries.map(({ name }) => name).join(", ")}`
        : WHERE_TO_GET_A_KERNEL;
    throw new InputError(
      `${wanted === undefined ? "Hoon needs a kernel" : `there is no kernel or file called ${wanted}`}. ${known}`,
    );
  }
  const cached = loadBooted(entry.id);
  if (cached) return cached;
  const bytes = existsSync(kernelFilePath(entry.id)) ? readBytes(kernelFilePath(entry.id)) : undefined;
  if (!bytes || digest(bytes) !== entry.id)
    throw new InputError(`the cached copy of ${entry.name} is damaged; run nockscope kernel add on it again`);
  return boot(entry.name, bytes, flags, uncached);
}

/** `--kernel`, else `NOCKSCOPE_KERNEL`, else the one last added. */
export function chooseKernel(flags: Flags): Promise<CachedKernel> {
  const wanted = flags.kernel ?? (process.env.NOCKSCOPE_KERNEL || undefined);
  if (!loaded.has(wanted)) loaded.set(wanted, load(wanted, flags));
  return loaded.get(wanted)!;
}
