import { arithmetic } from "./arithmetic.js";
import { atomText } from "./atom-text.js";
import { bits } from "./bits.js";
import { compilerCaches } from "./compiler-caches.js";
import { compilerHelpers } from "./compiler-helpers.js";
import { hashes } from "./hashes.js";
import type { Family, Jet } from "./jet.js";
import { listWalkers } from "./list-walkers.js";
import { lists } from "./lists.js";
import { nounJets } from "./nouns.js";
import { parsers } from "./parsers.js";
import { trees } from "./trees.js";
import { virtualisation } from "./virtualisation.js";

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
};

export interface CatalogOptions {
  noJets?: boolean;
  /** Names such as `dec`, `by/put` or `put:by`, or whole labels. */
  noJet?: readonly string[];
  /** Jets of your own, by whole label. They come before the built-in ones. */
  jets?: Family;
}

const LAYERS = /^((one|two|tri|qua|pen)\/)+/;
const withoutRoot = (label: string): string => label.slice(label.indexOf("/") + 1);

/** `k140/one/two/by/put` is `by/put`. */
export const shortLabel = (label: string): string => withoutRoot(label).replace(LAYERS, "");

const byShortLabel = new Map(Object.entries(BUILT_IN).map(([path, jet]) => [path.replace(LAYERS, ""), jet]));

export function namesLabel(name: string, label: string): boolean {
  const path = name.replace(/^\+/, "").split(":").reverse().join("/");
  return label === path || label.endsWith(`/${path}`);
}

export const isBuiltInName = (name: string): boolean =>
  Object.keys(BUILT_IN).some((path) => namesLabel(name, path)) || byShortLabel.has(shortLabel(name));

export class Catalog {
  constructor(private readonly options: CatalogOptions) {}

  find(label: string): Jet | undefined {
    const own = this.options.jets;
    if (own && Object.hasOwn(own, label)) return own[label];
    // Hoon counts its versions down. The a50 library and a prebuilt subject have no layers to go by.
    if (/^k1(3\d|40)\/one\//.test(label)) return BUILT_IN[withoutRoot(label)];
    return /^(a50|\?)\//.test(label) ? byShortLabel.get(shortLabel(label)) : undefined;
  }

  isOff(label: string): boolean {
    return this.options.noJets === true || (this.options.noJet ?? []).some((name) => namesLabel(name, label));
  }
}
