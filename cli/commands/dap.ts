import type { Command } from "commander";
import { examples } from "../flags.js";

export const dapCommand = (parent: Command): Command =>
  parent
    .command("dap")
    .description("serve the Debug Adapter Protocol on standard input and output")
    .addHelpText("after", examples("dap    (an editor starts this; see docs/editors.md)"))
    .action(async () => {
      const { Adapter } = await import("../dap/adapter.js");
      new Adapter().start(process.stdin, process.stdout);
    });
