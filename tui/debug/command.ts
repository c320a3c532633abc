import { refuse } from "../../core/errors.js";
import { wholeNumber } from "../../core/format.js";
import type { Session } from "../../tracer/session/session.js";
import type { Store } from "../store.js";

export type KeyCommand = (store: Store, session: Session) => unknown;

/** Asks for the number of a call or a step. */
export const askNumber = (store: Store, label: string, submit: (value: number) => unknown): void =>
  store.ask(label, (text) => submit(wholeNumber(text) ?? refuse(`${text} is not a number`)));
