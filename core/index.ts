// The part of the library that needs nothing from Node.
export { InputError, LimitError } from "./errors.js";
export { crash, direct, handBack, type Jet } from "./jets/jet.js";
export { ATOM, NOUN } from "./jets/shapes.js";
export type { Crash, Hooks, JetEvent } from "./machine/hooks.js";
export type { State } from "./machine/state.js";
export { atom } from "./noun/atom.js";
export { slot } from "./noun/axis.js";
export { cue } from "./noun/cue.js";
export { equal } from "./noun/equal.js";
export { jam } from "./noun/jam.js";
export { mug } from "./noun/mug.js";
export { type Atom, Cell, isCell, type Noun } from "./noun/noun.js";
export { parseNoun } from "./noun/parse.js";
export { printNoun } from "./noun/print.js";
export type { Program, Settings } from "./program.js";
export { Machine, Runtime, type RuntimeOptions } from "./runtime.js";
