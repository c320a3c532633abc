import { argon2 } from "../zuse/argon2.js";
import { cheetah } from "./cheetah.js";
import { elements } from "./elements.js";
import { EXTENSION, nockchainJets } from "./field.js";
import { polynomials } from "./polynomials.js";
import { tip5 } from "./tip5.js";

const ZOSE = `${EXTENSION}/misc-lib/proof-lib/utils/fri/table-lib/stark-core/fock-core/pow/stark-engine/zose`;

/** Those of Nockchain's own library, which is no part of a kernel. */
export const libraryJets = {
  ...elements,
  ...polynomials,
  ...tip5,
  ...cheetah,
  ...nockchainJets(ZOSE, { "argon/argon2": argon2 }),
};
