import type { View } from "./content.js";

const EVERYWHERE = ["1 to 6  views      Esc  stop long work, close a list      q  quit"];

const DEBUG = [
  "s n o    step into, over, out          S N O    the same, backwards",
  "c C      continue to a breakpoint      < > x    start, end, the crash",
  "g G L    go to a call, a step, a turn  i        source or Nock panes",
  "u d      up and down the stack         e        by line or by expression",
  "Tab z    next pane, zoom it            hjkl     move and fold in a pane",
  "v : y    a value: open, type, copy     f r      atom style, raw nouns",
  "w W U    origin, its 2nd input, trail  Ctrl-E   edit; a save runs it again",
  "p R a    evaluate, results, watch      =        what if this value were…",
  "b B m    breakpoint, all marks, mark   / . ,    search, next, previous",
  "t E      list calls, save this call    T P      stack trace, program's output",
  "",
  "Break or search at: +arm  gate  27  file:27  change:wing  crash  op:N",
  "  hint:tag  call:N  depth:N  subject:MUG  product:MUG  slog:text  miss[:jet]",
  "  then, if you like: hit N   if NOCK-OR-HOON   log NOCK-OR-HOON",
];

export const VIEWER_HELP = [
  "j k      move            < > g    first row, last row, a row by number",
  "Enter h  open a part, go back",
  "/ . ,    find, next, previous",
  ":        the type        y Y      copy the row, the whole",
  "Esc      close",
];
export const VIEWER_HINTS = "Enter open  / find  y copy  Esc close";
export const HOON_HINTS = "s n o step  ^E edit  v view  b break  p print  w origin  i Nock";

export const HELP: Record<View, string[]> = {
  debug: [...DEBUG, ...EVERYWHERE],
  log: ["j k      one step, forwards and backwards", ...DEBUG.slice(0, 3), "", ...EVERYWHERE],
  flame: [
    "hjkl     move            click    select; a second click or the wheel zooms",
    "z Z      zoom in, out    Enter    open the frame's costliest call",
    "/        search          Esc      reset the zoom and the search",
    "m        time or steps   o        merged or in time order",
    "r        fold recursion  c        charts",
    "t        table, with callers and callees; s sorts it",
    "v        the source, with each line's cost; n N go by cost",
    "",
    ...EVERYWHERE,
  ],
  jets: [
    "j k      move",
    "h m      go to the first hit, the first miss",
    "Enter    the first miss, or else the first hit",
    "",
    ...EVERYWHERE,
  ],
  events: [
    "j k      move            < >      first, last",
    "n N      next and previous failure",
    "s        sort by cost, or by order",
    "Enter    debug this event",
    "",
    ...EVERYWHERE,
  ],
  diff: [
    "j k      move            h l      fold, unfold",
    "n N      next and previous difference",
    "Enter b  debug from here, in side A or in side B",
    "",
    ...EVERYWHERE,
  ],
};

export const HINTS: Record<View, string> = {
  debug: "s step  n next  o out  w origin",
  log: "s step  n next  o out  g go to",
  flame: "v source  t table  z zoom  / find  m unit",
  jets: "h go to hit  m go to miss",
  events: "n failure  Enter debug",
  diff: "n next  N previous  Enter debug",
};
