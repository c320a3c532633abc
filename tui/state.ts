import type { Spot } from "../core/hints/spot.js";
import type { State } from "../core/machine/state.js";
import type { Noun } from "../core/noun/noun.js";
import type { AtomStyle } from "../core/noun/print.js";
import type { Source } from "../hoon/source.js";
import type { Breakpoint } from "../tracer/session/breakpoint.js";
import type { Origin } from "../tracer/session/origin.js";
import type { Typed } from "../tracer/session/scope.js";
import type { Granularity } from "../tracer/session/session.js";
import type { Metric, Span } from "../traces/profile.js";
import type { Content, View } from "./content.js";
import type { ValueRows } from "./debug/value-rows.js";

export type Focus = "subject" | "product" | "stack" | "source";

export interface TreeState {
  cursor: number;
  /** Paths that are folded the other way from how they start. */
  toggled: ReadonlySet<string>;
}

export interface Prompt {
  label: string;
  text: string;
  /** How far back in its history the text comes from. */
  recalled: number;
  submit(text: string): unknown;
}

/** A list over the view, whose entries lead somewhere. */
export interface Menu {
  title: string;
  cursor: number;
  items: { text: string; open?(): unknown; remove?(): unknown }[];
}

/** A value that has the whole screen, with those that it was opened from. */
export interface Viewer {
  levels: { title: string; rows: ValueRows; cursor: number }[];
  search: string;
}

/** What `p` or `o` has given. */
export interface Result {
  label: string;
  typed: Typed;
  step: number;
}

export type LinePlace = Pick<Spot, "path" | "line">;

export interface FlameState {
  metric: Metric;
  inTimeOrder: boolean;
  foldsRecursion: boolean;
  /** The frames zoomed into, outermost first. */
  zooms: Span[];
  cursor: Span | undefined;
  search: string;
  showsTable: boolean;
  showsCharts: boolean;
  showsLines: boolean;
  /** Undefined for the costliest. */
  line: LinePlace | undefined;
  row: number;
  sortColumn: number;
}

export interface UiState {
  view: View;
  content: Content;
  /** Long work that is going on. */
  busy: string | undefined;
  message: { text: string; isError?: boolean } | undefined;
  prompt: Prompt | undefined;
  history: Record<string, string[]>;
  menu: Menu | undefined;
  output: string[];

  position: State | undefined;
  granularity: Granularity;
  /** The selected row of the stack, from the innermost. */
  frame: number;
  focus: Focus;
  /** Lines that the source cursor has moved from the running expression. */
  sourceOffset: number;
  subjectTree: TreeState;
  productTree: TreeState;
  /** Undefined while it is being worked out. */
  product: { value: Noun | undefined } | undefined;
  atoms: AtomStyle;
  raw: boolean;
  depths: number[];
  breakpoints: Breakpoint[];
  search: Breakpoint | undefined;
  watches: string[];
  bookmarks: { step: number; name: string }[];
  /** The origin just shown. The same key goes on to its inputs. */
  origin: Origin | undefined;
  /** The origins that led to it, the first first. */
  trail: Origin[];
  results: Result[];
  /** The variables that the last move changed or brought. */
  changed: ReadonlySet<string>;
  viewer: Viewer | undefined;
  /** Whether the pane in focus has the whole screen. */
  isZoomed: boolean;
  /** Why the source as it now is does not build. The last run that did stays open. */
  buildError: { message: string; source?: Source; spot?: Spot } | undefined;

  flame: FlameState;
  jetRow: number;
  eventRow: number;
  logCall: number;
  diff: { difference: number; cursor: number | undefined; toggled: ReadonlySet<number> };
}

const tree: TreeState = { cursor: 0, toggled: new Set() };

export const initialState = (view: View): UiState => ({
  view,
  content: {},
  busy: "starting",
  message: undefined,
  prompt: undefined,
  history: {},
  menu: undefined,
  output: [],
  position: undefined,
  granularity: "nock",
  frame: 0,
  focus: "subject",
  sourceOffset: 0,
  subjectTree: tree,
  productTree: tree,
  product: undefined,
  atoms: "auto",
  raw: false,
  depths: [],
  breakpoints: [],
  search: undefined,
  watches: [],
  bookmarks: [],
  origin: undefined,
  trail: [],
  results: [],
  changed: new Set(),
  viewer: undefined,
  isZoomed: false,
  buildError: undefined,
  flame: {
    metric: "ms",
    inTimeOrder: false,
    foldsRecursion: false,
    zooms: [],
    cursor: undefined,
    search: "",
    showsTable: false,
    showsCharts: true,
    showsLines: false,
    line: undefined,
    row: 0,
    sortColumn: 0,
  },
  jetRow: 0,
  eventRow: 0,
  logCall: 0,
  diff: { difference: 0, cursor: undefined, toggled: new Set() },
});

export type Action =
  | { type: "set"; changes: Partial<UiState> }
  | { type: "moved"; position: State; frame: number }
  | { type: "typed"; key: string }
  | { type: "submitted" };

function typed(prompt: Prompt, key: string, history: string[]): Prompt {
  if (key === "up" || key === "down") {
    const recalled = Math.max(0, Math.min(history.length, prompt.recalled + (key === "up" ? 1 : -1)));
    return { ...prompt, recalled, text: history[history.length - recalled] ?? "" };
  }
  if (key === "backspace") return { ...prompt, text: [...prompt.text].slice(0, -1).join("") };
  if (key === "ctrl-u") return { ...prompt, text: "" };
  return [...key].length === 1 ? { ...prompt, text: prompt.text + key } : prompt;
}

export function reduce(state: UiState, action: Action): UiState {
  const { prompt, history } = state;
  switch (action.type) {
    case "set":
      return { ...state, ...action.changes };
    case "moved":
      return {
        ...state,
        position: action.position,
        frame: action.frame,
        sourceOffset: 0,
        product: undefined,
        origin: undefined,
        trail: [],
      };
    case "typed":
      return prompt ? { ...state, prompt: typed(prompt, action.key, history[prompt.label] ?? []) } : state;
    case "submitted":
      return prompt
        ? {
            ...state,
            prompt: undefined,
            history: { ...history, [prompt.label]: [...(history[prompt.label] ?? []), prompt.text] },
          }
        : state;
  }
}

export function toggle<Item>(set: ReadonlySet<Item>, item: Item): Set<Item> {
  const changed = new Set(set);
  if (!changed.delete(item)) changed.add(item);
  return changed;
}

/** How far a key moves a cursor in a list, if it does. */
export const CURSOR_KEYS: Record<string, number | undefined> = {
  j: 1,
  down: 1,
  k: -1,
  up: -1,
  pagedown: 10,
  pageup: -10,
};
