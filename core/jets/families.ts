import { arithmetic } from "./arithmetic.js";
import { atomText } from "./atom-text.js";
import { bits } from "./bits.js";
import { compilerCaches } from "./compiler-caches.js";
import { compilerHelpers } from "./compiler-helpers.js";
import { floatRounding } from "./float-rounding.js";
import { floats } from "./floats.js";
import { hashes } from "./hashes.js";
import type { Family } from "./jet.js";
import { listWalkers } from "./list-walkers.js";
import { lists } from "./lists.js";
import { libraryJets } from "./nockchain/index.js";
import { nounJets } from "./nouns.js";
import { parsers } from "./parsers.js";
import { shipNames } from "./ship-names.js";
import { treeWalkers } from "./tree-walkers.js";
import { trees } from "./trees.js";
import { virtualisation } from "./virtualisation.js";
import { zuseJets } from "./zuse/index.js";

export const BUILT_IN: Family = {
  ...arithmetic,
  ...bits,
  ...lists,
  ...listWalkers,
  ...nounJets,
  ...trees,
  ...parsers,
  ...atomText,
  ...hashes,
  ...virtualisation,
  ...compilerCaches,
  ...compilerHelpers,
  ...treeWalkers,
  ...floats,
  ...floatRounding,
  ...shipNames,
  ...zuseJets,
  ...libraryJets,
};

export { RETIRED } from "./retired.js";
export { libraryJets, zuseJets };
