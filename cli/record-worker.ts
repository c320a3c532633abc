import "../disk/atom-bytes.js";
import { parentPort, workerData } from "node:worker_threads";
import { InputError, LimitError, type LimitKind } from "../core/errors.js";
import { grouped } from "../core/format.js";
import { cue } from "../core/noun/cue.js";
import { type Atom, type Noun, untuple } from "../core/noun/noun.js";
import type { EventRow } from "../tracer/events/list.js";
import { listEvents } from "../tracer/events/list.js";
import { record } from "../tracer/record/record.js";
import { applySizeLimits, type Flags, limitsOf } from "./flags.js";
import type { Input } from "./input/open.js";
import { loadOwnJets } from "./input/own-jets.js";
import { loadRunnable } from "./input/program.js";
import { sendProgressTo } from "./output.js";
import { interrupt, watched } from "./process.js";

export interface WorkerOrder {
  input: Input;
  flags: Flags;
  path: string;
  interruptFlag: Int32Array;
  /** For a what-if: the jam of `[step axis value]`. */
  patch?: Uint8Array;
  /** Lists a host's events, and records nothing. */
  listsEvents?: boolean;
}

export type WorkerMessage =
  | { progress: string }
  | { printed: string }
  | { warning: string }
  | { events: EventRow[] }
  | { error: string; limit?: LimitKind };

const MOST_LINES_SENT = 5000;

const { input, flags, path, interruptFlag, patch, listsEvents } = workerData as WorkerOrder;
const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

interrupt.flag = interruptFlag;
sendProgressTo(
  (progress) => send({ progress }),
  (warning) => send({ warning }),
);
applySizeLimits(flags);
await loadOwnJets(flags);

async function sendEvents(): Promise<void> {
  const { staged, withHost } = await import("./input/host.js");
  const events: EventRow[] = [];
  try {
    const mismatch = await withHost(input, flags, (host) =>
      staged(flags, (options) => listEvents(host, options, (row) => events.push(row))),
    );
    if (mismatch) send({ warning: `mug mismatch at event ${grouped(mismatch.number)}: ${mismatch.verdict}` });
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    send({ warning: `the list ends here: ${error.message}` });
  }
  send({ events });
}

async function recordProgram(): Promise<void> {
  const { program, settings } = await loadRunnable(input, flags);
  if (patch) {
    const [step, axis, value] = untuple(cue(patch), 3) as [number, Atom, Noun];
    settings.patches = [...(settings.patches ?? []).filter((earlier) => earlier.step <= step), { step, axis, value }];
  }
  let lines = 0;
  const print = (printed: string) => lines++ < MOST_LINES_SENT && send({ printed });
  await watched(`recording ${program.name}`, limitsOf(flags), (options) =>
    record(program, path, settings, { ...options, print, level: "arm", stopsLoops: true }),
  );
}

try {
  await (listsEvents ? sendEvents() : recordProgram());
} catch (error) {
  if (!(error instanceof InputError || error instanceof LimitError)) throw error;
  send({ error: error.message, limit: error instanceof LimitError ? error.kind : undefined });
}
