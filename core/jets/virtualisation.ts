import { Detour } from "../machine/detour.js";
import { withoutHints } from "../machine/formula.js";
import { Wait } from "../machine/frame.js";
import { slot } from "../noun/axis.js";
import type { Noun } from "../noun/noun.js";
import type { Jet } from "./jet.js";
import { asCell, at, calling, handBack, inHoon, jets, QUA, revision, sinceHoon } from "./jet.js";
import { OPAQUE } from "./shapes.js";

/** The state of a virtual run is its scry gate. It resumes with a `tone`. */
export const virtually = (subject: Noun, formula: Noun, scryGate: Noun): Detour | undefined =>
  slot(6, scryGate) === undefined ? undefined : new Detour(Wait.Virtual, subject, formula, scryGate);

const withOptionalGate = (subject: Noun, formula: Noun, scryGate: Noun): Detour | undefined =>
  scryGate === 0 ? new Detour(Wait.Virtual, subject, formula, 0) : virtually(subject, formula, scryGate);

export const mink = (start: typeof virtually): Jet =>
  calling([at(24, OPAQUE), at(25, OPAQUE), at(13, OPAQUE)], start, (_gate, tone) => tone);

/**
 * `+mule` and `+mole` bind their answer, from `+mute` or `+mure`, and then run the trap again only to give it a type.
 * The jet runs the formula of that binding, and stops there.
 */
const firstBinding = calling(
  [at(1, OPAQUE)],
  (gate) => {
    const body = withoutHints(asCell(gate).head);
    return slot(2, body) === 8 ? new Detour(Wait.Jet, gate, slot(6, body) ?? handBack(), 0) : undefined;
  },
  (_state, answer) => answer,
);

export const virtualisation = jets(QUA, {
  mink: revision(2, inHoon(140, 137, mink(virtually)), sinceHoon(136, mink(withOptionalGate))),
  mole: revision(2, inHoon(140, 137, firstBinding)),
  mule: revision(2, inHoon(140, 137, firstBinding)),
  "vi/mole": sinceHoon(136, firstBinding),
  "vi/mule": sinceHoon(136, firstBinding),
});
