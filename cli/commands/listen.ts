import { mkdirSync } from "node:fs";
import { createConnection } from "node:net";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import { InputError, refuse, within } from "../../core/errors.js";
import { inert } from "../../core/format.js";
import { cord } from "../../core/noun/atom.js";
import { Cell } from "../../core/noun/noun.js";
import { DiskDesk, statOf } from "../../disk/desk.js";
import { DEFAULT_MAX_INPUT, onFile } from "../../disk/files.js";
import { findProject } from "../../disk/project.js";
import { findFile } from "../../hoon/build/desk.js";
import { spellings } from "../../hoon/build/imports.js";
import type { SentEvent } from "../../hosts/gall/sent-event.js";
import { readSentEvent } from "../../hosts/gall/sent-event.js";
import { NewtReader, newtFrame } from "../../hosts/newt.js";
import { endingText } from "../../tracer/record/ending.js";
import { record } from "../../tracer/record/record.js";
import type { Flags } from "../flags.js";
import { count, examples, limitsOf, settingsOf, withRunFlags } from "../flags.js";
import { eventOf, withHoonHost } from "../input/host.js";
import { say, shellWord, tell, warn } from "../output.js";
import { watched } from "../process.js";
import { warnOfKeys } from "./record.js";

interface ListenFlags extends Flags {
  output: string;
  next?: number;
  count?: number;
}

/** The next name of that kind that no file has. */
function freshPath(folder: string, name: string): string {
  onFile("write", folder, () => mkdirSync(folder, { recursive: true }));
  for (let number = 1; ; number++)
    if (!statOf(join(folder, `${name}-${number}.ntrace`))) return join(folder, `${name}-${number}.ntrace`);
}

async function writeTrace(sent: SentEvent, flags: ListenFlags): Promise<void> {
  const desk = new DiskDesk(findProject(resolve("."), "", flags).folders);
  const candidates = spellings("app", sent.name);
  const file = desk.locate(findFile(desk, candidates) ?? refuse(desk.whyMissing(candidates)))!;
  const input = { kind: "program", argument: file, name: file } as const;
  const { program, scries } = await withHoonHost(input, flags, (host) => eventOf(host, flags), sent);
  const path = freshPath(flags.output, sent.name);
  const settings = { ...settingsOf(flags), scries, strictJets: true };
  const { summary } = await watched("recording", limitsOf(flags), (options) =>
    record(program, path, settings, options),
  );
  say(
    `${shellWord(path)}: +on-${sent.arm} of ${sent.name}: ${summary.outcome === "ok" ? "ok" : inert(endingText(summary))}`,
  );
  if (program.event!.number === 0) warn("the trace is of +on-load, which crashed on the ship's state");
  else if (sent.crashed !== (summary.outcome === "crash"))
    warn(
      `on the ship it ${sent.crashed ? "crashed" : "did not crash"}. The source here may differ, or a scry's answer; see --scry`,
    );
  warnOfKeys(path);
}

async function listen(socket: string, flags: ListenFlags): Promise<void> {
  const client = createConnection({ path: socket });
  await new Promise((resolve, reject) =>
    client.once("connect", resolve).once("error", ({ code }: NodeJS.ErrnoException) => {
      reject(
        new InputError(
          `cannot connect to ${socket}: ${code === "ENOENT" ? "no such file" : "no agent is listening there"}`,
        ),
      );
    }),
  );
  if (flags.next) client.write(newtFrame(new Cell(cord("ask"), flags.next)));
  tell(`connected to ${socket}; Ctrl-C stops`);
  const reader = new NewtReader(flags.maxInput ?? DEFAULT_MAX_INPUT);
  let written = 0;
  try {
    for await (const bytes of client) {
      for (const message of within(socket, () => [...reader.push(bytes)])) {
        await writeTrace(
          within(socket, () => readSentEvent(message)),
          flags,
        );
        if (++written === flags.count) return;
      }
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ECONNRESET") throw error;
  }
  tell(`${socket} has closed`);
}

export const listenCommand = (parent: Command): Command =>
  withRunFlags(
    parent.command("listen <socket>").description("write a trace of each event that a ship's agent sends over Lick"),
  )
    .option("-o, --output <dir>", "the folder for the traces", ".")
    .option("--next <n>", "ask for the next n events, as well as those that crash", count)
    .option("--count <n>", "stop after this many traces", count)
    .addHelpText("after", examples("listen zod/.urb/dev/pals/nockscope --desk my-desk"))
    .action(listen);
