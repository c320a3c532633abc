import type { Edition } from "../machine/edition.js";
import { KICK } from "../machine/frame.js";
import type { Noun } from "../noun/noun.js";
import { type Cell, tuple } from "../noun/noun.js";
import { subtract } from "./arithmetic.js";
import { numberText } from "./atom-text.js";
import { nest } from "./compiler-caches.js";
import { unpaddedSaltedHash } from "./hashes.js";
import type { Family } from "./jet.js";
import { calling, crash, direct, jets, ONE, PEN, QUA, TRI, TWO } from "./jet.js";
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

const FIRST_JETS = {
  [ONE]: `add dec sub mul div mod dvr lth lte gth gte max min cap mas peg`,
  [TWO]: `pow sqt bex xeb met lsh rsh end cut cat can rap rep rip swp rev fil sew con dis mix flop lent weld welp zing
    scag slag snag snip rear reap snap into oust find fand need turn murn skim skip roll reel levy lien sort mug
    muk aor dor gor mor jam cue in/has in/del in/gas in/uni in/tap in/wyt in/put by/has by/del by/gas by/uni
    by/tap by/wyt by/put by/get`,
  [QUA]: `just/fun mask/fun shim/fun easy/fun cold/fun stag/fun cook/fun here/fun plug pfix sfix comp/fun bend/fun
    pose stew/fun stir/fun trip scot scow slaw mink mole mule`,
  [TRI]: `shax shas shay shal sha/sha1`,
  [PEN]: `ut/crop ut/fish ut/fuse ut/mint ut/mull ut/redo ut/rest ut/nest/nest-in/nest-dext look fork`,
};

/** A trace of format version 1 does not say what it ran under. It was this. */
export const FIRST_EDITION: Edition = {
  rules: 1,
  newestHoon: 130,
  jets: Object.fromEntries(
    Object.entries(FIRST_JETS).flatMap(([layer, names]) => names.split(/\s+/).map((name) => [`${layer}/${name}`, 1])),
  ),
};
