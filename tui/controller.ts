import { InputError, LimitError } from "../core/errors.js";
import { rounded } from "../core/format.js";
import { profileProgram } from "../tracer/profile/run.js";
import { type Content, VIEWS, type View } from "./content.js";
import { debugKey } from "./debug/keys.js";
import { logKey } from "./debug/log-keys.js";
import { listLog } from "./debug/marks.js";
import { editSource, rerun } from "./debug/rerun.js";
import { adopt, runTo } from "./debug/travel.js";
import { compareSides } from "./debug/values.js";
import { viewerKey } from "./debug/viewer.js";
import { sourceDiffKey } from "./diff/source.js";
import { diffKey } from "./diff/view.js";
import { ensureEvents, eventsKey } from "./events.js";
import { flameKey } from "./flame/keys.js";
import { hasSource } from "./flame/lines.js";
import { HELP, VIEWER_HELP } from "./help.js";
import { jetsKey } from "./jets.js";
import { CURSOR_KEYS, type FlameState, initialState, type Menu } from "./state.js";
import type { Store } from "./store.js";
import { clamp } from "./text.js";

const DEEPEST_UNFOLDED = 20;
/** It waits its turn among the keys. */
const SAVED = "a file was saved";

/** Deep recursion would push everything else off the screen, so such a profile opens folded. */
const openingFlame = ({ profile, baseline }: Content): FlameState => ({
  ...initialState("flame").flame,
  metric: baseline ? "steps" : "ms",
  foldsRecursion: profile?.nodes.some(({ depth }) => depth > DEEPEST_UNFOLDED) ?? false,
});

/** The Flame and Jets views run the trace again under the profiler, the first time that either is opened. */
async function ensureProfile(store: Store): Promise<void> {
  const { session, profile } = store.state.content;
  if (profile || !session) return;
  const { program, settings, end } = session.replay;
  const run = await store.work(({ signal, progress }) =>
    profileProgram(program, settings, {
      maxSteps: end,
      ignoresDeadlines: true,
      interrupted: () => signal.aborted,
      onSlice: ({ steps }) => progress(`profiling: ${rounded(steps)} of ${rounded(end)} steps`),
    }),
  );
  const { bout } = store.options;
  const content = {
    ...store.state.content,
    profile: bout === undefined ? run.profile : run.profile.insideSpan(bout),
    jets: run.jets,
    lines: { costs: run.lines, names: session.names },
  };
  const showsLines = store.options.lines === true && hasSource(content.lines);
  store.set({ content, flame: { ...openingFlame(content), showsLines }, jetRow: 0 });
  if (run.summary.steps < end) store.tell(`stopped: this profile covers the first ${rounded(run.summary.steps)} steps`);
}

function showView(store: Store, view: View): Promise<void> | undefined {
  if (view === "events" && !store.options.host) return undefined;
  store.set({ view });
  if (view === "events") return ensureEvents(store);
  return view === "flame" || view === "jets" ? ensureProfile(store) : view === "diff" ? compareSides(store) : undefined;
}

function menuKey(store: Store, menu: Menu, key: string): unknown {
  const item = menu.items[menu.cursor];
  if (key === "enter" && item?.open) return item.open();
  if (key === "x" && item?.remove) {
    item.remove();
    return store.set({
      menu: { ...menu, items: menu.items.filter((each) => each !== item), cursor: Math.max(0, menu.cursor - 1) },
    });
  }
  const by = CURSOR_KEYS[key];
  return store.set({ menu: by ? { ...menu, cursor: clamp(menu.cursor + by, menu.items.length) } : undefined });
}

function handle(store: Store, key: string): unknown {
  const { prompt, menu, view, content, position, viewer } = store.state;
  if (key === SAVED) return rerun(store);
  if (prompt) {
    if (key === "escape") return store.set({ prompt: undefined });
    store.dispatch(key === "enter" ? { type: "submitted" } : { type: "typed", key });
    return key === "enter" && prompt.text.trim() !== "" ? prompt.submit(prompt.text) : undefined;
  }
  store.set({ message: undefined });
  if (menu) return menuKey(store, menu, key);
  if (viewer && content.session && key !== "?") return viewerKey(store, content.session, viewer, key);
  if (key === "ctrl-e") return editSource(store);
  if (key === "q") return store.quit();
  if (key === "?")
    return store.list(
      "Keys",
      (viewer ? VIEWER_HELP : HELP[view]).map((text) => ({ text })),
    );
  if (/^[1-6]$/.test(key)) return showView(store, VIEWS[Number(key) - 1]!);
  if (view === "flame") return content.profile && flameKey(store, content.profile, key);
  if (view === "events") return content.events && eventsKey(store, content.events, key);
  if (view === "jets") return content.jets && jetsKey(store, content.jets, key);
  if (view === "diff" && content.sourceDiff) return sourceDiffKey(store, content.sourceDiff, key);
  if (view === "diff") return content.comparison && diffKey(store, content.comparison, key);
  return content.session && position ? debugKey(store, content.session, key) : content.log && logKey(store, key);
}

async function open(store: Store): Promise<void> {
  const { load, breakpoints = [], view } = store.options;
  const content = await store.work(load);
  const { session, log } = content;
  store.set({ content, flame: openingFlame(content) });
  if (log?.warnings[0]) store.tell(log.warnings[0], true);
  if (session) {
    const all = breakpoints.map((text) => session.breakpoint(text));
    store.set({ breakpoints: all.filter(({ log }) => log === undefined) });
    await store.announce("opening the run", () => adopt(store, session));
    if (store.state.breakpoints.length > 0) await runTo(store, 1, store.state.breakpoints, false, -1);
    for (const logPoint of all.filter(({ log }) => log !== undefined)) await listLog(store, session, logPoint);
  }
  await showView(store, log ? "log" : content.profile ? "flame" : view);
}

/** Takes keys one at a time. Those pressed during long work wait for it; Esc stops it and drops them. */
export class Controller {
  private queue: string[] = [];
  /** Settles when every key so far has been dealt with. */
  idle: Promise<void>;

  constructor(private readonly store: Store) {
    this.idle = open(store).catch(store.quit);
    store.options.watch?.(() => {
      if (!this.queue.includes(SAVED)) this.press(SAVED);
    });
  }

  press(key: string): void {
    const { store } = this;
    if (key === "escape" && store.stopWork()) this.queue = [];
    else if (key === "ctrl-c" || (key === "q" && store.state.busy !== undefined)) store.quit();
    else {
      this.queue.push(key);
      this.idle = this.idle.then(() => this.next());
    }
  }

  private async next(): Promise<void> {
    const key = this.queue.shift();
    try {
      if (key !== undefined) await handle(this.store, key);
    } catch (error) {
      if (error instanceof InputError || error instanceof LimitError)
        this.store.tell(error.message.split("\n")[0]!, true);
      else this.store.quit(error);
    }
  }
}
