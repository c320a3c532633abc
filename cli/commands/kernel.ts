import { basename } from "node:path";
import type { Command } from "commander";
import { inert } from "../../core/format.js";
import { DEFAULT_MAX_INPUT, readBytes } from "../../disk/files.js";
import { kernelEntries } from "../../disk/kernel-cache.js";
import { examples, type Flags, seconds, withSizeFlags } from "../flags.js";
import { download } from "../input/download.js";
import { addKernel, WHERE_TO_GET_A_KERNEL } from "../input/kernels.js";
import { say, sayJson, table } from "../output.js";

const DOWNLOAD_SECONDS = 300;

async function add(source: string, flags: Flags & { name?: string }): Promise<void> {
  const isUrl = /^https?:\/\//i.test(source);
  const bytes = isUrl
    ? await download(source, flags.maxInput ?? DEFAULT_MAX_INPUT, flags.timeout ?? DOWNLOAD_SECONDS)
    : readBytes(source, flags.maxInput);
  const entry = await addKernel(flags.name ?? basename(source.replace(/[?#].*/, "")), bytes, flags);
  if (flags.json) sayJson(entry);
  else
    say(
      `added ${inert(entry.name)}: Hoon ${entry.version || "of unknown version"}, mug ${entry.mug}`,
      "try it with: nockscope run --hoon '(add 2 2)'",
    );
}

function list({ json }: Flags): void {
  const kernels = kernelEntries();
  if (json) return sayJson({ kernels });
  if (kernels.length === 0) return say(`There are no kernels yet. ${WHERE_TO_GET_A_KERNEL}`);
  const rows = kernels.map(({ name, version, mug }, index) => [
    inert(name),
    String(version || "?"),
    inert(String(mug)),
    index === 0 ? "default" : "",
  ]);
  say(...table(["name", "hoon", "mug", ""], rows));
}

export function kernelCommand(parent: Command): void {
  const kernel = parent
    .command("kernel")
    .description("add and list Hoon kernels")
    .addHelpText("after", examples("kernel add ivory.pill", "kernel list"));
  withSizeFlags(
    kernel.command("add <path|url>").description("boot an ivory pill or a hoonc.jam, and make it the default"),
  )
    .option("--name <name>", "what --kernel is to call it (default: its file name)")
    .option("--timeout <seconds>", `give up on a download after this long (default: ${DOWNLOAD_SECONDS})`, seconds)
    .option("--json", "print one JSON object")
    .addHelpText("after", `\n${WHERE_TO_GET_A_KERNEL}`)
    .action(add);
  kernel
    .command("list")
    .description("list the kernels that were added")
    .option("--json", "print one JSON object")
    .action(list);
}
