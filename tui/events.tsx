import { Box } from "ink";
import { duration, grouped, inert, rounded } from "../core/format.js";
import type { EventRow } from "../tracer/events/list.js";
import { adopt } from "./debug/travel.js";
import type { Size } from "./pane.js";
import { Pane } from "./pane.js";
import { CURSOR_KEYS } from "./state.js";
import type { Store } from "./store.js";
import type { Line } from "./text.js";
import { around, clamp, clip, STYLE, selectedIf, wrap } from "./text.js";

const columns = (
  number: string,
  kind: string,
  outcome: string,
  steps: string,
  time: string,
  kindWidth: number,
): string =>
  ` ${number.padStart(7)}  ${clip(kind, kindWidth).padEnd(kindWidth)} ${outcome.padEnd(7)}${steps.padStart(7)}${time.padStart(9)}  `;

function detailLines({ effects = [], changes = [], printed = [], stack = [] }: EventRow, width: number): Line[] {
  const under = (label: string, texts: string[]) =>
    texts.flatMap((text) =>
      wrap([inert(text)], width - 10).map(
        (line, index): Line => [[` ${index === 0 ? label : ""}`.padEnd(7), STYLE.dim], ...line],
      ),
    );
  return [
    ...under("trace", stack.slice(-4)),
    ...under("gives", effects),
    ...under("state", changes),
    ...under("says", printed),
  ];
}

export function EventsView({ events, row, width, height }: Size & { events: EventRow[]; row: number }) {
  const listHeight = Math.min(events.length + 3, Math.ceil(height * 0.55));
  const kindWidth = width < 120 ? 26 : 48;
  const lines = around(
    events,
    row,
    listHeight - 3,
    ({ number, kind, outcome, steps, ms, isCaused, effects = [] }, index) =>
      selectedIf(index === row, [
        [
          columns(
            grouped(number),
            `${isCaused ? "└ " : ""}${inert(kind)}`,
            outcome,
            rounded(steps),
            duration(ms),
            kindWidth,
          ),
          outcome === "ok" ? "" : STYLE.red,
        ],
        [inert(effects.join(" ").slice(0, width)), STYLE.dim],
      ]),
  );
  const heading: Line = [[`${columns("event", "kind", "outcome", "steps", "time", kindWidth)}effects`, STYLE.dim]];
  const event = events[row];
  const details = event ? detailLines(event, width) : [];
  return (
    <Box flexDirection="column">
      <Pane
        title={`Events: ${grouped(events.length)}`}
        lines={[heading, ...lines]}
        width={width}
        height={listHeight}
        focused
      />
      <Pane
        title={event ? `Event ${grouped(event.number)}  mug ${event.mug}` : ""}
        lines={details.length > 0 ? details : [[[" no effects", STYLE.dim]]]}
        width={width}
        height={height - listHeight}
      />
    </Box>
  );
}

const played = new WeakMap<EventRow, number>();

/** The events are played again the first time that the view is opened. */
export async function ensureEvents(store: Store): Promise<void> {
  if (store.state.content.events) return;
  const events = await store.work(store.options.host!.list);
  for (const [index, event] of events.entries()) played.set(event, index);
  const { content } = store.state;
  const current = events.findIndex(({ number }) => number === content.session?.replay.program.event?.number);
  store.set({ content: { ...content, events }, eventRow: Math.max(0, current) });
}

export async function eventsKey(store: Store, events: EventRow[], key: string): Promise<void> {
  const { eventRow, content } = store.state;
  const event = events[eventRow];
  if (key === "enter" && event) {
    await adopt(store, await store.work((job) => store.options.host!.open(event.number, job)));
    store.set({ view: "debug" });
  } else if (key === "s") {
    const isInOrder = events.every((each, index) => played.get(each) === index);
    const sorted = events.toSorted((a, b) => (isInOrder ? b.steps - a.steps : played.get(a)! - played.get(b)!));
    store.set({ content: { ...content, events: sorted }, eventRow: isInOrder ? 0 : sorted.indexOf(event!) });
  } else if (key === "n" || key === "N") {
    const isFailure = ({ outcome }: EventRow, index: number) =>
      outcome !== "ok" && (key === "n" ? index > eventRow : index < eventRow);
    const found = key === "n" ? events.findIndex(isFailure) : events.findLastIndex(isFailure);
    if (found < 0) store.tell(`no ${key === "n" ? "later" : "earlier"} failure`);
    else store.set({ eventRow: found });
  } else {
    const by = CURSOR_KEYS[key] ?? { "<": -events.length, ">": events.length }[key] ?? 0;
    store.set({ eventRow: clamp(eventRow + by, events.length) });
  }
}
