import { accessSync, constants } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Command } from "commander";
import { refuse } from "../../core/errors.js";
import { inert, plural } from "../../core/format.js";
import { shortLabel } from "../../core/jets/catalog.js";
import { jam } from "../../core/noun/jam.js";
import type { Noun } from "../../core/noun/noun.js";
import { startMachine } from "../../core/program.js";
import { DEFAULT_MAX_INPUT, onFile, readBytes, writeWhole } from "../../disk/files.js";
import type { KernelEntry } from "../../disk/kernel-cache.js";
import { kernelEntries } from "../../disk/kernel-cache.js";
import { readKernelSources } from "../../disk/kernel-sources.js";
import { readText } from "../../disk/text.js";
import { compilingWith } from "../../hoon/kernel-build.js";
import type { Vase } from "../../hoon/types.js";
import { checkKernel } from "../../tracer/diff/kernel-check.js";
import { drive } from "../../tracer/record/drive.js";
import { examples, type Flags, jetsOption, seconds, withSizeFlags } from "../flags.js";
import { addKernel, buildIvory } from "../input/boot.js";
import { download } from "../input/download.js";
import { buildHoon } from "../input/hoon.js";
import { chooseKernel, WHERE_TO_GET_A_KERNEL } from "../input/kernels.js";
import { EXIT, note, say, sayJson, shellWord, table, wrapped } from "../output.js";
import { watched, withProgress } from "../process.js";
import { reportVerification, verificationOf } from "../verification.js";

const DOWNLOAD_SECONDS = 300;

interface KernelFlags extends Flags {
  name?: string;
  source?: string;
  only?: string;
  with?: string;
  output?: string;
}

function reportAdded(entry: KernelEntry, { json }: Flags): void {
  if (json) return sayJson(entry);
  const { name, version, zuse, mug } = entry;
  say(
    `added ${inert(name)}: Hoon ${version}${zuse ? `, zuse ${zuse}` : ""}, mug ${mug}`,
    "try it with: nockscope run --hoon '(add 2 2)'",
  );
}

