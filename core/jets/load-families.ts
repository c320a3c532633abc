import * as familiesModule from "./families.js";

/** In a bundle, no jet is defined until the first is wanted. `scripts/bundle.mjs` sees to that. */
export const families = (): typeof familiesModule => familiesModule;
