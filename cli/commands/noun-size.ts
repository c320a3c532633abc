import { LimitError, refuse } from "../../core/errors.js";
import { grouped, percent, plural } from "../../core/format.js";
import { isCell, type Noun } from "../../core/noun/noun.js";
import { startMachine } from "../../core/program.js";
import { Toolkit } from "../../hoon/toolkit.js";
import { NOUN_TYPE, Types } from "../../hoon/types.js";
import { listEvents } from "../../tracer/events/list.js";
import { type Weighed, weigh } from "../../tracer/profile/weight.js";
import { drive } from "../../tracer/record/drive.js";
import { endingText } from "../../tracer/record/ending.js";
import { summarize } from "../../tracer/record/summary.js";
import { type Flags, limitsOf } from "../flags.js";
import { staged, withHost } from "../input/host.js";
import { type Input, isHost } from "../input/open.js";
import { loadRunnable } from "../input/program.js";
import { table } from "../output.js";
import { watched } from "../process.js";

const UNTYPED = new Types(() => undefined);

export const weighNoun = (value: Noun): Weighed => weigh(UNTYPED, { type: NOUN_TYPE, value });

/** A host's state after its events, or the product of a Hoon file. */
export async function weighProgram(input: Input, flags: Flags): Promise<Weighed> {
  if (isHost(input, flags) || /(^|\/)app\//.test(input.name)) {
    return withHost(input, flags, async (host) => {
      await staged(flags, (options) => listEvents(host, options, () => {}));
      const state = await (host.saved?.() ??
        refuse("--size takes the state of an agent or a NockApp, and not of a ship"));
      const { library } = host;
      return library && isCell(state)
        ? weigh(library.types, { type: state.head, value: state.tail }, library.value)
        : weighNoun(state);
    });
  }
  const { program, settings } = await loadRunnable(input, flags);
  const machine = startMachine(program, { ...settings, lean: true });
  const summary = summarize(machine, await watched("running", limitsOf(flags), (options) => drive(machine, options)));
  if (summary.limit) throw new LimitError("steps", summary.limit.reason);
  const value = machine.product ?? refuse(`${input.name} has no product to weigh: ${endingText(summary)}`);
  const { toolkit, productType: type } = program.hoon!;
  return weigh(new Toolkit(toolkit, machine.runtime).types, { type, value }, toolkit);
}

export function weightLines(whole: Weighed): string[] {
  const rows = (part: Weighed, depth: number): string[][] => [
    [
      grouped(part.bytes),
      percent(part.bytes, whole.bytes),
      grouped(part.cells),
      "  ".repeat(depth) + part.name + (part.items === undefined ? "" : `  (${plural(part.items, "item")})`),
    ],
    ...part.parts.flatMap((each) => rows(each, depth + 1)),
  ];
  return table([">bytes", ">", ">cells", "part"], rows(whole, 0));
}
