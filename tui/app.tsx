import { Box, type Key, useInput } from "ink";
import { useSyncExternalStore } from "react";
import { verdictText } from "../tracer/diff/verdict.js";
import { VIEWS } from "./content.js";
import type { Controller } from "./controller.js";
import { ForeignLog, SessionLog } from "./debug/log-views.js";
import { positionText, standingMessage } from "./debug/travel.js";
import { BuildErrorView, DebugView } from "./debug/view.js";
import { ViewerPane } from "./debug/viewer.js";
import { SourceDiffView } from "./diff/source.js";
import { DiffView } from "./diff/view.js";
import { EventsView } from "./events.js";
import { LinesView } from "./flame/lines.js";
import { FlameView } from "./flame/view.js";
import { HINTS, HOON_HINTS, VIEWER_HINTS } from "./help.js";
import { JetsView } from "./jets.js";
import { Pane, Rows, type Size } from "./pane.js";
import type { UiState } from "./state.js";
import type { Store } from "./store.js";
import { around, clip, type Line, type Piece, plain, STYLE, selectedIf, wrap } from "./text.js";

const NAMED_KEYS: [keyof Key, string][] = [
  ["upArrow", "up"],
  ["downArrow", "down"],
  ["leftArrow", "left"],
  ["rightArrow", "right"],
  ["pageUp", "pageup"],
  ["pageDown", "pagedown"],
  ["return", "enter"],
  ["escape", "escape"],
  ["tab", "tab"],
  ["backspace", "backspace"],
  ["delete", "backspace"],
];
const CONTROLS: Record<string, string> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\x7f": "backspace",
  "\x03": "ctrl-c",
  "\x05": "ctrl-e",
  "\x15": "ctrl-u",
};

