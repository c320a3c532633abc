import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import type { NoProduct, PeerAnswer } from "./answer.js";

/** One program, as the two runtimes ran it. */
export interface Trial {
  subject: Noun;
  formula: Noun;
  ours: Noun | "crash";
  theirs: PeerAnswer;
}

/** `product` is another product than ours, and `no crash` is a product where the Nock crashes. */
export type FaultKind = "product" | "no crash" | NoProduct;

/** Undefined where the two agree. */
export function faultOf({ ours, theirs: { outcome } }: Trial): FaultKind | undefined {
  if (typeof outcome === "string") return ours === outcome ? undefined : outcome;
  return ours === "crash" ? "no crash" : equal(ours, outcome) ? undefined : "product";
}

/** A runtime that meets one of these on a large program is not wrong. */
export const isLimit = (kind: FaultKind | undefined): boolean =>
  kind === "timeout" || kind === "overflow" || kind === "unsent";

export const FAULT_WORDS: Record<FaultKind, string> = {
  product: "gives another product",
  "no crash": "gives a product where the Nock crashes",
  crash: "crashes where the Nock has a product",
  died: "dies",
  overflow: "runs out of stack or memory",
  timeout: "gives no answer in time",
  unreadable: "prints no noun",
  unsent: "cannot be sent so much text",
};

/** Runs a program both ways. Undefined where we cannot tell what it should give. */
export type Trier = (subject: Noun, formula: Noun) => Promise<Trial | undefined>;
