import * as familiesModule from "./families.js";

/** In the command's bundle, no jet is defined until the first is wanted. `scripts/build.mjs` sees to that. */
export const families = (): typeof familiesModule => familiesModule;
