import { cpSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describe } from "vitest";
import { chooseKernel } from "../cli/input/kernels.js";
import { mugText } from "../core/format.js";
import { digest } from "../disk/cache-files.js";
import { kernelEntries, kernelFilePath } from "../disk/kernel-cache.js";
import { NO_KERNEL } from "./reporter.js";
import { nockscope, scratch } from "./support.js";

async function kernelCalled(wanted) {
  const { kernel } = await chooseKernel({ kernel: wanted });
  const entry = kernelEntries().find(({ mug }) => mug === mugText(kernel.mug));
  const id = entry?.id ?? digest(readFileSync(wanted));
  // The commands under test get a cache of their own, which starts with the kernel booted.
  const XDG_CACHE_HOME = scratch("cache");
  cpSync(dirname(kernelFilePath(id)), join(XDG_CACHE_HOME, "nockscope/kernels", id), { recursive: true });
  const env = { XDG_CACHE_HOME, NOCKSCOPE_KERNEL: entry?.name ?? resolve(wanted) };
  return {
    kernel,
    env,
    title: `Hoon ${kernel.version}${kernel.zuse ? ` with zuse ${kernel.zuse}` : ""}`,
    file: entry ? kernelFilePath(id) : resolve(wanted),
    run: (args, options = {}) => nockscope(args, { ...options, env: { ...env, ...options.env } }),
  };
}

const names = process.env.NOCKSCOPE_KERNEL
  ? [process.env.NOCKSCOPE_KERNEL]
  : new Set(kernelEntries().map(({ name }) => name));
const KERNELS = [];
for (const name of names) KERNELS.push(await kernelCalled(name));

export const hasZuse = ({ zuse }) => zuse > 0;

/** Declares tests for `NOCKSCOPE_KERNEL`, or else for each kernel that was added. With none that suits, they are skipped. */
export function onKernels(declare, suits = () => true) {
  const suited = KERNELS.filter(({ kernel }) => suits(kernel));
  if (suited.length === 0) describe.skip(NO_KERNEL, () => declare({ kernel: {} }));
  for (const each of suited) describe(`on ${each.title}`, () => declare(each));
}