/** Keys typed quickly, or pasted, arrive together. */
function keysIn(input: string, key: Key): string[] {
  const mouse = /^\[<(\d+);(\d+);(\d+)([Mm])$/.exec(input);
  if (mouse) return mouse[4] === "M" ? [`mouse ${mouse.slice(1, 4).join(" ")}`] : [];
  const named = NAMED_KEYS.find(([flag]) => key[flag]);
  if (named || key.ctrl) return [named?.[1] ?? `ctrl-${input}`];
  return [...(key.meta ? ["escape"] : []), ...[...input].map((character) => CONTROLS[character] ?? character)];
}

const spread = (left: Line, right: string, width: number): Line => [
  ...left,
  [right.padStart(Math.max(right.length + 1, width - plain(left).length - 1)), STYLE.dim],
];

function header({ content: { session, log, profile }, position }: UiState, width: number): Line {
  const place = session && position ? positionText(session, position) : "";
  const name = session?.replay.program.name ?? log?.name ?? profile?.name ?? "";
  const room = width - place.length - 2;
  const brand = name.length + 12 <= room ? " nockscope " : "";
  return spread([[brand, STYLE.bold], clip(` ${name}`, Math.max(0, room - brand.length))], place, width);
}

function footer({ view, viewer, granularity, content }: UiState, width: number, hasHost: boolean): Line {
  const tabs = VIEWS.filter((name) => hasHost || name !== "events").map(
    (name, index): Piece => [
      ` ${index + 1} ${name[0]!.toUpperCase()}${name.slice(1)}`,
      name === view ? `${STYLE.bold};${STYLE.cyan}` : STYLE.dim,
    ],
  );
  const hints = [
    ...(viewer
      ? VIEWER_HINTS
      : view === "debug" && granularity !== "nock" && content.session?.replay.program.hoon
        ? HOON_HINTS
        : view === "diff" && content.sourceDiff
          ? "Enter debug A  b debug B"
          : HINTS[view]
    ).split("  "),
    "? help",
  ];
  while (hints.length > 1 && plain(tabs).length + hints.join("  ").length + 3 > width) hints.splice(-2, 1);
  return spread(tabs, hints.join("  "), width);
}

function status(
  { prompt, busy, message, view, content: { session, comparison, sourceDiff }, position, buildError }: UiState,
  width: number,
  { options: { isTest }, canStop }: Store,
): Line[] {
  if (prompt) return [[[` ${prompt.label}: `, STYLE.cyan], prompt.text.slice(-(width - prompt.label.length - 5)), "▏"]];
  if (busy)
    return [
      [
        [` ${busy}`, STYLE.yellow],
        [canStop ? "   Esc stops" : "", STYLE.dim],
      ],
    ];
  const verdict = sourceDiff
    ? { text: sourceDiff.headline, isError: sourceDiff.verdict !== "same" }
    : comparison && { text: verdictText(comparison), isError: comparison.verdict !== "same" };
  const shown =
    message ??
    (buildError && { text: "it does not build; Ctrl-E edits it, and a save runs it again", isError: true }) ??
    (view === "diff"
      ? verdict
      : session && position && (view === "debug" || view === "log")
        ? standingMessage(session, position.steps, isTest)
        : undefined);
  return shown
    ? wrap([[shown.text, shown.isError ? STYLE.error : STYLE.green]], width - 2)
        .slice(0, 3)
        .map((line) => [" ", ...line])
    : [[]];
}

const NOTHING_TO_SHOW = {
  debug: "This view needs a trace or a program.",
  log: "This view needs a trace, a program or a log.",
  flame: "This view needs a trace, a program or a profile.",
  jets: "This view needs a trace or a program.",
  events: "This view needs an agent, a NockApp, a pill or a pier.",
  diff: "Open two runs with nockscope diff A B --ui, or try a what-if with = in the Debug view.",
};

function Body({ state, ...size }: Size & { state: UiState }) {
  const { view, menu, position, busy } = state;
  const { session, log, profile, baseline, jets, events, comparison, lines, sourceDiff } = state.content;
  if (menu) {
    const hasCursor = menu.items.some(({ open, remove }) => open ?? remove) || menu.items.length > size.height - 2;
    const items = around(menu.items, menu.cursor, size.height - 2, ({ text }, index) =>
      selectedIf(hasCursor && index === menu.cursor, [` ${text}`]),
    );
    return <Pane {...size} title={menu.title} lines={items.length > 0 ? items : [[" (none)"]]} focused />;
  }
  if (state.viewer) return <ViewerPane {...size} viewer={state.viewer} />;
  if (view === "debug" && state.buildError) return <BuildErrorView {...size} error={state.buildError} />;
  if (view === "debug" && session && position) return <DebugView {...size} session={session} state={state} />;
  if (view === "log" && session && position) return <SessionLog {...size} session={session} state={state} />;
  if ((view === "log" || view === "debug") && log) return <ForeignLog {...size} tree={log} call={state.logCall} />;
  if (view === "flame" && profile && lines && state.flame.showsLines)
    return <LinesView {...size} lines={lines} whole={profile.root.total} flame={state.flame} />;
  if (view === "flame" && profile)
    return <FlameView {...size} profile={profile} baseline={baseline} flame={state.flame} />;
  if (view === "jets" && jets) return <JetsView {...size} jets={jets} row={state.jetRow} />;
  if (view === "events" && events) return <EventsView {...size} events={events} row={state.eventRow} />;
  if (view === "diff" && sourceDiff)
    return <SourceDiffView {...size} report={sourceDiff} row={state.diff.cursor ?? 0} />;
  if (view === "diff" && comparison) return <DiffView {...size} comparison={comparison} diff={state.diff} />;
  const waiting = busy !== undefined || (session !== undefined && view !== "diff");
  return (
    <Pane
      {...size}
      title={waiting ? "Working" : "Nothing to show"}
      lines={
        waiting
          ? state.output.slice(2 - size.height).map((line) => [` ${line}`])
          : wrap([` ${NOTHING_TO_SHOW[view]}`], size.width - 2)
      }
    />
  );
}

const SMALLEST: Size = { width: 60, height: 19 };

export function App({ store, controller }: { store: Store; controller: Controller }) {
  const state = useSyncExternalStore(store.subscribe, () => store.state);
  useInput((input, key) => {
    for (const each of keysIn(input, key)) controller.press(each);
  });
  const { width, height } = store.size;
  if (width < SMALLEST.width || height < SMALLEST.height)
    return <Rows lines={[["The terminal is too small; 80x24 will do. q quits."]]} width={width} height={1} />;
  const statusLines = status(state, width, store);
  return (
    <Box flexDirection="column" width={width}>
      <Rows lines={[header(state, width)]} width={width} height={1} />
      <Body state={state} width={width} height={height - 2 - statusLines.length} />
      <Rows
        lines={[...statusLines, footer(state, width, store.options.host !== undefined)]}
        width={width}
        height={statusLines.length + 1}
      />
    </Box>
  );
}
