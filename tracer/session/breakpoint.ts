import type { Spot } from "../../core/hints/spot.js";
import type { State } from "../../core/machine/state.js";
import type { Noun } from "../../core/noun/noun.js";
import type { Task } from "../replay/task.js";
import type { Direction, Watcher } from "./scan.js";

export interface Breakpoint {
  /** As it was written, but for a line, which is named in full and is the one where it stops. */
  text: string;
  where?: string;
  /** Where the user was when they set it. */
  from?: Spot;
  /** What follows the place in `text`. */
  options?: string;
  /** Says why it is not just where it was asked for. */
  remark?: string;
  /** Of the places where it stops. */
  subjectTypes?: Noun[];
  /** It stops nowhere, and lists this at each hit. */
  log?: string;
  /** For one whose hits depend on what came before them. */
  search?(from: number, direction: Direction): Task<number | undefined>;
  watcher: Watcher;
  /** A closer look at a step that the watcher found. */
  confirms?(state: State): boolean;
  /** A call's number leads straight to its step, with no search. */
  call?: number;
  line?: { path: string; line: number };
  /** Stops only at the nth hit, counted from the start of the run. */
  hit?: number;
  condition?: string;
}

export type Target = Omit<Breakpoint, "text">;