async function add(source: string, flags: KernelFlags): Promise<void> {
  const sources = flags.source === undefined ? [] : readKernelSources(flags.source, flags.maxInput);
  const bytes = /^https?:\/\//i.test(source)
    ? await download(source, flags.maxInput ?? DEFAULT_MAX_INPUT, flags.timeout ?? DOWNLOAD_SECONDS)
    : readBytes(source, flags.maxInput);
  reportAdded(await addKernel(flags.name ?? basename(source.replace(/[?#].*/, "")), { bytes, sources }, flags), flags);
}

async function build(path: string, flags: KernelFlags): Promise<void> {
  const sources = readKernelSources(path, flags.maxInput);
  if (flags.output !== undefined)
    onFile("write", flags.output, () => accessSync(dirname(flags.output!), constants.W_OK));
  const pill = await buildIvory(sources, { maxMemory: flags.maxMemory, timeout: flags.timeout }, async (newHost) => {
    const { kernel } = await chooseKernel(flags);
    return { compile: compilingWith(newHost(kernel.registrations), kernel.toolkit), isOwn: false };
  });
  const bytes = jam(pill);
  const entry = await addKernel(flags.name, { bytes, sources }, flags, resolve(path));
  if (flags.output !== undefined) {
    writeWhole(flags.output, bytes);
    note(`wrote ${shellWord(flags.output)}`);
  }
  reportAdded(entry, flags);
}

async function libraryIn(path: string, flags: Flags): Promise<Vase & { registrations: Noun }> {
  const { program } = await buildHoon(path, readText(path, flags.maxInput), flags);
  const machine = startMachine(program, { strictJets: true });
  await watched("running", {}, (options) => drive(machine, options));
  const value = machine.product ?? refuse(`--with: ${path} gives no core; try it with nockscope run`);
  return { type: program.hoon!.productType, value, registrations: machine.runtime.dashboard.save() };
}

async function check(name: string | undefined, flags: KernelFlags): Promise<void> {
  const chosen = { ...flags, kernel: name ?? flags.kernel };
  const { kernel } = await chooseKernel(chosen);
  const { verifier, unjetted, unmet } = await checkKernel(kernel, (task) => withProgress("jets checked", task), {
    only: flags.only,
    library: flags.with === undefined ? undefined : await libraryIn(flags.with, chosen),
  });
  if (verifier.verdicts.length === 0) refuse(`--only: this kernel has no jet called ${flags.only}`);
  const { version, zuse } = kernel;
  if (!flags.json) {
    say(
      `Hoon ${version}${zuse ? `, zuse ${zuse}` : ""}: ${plural(verifier.verdicts.length, "jet")} run against their Nock`,
    );
    if (unmet.length > 0) say("", "jets for which no gate was found:", ...wrapped(unmet.map(shortLabel)));
    say("", `${plural(unjetted.length, "arm")} with a %fast hint and no jet:`, ...wrapped(unjetted.map(inert)));
  }
  const verification = reportVerification([verificationOf(verifier)], flags);
  if (flags.json) sayJson({ version, zuse, ...verification, unjetted, unmet });
  process.exitCode = verification.mismatches.length > 0 ? EXIT.failed : EXIT.ok;
}

function list({ json }: Flags): void {
  const kernels = kernelEntries();
  if (json) return sayJson({ kernels });
  if (kernels.length === 0) return say(`There are no kernels yet. ${WHERE_TO_GET_A_KERNEL}`);
  const rows = kernels.map(({ name, version, zuse, hasSources, mug }, index) => [
    inert(name),
    String(version || "?"),
    inert(String(mug)),
    String(zuse || ""),
    hasSources ? "yes" : "",
    index === 0 ? "default" : "",
  ]);
  say(...table(["name", "hoon", "mug", "zuse", "sources", ""], rows));
}

export function kernelCommand(parent: Command): void {
  const kernel = parent
    .command("kernel")
    .description("add, build, check and list Hoon kernels")
    .addHelpText(
      "after",
      examples("kernel add ivory.pill", "kernel build path/to/urbit", "kernel check", "kernel list"),
    );
  withSizeFlags(kernel.command("add <path|url>").description("boot a pill or a hoonc.jam, and make it the default"))
    .option("--name <name>", "what --kernel is to call it (default: its file name)")
    .option("--source <dir>", "keep these sources with it, for the debugger to show")
    .option("--timeout <seconds>", `give up on a download after this long (default: ${DOWNLOAD_SECONDS})`, seconds)
    .option("--json", "print one JSON object")
    .addHelpText("after", `\n${WHERE_TO_GET_A_KERNEL}`)
    .action(add);
  withSizeFlags(kernel.command("build <dir>").description("build a kernel from source, and make it the default"))
    .option("--kernel <path|name>", "the kernel to start from (default: NOCKSCOPE_KERNEL, or the one last added)")
    .option("--name <name>", "what --kernel is to call it (default: its version, as in zuse-408)")
    .option("-o, --output <file>", "also write it as an ivory pill")
    .option("--timeout <seconds>", "stop after this long", seconds)
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples("kernel build path/to/urbit", "kernel build base/sys -o ivory.pill", "kernel build hoon-138.hoon"),
    )
    .action(build);
  withSizeFlags(kernel.command("check [path|name]").description("run each jet against a kernel's own Nock"))
    .option("--kernel <path|name>", "the kernel (default: NOCKSCOPE_KERNEL, or the one last added)")
    .option("--only <jet>", "check just this jet, or those under a core such as rs/")
    .addOption(jetsOption())
    .option("--with <file>", "also check the jets of this Hoon library, such as Nockchain's zeke.hoon")
    .option("--json", "print one JSON object")
    .addHelpText("after", examples("kernel check", "kernel check zuse-408"))
    .action(check);
  kernel
    .command("list")
    .description("list the kernels that were added")
    .option("--json", "print one JSON object")
    .action(list);
}
