import { type Command, Option } from "commander";
import { refuse } from "../../core/errors.js";
import { plural } from "../../core/format.js";
import type { Sending } from "../../tracer/peer/peer.js";
import { Peer, SENDINGS } from "../../tracer/peer/peer.js";
import { seconds } from "../flags.js";
import { progress } from "../output.js";
import { scratchPath } from "../process.js";

export interface PeerFlags {
  against?: string;
  againstTimeout: number;
  send?: Sending;
  keepAlive?: boolean;
}

export const withPeerFlags = (command: Command): Command =>
  command
    .option("--against <command>", "another runtime: a shell command, with {} for the program")
    .option("--against-timeout <seconds>", "how long that command may take", seconds, 30)
    .addOption(
      new Option("--send <how>", "{} is a jam file, a text file, or the text (default: whichever works)").choices(
        SENDINGS,
      ),
    )
    .option("--keep-alive", "start the command once, and send it programs on standard input");

/** Does work with the other runtime, and shows how far it has got. */
export async function withPeer<Result>(flags: PeerFlags, work: (peer: Peer) => Promise<Result>): Promise<Result> {
  const { against, againstTimeout, send, keepAlive } = flags;
  if (keepAlive && (send === "argument" || against!.includes("{}")))
    refuse("with --keep-alive, programs go to the command's standard input, so it takes no {}");
  const peer = await Peer.meet({ command: against!, seconds: againstTimeout, send, keepAlive, scratchPath });
  const ticker = setInterval(() => progress(() => `the command has run ${plural(peer.runs, "program")}`), 100);
  try {
    return await work(peer);
  } finally {
    clearInterval(ticker);
    peer.close();
  }
}
