import { KICK } from "../machine/frame.js";
import type { Noun } from "../noun/noun.js";
import { type Cell, tuple } from "../noun/noun.js";
import { subtract } from "./arithmetic.js";
import { numberText } from "./atom-text.js";
import { nest } from "./compiler-caches.js";
import { unpaddedSaltedHash } from "./hashes.js";
import type { Family } from "./jet.js";
import { calling, crash, direct, jets, ONE, PEN, QUA, TRI } from "./jet.js";
import { bend } from "./parsers.js";
import { ATOM, OPAQUE } from "./shapes.js";
import { mink, virtually } from "./virtualisation.js";

/** A scry gate that asks whatever is outside it. */
const PASS_ON = tuple(tuple(tuple(1, 0), tuple(1, 0), 12, tuple(0, 12), 0, 13), 0, 0);
const kickVirtually = (trap: Noun) => virtually(trap, KICK, PASS_ON);
const succeeded = (tone: Noun): boolean => (tone as Cell).head === 0;

/** Revisions that have been corrected since. Only the replay of a trace that had them runs them. */
export const RETIRED: Family = {
  ...jets(ONE, {
    sub: direct([ATOM, ATOM], (a, b) => (a >= b ? subtract(a, b) : a < 1000 ? undefined : crash("subtract-underflow"))),
  }),
  ...numberText,
  ...jets(PEN, { "ut/nest/nest-in/nest-dext": nest }),
  ...jets(TRI, { shas: unpaddedSaltedHash }),
  ...jets(QUA, {
    "bend/fun": bend(true),
    mink: mink(virtually),
    mole: calling([OPAQUE], kickVirtually, (_gate, tone) => (succeeded(tone) ? tone : 0)),
    mule: calling([OPAQUE], kickVirtually, (_gate, tone) => (succeeded(tone) ? tone : undefined)),
  }),
};
