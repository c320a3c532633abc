import type { View } from "./content.js";

const EVERYWHERE = ["1 to 6  views      Esc  stop long work, close a list      q  quit"];

const DEBUG = [
  "s n o    step into, over, out          S N O    the same, backwards",
  "c C      continue to a breakpoint      < > x    start, end, the crash",
  "g G      go to a call, to a step       i        Nock steps or source steps",
  "u d      up and down the stack         e        by line or by expression",
  "Tab      next pane                     hjkl     move and fold in a pane",
  "f        atoms as decimal, hex, text   r        raw nouns or typed values",
  "w W      origin of the selected value; again for its first or second input",
  "p a      evaluate here, add a watch    =        what if this value were…",
  "b        breakpoint (in the source pane, at the cursor)",
  "/ . ,    search, next, previous        t        list the calls of an arm",
  "m B      bookmark, list all marks      E        save this call as a program",
  "T P      Hoon's stack trace, what the program printed",
  "",
  "Break or search at: +arm  file:line  op:N  hint:tag  call:N  depth:N  crash",
  "  subject:MUG  product:MUG  mug:MUG  slog:text  miss[:jet]",
  "  then, if you like: hit N   if NOCK-OR-HOON",
];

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
  flame: "z zoom  / find  t table  m unit",
  jets: "h go to hit  m go to miss",
  events: "n failure  Enter debug",
  diff: "n next  N previous  Enter debug",
};
