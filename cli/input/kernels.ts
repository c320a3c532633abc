import { existsSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { isMainThread } from "node:worker_threads";
import { InputError, refuse } from "../../core/errors.js";
import { readBytes, shortestName } from "../../disk/files.js";
import {
  type CachedKernel,
  type KernelEntry,
  kernelEntries,
  kernelId,
  loadBooted,
  loadKernelFile,
  saveEntry,
} from "../../disk/kernel-cache.js";
import type { Project } from "../../disk/project.js";
import { readText } from "../../disk/text.js";
import type { Flags } from "../flags.js";
import { warn } from "../output.js";

export const WHERE_TO_GET_A_KERNEL = [
  "Add Urbit's ivory pill (Hoon 140, with zuse):",
  "  nockscope kernel add https://github.com/urbit/vere/raw/4c47ec3b677298e45cfdd111f62c4cf6731eaf04/bin/ivory.pill",
  "or NockApp's compiler (Hoon 138):",
  "  nockscope kernel add https://github.com/nockchain/nockchain/raw/fe4f5870d0622031de900ac18ef93a8ed4e0b094/crates/hoonc/bootstrap/hoonc.jam",
  "Either can then build today's kernel from a checkout of Urbit:",
  "  nockscope kernel build path/to/urbit",
].join("\n");

const loaded = new Map<string, Promise<CachedKernel>>();
const stem = (name: string): string => name.replace(/\.\w+$/, "");
const uncached = (error: Error) => warn(`${error.message}; the kernel will be booted again next time`);

function loadOnce(key: string, load: () => Promise<CachedKernel>): Promise<CachedKernel> {
  if (!loaded.has(key)) loaded.set(key, load());
  return loaded.get(key)!;
}

const loadEntry = ({ id, name }: KernelEntry, flags: Flags): Promise<CachedKernel> =>
  loadOnce(id, async () => {
    const cached = loadBooted(id);
    if (cached) return cached;
    const file =
      loadKernelFile(id) ?? refuse(`the cached copy of ${name} is damaged; run nockscope kernel add on it again`);
    return (await import("./boot.js")).boot(name, file, flags, uncached);
  });

const files = new Map<string, KernelChoice>();

export const forgetKernelFiles = (): void => files.clear();

function choiceOfFile(path: string, flags: Flags): KernelChoice {
  if (files.has(path)) return files.get(path)!;
  const file = { bytes: readBytes(path, flags.maxInput), sources: [] };
  const id = kernelId(file);
  const load = () =>
    loadOnce(id, async () => loadBooted(id) ?? (await import("./boot.js")).boot(basename(path), file, flags, uncached));
  return files.set(path, { id, load, hasZuse: async () => (await load()).kernel.zuse > 0 }).get(path)!;
}

/** The versions of zuse in a desk's `sys.kelvin`. */
function kelvinsIn(path: string, flags: Flags): number[] {
  const text = existsSync(path) ? readText(path, flags.maxInput).replace(/::.*/g, "") : "";
  return [...text.matchAll(/%zuse\s+(\d+)/g)].map(([, digits]) => Number(digits));
}

const warned = new Set<string>();

async function forDesk(entries: KernelEntry[], desk: string, flags: Flags): Promise<KernelEntry | undefined> {
  const path = join(desk, "sys.kelvin");
  const kelvins = kelvinsIn(path, flags);
  if (kelvins.length === 0 || entries.length === 0) return undefined;
  for (const entry of entries) {
    if (entry.zuse === undefined)
      saveEntry(Object.assign(entry, { zuse: (await loadEntry(entry, flags)).kernel.zuse }));
    if (kelvins.includes(entry.zuse!)) return entry;
  }
  const withZuse = entries.filter(({ zuse }) => zuse);
  const distance = ({ zuse }: KernelEntry) => Math.min(...kelvins.map((kelvin) => Math.abs(kelvin - zuse!)));
  const nearest = withZuse.sort((a, b) => distance(a) - distance(b))[0] ?? entries[0]!;
  if (isMainThread && warned.size < warned.add(path).size) {
    const used = `${nearest.name} (${nearest.zuse ? `zuse ${nearest.zuse}` : "no zuse"})`;
    warn(
      `${shortestName(path)} asks for zuse ${kelvins.join(" or ")}, which no added kernel has; using ${used}. See nockscope kernel build`,
    );
  }
  return nearest;
}

/** A kernel that has been chosen. Loading it takes a while, and is not always needed. */
export interface KernelChoice {
  id: string;
  load(): Promise<CachedKernel>;
  hasZuse(): Promise<boolean>;
}

/** `--kernel`, else `NOCKSCOPE_KERNEL`, else the project's, else one that fits its `sys.kelvin`, else the last added. */
export async function findKernel(flags: Flags, project?: Project): Promise<KernelChoice> {
  const wanted = flags.kernel ?? (process.env.NOCKSCOPE_KERNEL || project?.kernel);
  if (wanted !== undefined && existsSync(wanted) && !statSync(wanted).isDirectory()) return choiceOfFile(wanted, flags);
  const entries = kernelEntries();
  const desk = project?.folders.find((folder) => existsSync(join(folder, "sys.kelvin")));
  const suited = project?.rules === "hoonc" ? entries.find(({ zuse }) => zuse === 0) : undefined;
  const entry =
    wanted === undefined
      ? ((desk === undefined ? suited : await forDesk(entries, desk, flags)) ?? entries[0])
      : (entries.find(({ name }) => name === wanted) ??
        entries.find(({ name, version, zuse, mug }) =>
          [stem(name), String(version), String(zuse), mug].includes(wanted),
        ));
  if (entry === undefined) {
    const known =
      entries.length > 0
        ? `The kernels added are: ${entries.map(({ name }) => name).join(", ")}`
        : WHERE_TO_GET_A_KERNEL;
    throw new InputError(
      `${wanted === undefined ? "Hoon needs a kernel" : `there is no kernel or file called ${wanted}`}. ${known}`,
    );
  }
  const load = () => loadEntry(entry, flags);
  return { id: entry.id, load, hasZuse: async () => (entry.zuse ?? (await load()).kernel.zuse) > 0 };
}

export const chooseKernel = async (flags: Flags): Promise<CachedKernel> => (await findKernel(flags)).load();
