import type { Atom, Noun } from "../noun/noun.js";
import { Cell } from "../noun/noun.js";
import type { Wait } from "./frame.js";

/** A jet asks for Nock to be run as a child call, and is resumed with its state and the product. */
export class Detour {
  /** The index of the registration whose jet is asking. */
  owner = 0;

  constructor(
    readonly wait: Wait,
    readonly subject: Noun,
    readonly formula: Noun,
    readonly state: Noun,
  ) {}
}

/** Calls gates from the native stack. Undefined means that the call has left it, and is not finished. */
export interface GateCaller {
  slam(gate: Cell, used: number): Noun | undefined;
}

/** Goes on from the state of a detour that has not been taken, and takes it and those after it with no state between. */
export type Repeat = (state: Noun, caller: GateCaller, used: number) => Answer;

/** Undefined hands the call back to the Nock. */
export type Answer = Noun | Detour | undefined;

/** Not an Error: it is thrown often enough that taking a stack trace would show. */
export class JetCrash {
  constructor(
    readonly message: string,
    /** How many frames the gate's own Nock would leave in a trace, where that is known. */
    readonly frames?: Atom,
  ) {}
}

/** A jet's place in its work, as a noun that a frame can hold. */
export const holdJetState = ({ owner, state }: Detour): Noun => new Cell(owner, state);
