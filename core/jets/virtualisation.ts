import { Detour } from "../machine/detour.js";
import { KICK, Wait } from "../machine/frame.js";
import { slot } from "../noun/axis.js";
import { type Cell, type Noun, tuple } from "../noun/noun.js";
import { at, calling, jets, QUA } from "./jet.js";
import { OPAQUE } from "./shapes.js";

/** A scry gate that asks whatever is outside it. */
const PASS_ON = tuple(tuple(tuple(1, 0), tuple(1, 0), 12, tuple(0, 12), 0, 13), 0, 0);

/** The state of a virtual run is its scry gate. It resumes with a `tone`. */
const virtually = (subject: Noun, formula: Noun, scryGate: Noun): Detour | undefined =>
  slot(6, scryGate) === undefined ? undefined : new Detour(Wait.Virtual, subject, formula, scryGate);

const kickVirtually = (trap: Noun) => virtually(trap, KICK, PASS_ON);
const succeeded = (tone: Noun): boolean => (tone as Cell).head === 0;

export const virtualisation = jets(QUA, {
  mink: calling([at(24, OPAQUE), at(25, OPAQUE), at(13, OPAQUE)], virtually, (_gate, tone) => tone),
  mole: calling([OPAQUE], kickVirtually, (_gate, tone) => (succeeded(tone) ? tone : 0)),
  // Only the kernel's own +mook can render a trace exactly, so a failure is run again by the Nock.
  mule: calling([OPAQUE], kickVirtually, (_gate, tone) => (succeeded(tone) ? tone : undefined)),
});
