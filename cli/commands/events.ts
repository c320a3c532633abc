import type { Command } from "commander";
import { refuse } from "../../core/errors.js";
import { duration, grouped, inert, plural } from "../../core/format.js";
import { jam } from "../../core/noun/jam.js";
import { writeWhole } from "../../disk/files.js";
import type { EventRow } from "../../tracer/events/list.js";
import { listEvents } from "../../tracer/events/list.js";
import type { Flags } from "../flags.js";
import { count, examples, repeated, withHostFlags, withRunFlags } from "../flags.js";
import { staged, withHost } from "../input/host.js";
import { openInput, refuseOverwritingInput } from "../input/open.js";
import { EXIT, paint, say, sayJson } from "../output.js";

interface EventsFlags extends Flags {
  from?: number;
  failed?: boolean;
  top?: number;
  save?: string;
}

const columns = (number: string, outcome: string, steps: string, time: string, mug: string, kind: string): string =>
  `${number.padStart(9)}  ${outcome.padEnd(7)}${steps.padStart(13)}${time.padStart(10)}  ${mug.padEnd(10)}  ${kind}`;
const MOST_STACK_LINES = 8;

function rowLines({ number, kind, outcome, steps, ms, mug, isCaused, ...details }: EventRow): string[] {
  const { effects = [], changes = [], printed = [], stack = [] } = details;
  const head = columns(
    grouped(number),
    outcome,
    grouped(steps),
    duration(ms),
    mug,
    `${isCaused ? "└ " : ""}${inert(kind)}`,
  );
  const under = (label: string, lines: string[]) =>
    lines.map((line) => `           ${paint("dim", label.padEnd(7))}${inert(line)}`);
  return [
    outcome === "ok" ? head : paint("red", head),
    ...under("says", printed),
    ...under("gives", effects),
    ...under("state", changes),
    ...under("trace", stack.slice(-MOST_STACK_LINES)),
  ];
}

async function events(argument: string, flags: EventsFlags): Promise<void> {
  const { json, top, failed, from, save } = flags;
  const input = openInput(argument, flags, ["program"]);
  refuseOverwritingInput(argument, save);
  let kept: EventRow[] = [];
  let [total, shown, crashes] = [0, 0, 0];
  let firstCrash: number | undefined;
  const show = (row: EventRow) =>
    say(
      ...(shown++ === 0 ? [paint("dim", columns("event", "outcome", "steps", "time", "mug", "kind"))] : []),
      ...rowLines(row),
    );
  const costliest = () => kept.sort((a, b) => b.steps - a.steps || a.number - b.number).slice(0, top);
  function onRow(row: EventRow): void {
    total++;
    if (row.outcome !== "ok") [crashes, firstCrash] = [crashes + 1, firstCrash ?? row.number];
    if (failed && row.outcome === "ok") return;
    if (json || top !== undefined) kept.push(row);
    else show(row);
    if (top !== undefined && kept.length > top * 2 + 1000) kept = costliest();
  }
  const { mismatch, ending } = await withHost(input, flags, async (host) => {
    const mismatch = await staged(flags, (options) => listEvents(host, { ...options, from }, onRow));
    if (save !== undefined)
      writeWhole(save, jam(await (host.saved?.() ?? refuse("--save is for an agent or a NockApp"))), host.isSecret);
    return { mismatch, ending: await host.ending?.() };
  });
  const rows = top === undefined ? kept : costliest();
  process.exitCode = crashes > 0 || mismatch || ending?.failed ? EXIT.failed : EXIT.ok;
  if (json) return sayJson({ events: rows, mismatch, ending: ending?.lines });
  for (const row of rows) show(row);
  const agreement = input.isPier && !mismatch ? "; every logged mug agrees" : "";
  say(
    "",
    ...(ending ? [...ending.lines.map(inert), ""] : []),
    `${plural(total, "event")}, ${grouped(crashes)} failed${agreement}`,
  );
  if (mismatch) {
    const { number, logged, ours, verdict } = mismatch;
    say(
      paint("red", `mug mismatch at event ${grouped(number)}: the ship logged ${logged}, and we get ${ours}`),
      inert(verdict),
    );
  }
  const suspect = mismatch?.number ?? firstCrash;
  if (suspect !== undefined) say(`nockscope debug with --event ${suspect} opens it`);
}

export const eventsCommand = (parent: Command): Command =>
  withRunFlags(
    withHostFlags(parent.command("events <host>").description("send a host its events, and list what each did")),
  )
    .option("--arg <hoon>", "a thread's argument; may be repeated", repeated)
    .option("--from <n>", "start a log at this event, from the nearest saved state", count)
    .option("--failed", "list only the events that failed")
    .option("--top <n>", "list only the costliest events, by steps", count)
    .option("--save <file>", "write an agent's or a NockApp's last state, for --state")
    .option("--json", "print one JSON object")
    .addHelpText(
      "after",
      examples(
        "events app/pals.hoon --poke 'pals-command [%meet ~nec ~]' --peek /x/targets",
        "events kernel.jam --state .data.app --poke %inc",
        "events path/to/pier --failed",
      ),
    )
    .action(events);
