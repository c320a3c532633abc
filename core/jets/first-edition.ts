import type { Edition } from "../machine/edition.js";
import { ONE, PEN, QUA, TRI, TWO } from "./jet.js";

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
