import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { Session } from "../../tracer/session/session.js";
import type { Flags } from "../flags.js";
import { openInput } from "../input/open.js";
import { traceOf } from "../input/recorded.js";

/** The fields of a launch configuration: the program, and the command line's flags in camel case. */
export type Launch = Dap.LaunchRequestArguments &
  Flags & { program?: string; args?: string[]; cwd?: string; stopOnEntry?: boolean };

/** Records the program of a launch configuration, or opens its trace. */
export async function launchSession(
  { program, args, cwd, ...flags }: Launch,
  print: (line: string) => void,
): Promise<Session> {
  if (cwd) process.chdir(cwd);
  const all = { ...flags, arg: args ?? flags.arg };
  return new Session(await traceOf(openInput(program, all, ["program", "trace"]), all, print));
}
