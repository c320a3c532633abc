import type { MissReason, Probe } from "../machine/hooks.js";
import type { Noun } from "../noun/noun.js";
import type { Registration } from "./registration.js";

/** A probe that hears of jets too. */
export interface JetProbe extends Probe {
  now(): number;
  /** `startedAt` is from `now`, or 0 for a hit too small to time. */
  hit(registration: Registration, steps: number, startedAt: number): void;
  /** A hit of a jet that goes on to call gates, as part of `call`. */
  enterJet(registration: Registration, call: number, steps: number): void;
  miss(registration: Registration, reason: MissReason, steps: number): void;
}

export type JetInspector = (registration: Registration, core: Noun) => void;
