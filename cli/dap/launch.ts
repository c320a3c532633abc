import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { Session } from "../../tracer/session/session.js";
import type { Flags, OrderFlag } from "../flags.js";
import { openInput } from "../input/open.js";
import { traceOf } from "../input/recorded.js";

/** The fields of a launch configuration: the program, and the command line's flags in camel case. */
export type Launch = Dap.LaunchRequestArguments &
  Flags & { program?: string; args?: string[]; cwd?: string; stopOnEntry?: boolean; poke?: string[]; events?: string };

/** Records the program of a launch configuration, or opens its trace. */
export async function launchSession(
  { program, args, cwd, poke = [], events, ...flags }: Launch,
  print: (line: string) => void,
): Promise<Session> {
  if (cwd) process.chdir(cwd);
  const orders: OrderFlag[] = [
    ...(events ? [{ flag: "events", text: events } as const] : []),
    ...[poke].flat().map((text) => ({ flag: "poke", text }) as const),
  ];
  const all = { ...flags, arg: args ?? flags.arg, orders: orders.length > 0 ? orders : undefined };
  return new Session(await traceOf(openInput(program, all, ["program", "trace"]), all, print));
}
