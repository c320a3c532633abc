import { refuse } from "../errors.js";
import { inert } from "../format.js";
import type { Edition } from "../machine/edition.js";
import { EXACT_RULES, LATEST_RULES } from "../machine/edition.js";
import type { Family, Jet } from "./jet.js";
import { listed, NEWEST_HOON, OLDEST_HOON } from "./jet.js";
import { families } from "./load-families.js";

export interface CatalogOptions {
  noJets?: boolean;
  /** Names such as `dec`, `by/put` or `put:by`, or whole labels. */
  noJet?: readonly string[];
  /** Jets of your own, by whole label. They come before the built-in ones. */
  jets?: Family;
  /** For the replay of a trace. */
  edition?: Edition;
}

const LAYERS = /^((one|two|tri|qua|pen)\/)+/;
const withoutRoot = (label: string): string => label.slice(label.indexOf("/") + 1);

/** `k140/one/two/by/put` is `by/put`. */
export const shortLabel = (label: string): string => withoutRoot(label).replace(LAYERS, "");

const variantsOf = (family: Family, path: string): readonly Jet[] =>
  Object.hasOwn(family, path) ? listed(family[path]!) : [];
let shortPaths: Map<string, string> | undefined;
let revisions: Record<string, number> | undefined;

function pathOf(short: string): string | undefined {
  shortPaths ??= new Map(Object.keys(families().BUILT_IN).map((path) => [path.replace(LAYERS, ""), path]));
  return shortPaths.get(short);
}

export const LATEST_EDITION: Edition = {
  rules: LATEST_RULES,
  newestHoon: NEWEST_HOON,
  get jets() {
    revisions ??= Object.fromEntries(
      Object.keys(families().BUILT_IN).map((path) => [path, variantsOf(families().BUILT_IN, path)[0]!.revision ?? 1]),
    );
    return revisions;
  },
};

const installed: Family = {};
export const FIRST_OWN_REVISION = 2 ** 20;

/** Gives every later run of this process more jets, by whole label. A trace then needs the same `revision` of them. */
export function installJets(family: Family, revision: number): void {
  for (const [label, variants] of Object.entries(family)) {
    installed[label] = listed(variants).map((jet) => ({ ...jet, revision }));
    (LATEST_EDITION.jets as Record<string, number>)[label] = revision;
  }
}

/** Tells apart what was built with installed jets from what was not. */
export const installedKey = (): string =>
  Object.keys(installed)
    .map((label) => `${label} ${LATEST_EDITION.jets[label]}`)
    .join();

const atRevision = (path: string, wanted: number | undefined): Jet[] =>
  variantsOf(families().BUILT_IN, path)
    .concat(variantsOf(families().RETIRED, path), variantsOf(installed, path))
    .filter(({ revision = 1 }) => revision === wanted);

/** Refuses an edition that a later nockscope made. */
export function requireEdition({ rules, newestHoon, jets }: Edition): void {
  const unknown = Object.entries(jets).find(([path, wanted]) => atRevision(path, wanted).length === 0);
  if (unknown && unknown[1] >= FIRST_OWN_REVISION)
    refuse(`it was recorded with a jet of your own for ${inert(unknown[0])}; give the same file again, with --jets`);
  const lacking = unknown
    ? `revision ${unknown[1]} of the jet ${shortLabel(`/${unknown[0]}`)}`
    : rules > LATEST_RULES
      ? `revision ${rules} of the machine's rules`
      : rules >= EXACT_RULES && newestHoon < NEWEST_HOON && `the jets of Hoon ${newestHoon}`;
  if (lacking) refuse(`it was recorded with ${inert(lacking)}, which this nockscope lacks; upgrade nockscope`);
}

/** The version of Hoon that a label's root names. */
export function hoonVersionOf(label: string): number | undefined {
  const digits = /^k(\d{1,3})(\/|$)/.exec(label)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function namesLabel(name: string, label: string): boolean {
  const path = name.replace(/^\+/, "").split(":").reverse().join("/");
  return label === path || label.endsWith(`/${path}`);
}

export const isBuiltInName = (name: string): boolean =>
  Object.keys(families().BUILT_IN).some((path) => namesLabel(name, path)) ||
  pathOf(shortLabel(name)) !== undefined ||
  Object.keys(installed).some((label) => namesLabel(name, label));

export class Catalog {
  readonly edition: Edition;

  constructor(private readonly options: CatalogOptions) {
    this.edition = options.edition ?? LATEST_EDITION;
  }

  /** With `assumed`, the label's root is a newer Hoon than we know, to be taken for the newest. */
  find(label: string, assumed = false): Jet | undefined {
    const [own] = variantsOf(this.options.jets ?? {}, label);
    const { newestHoon, jets } = this.edition;
    if (own || (jets[label] ?? 0) >= FIRST_OWN_REVISION) return own ?? atRevision(label, jets[label])[0];
    const version = assumed ? newestHoon : hoonVersionOf(label);
    if (version === undefined) {
      // The a50 library and a prebuilt subject have no layers to go by, and no version.
      const path = /^(a50|\?)\//.test(label) ? pathOf(shortLabel(label)) : undefined;
      return path === undefined ? undefined : atRevision(path, jets[path]).find(({ hoon }) => hoon === undefined);
    }
    const path = withoutRoot(label);
    if (version > OLDEST_HOON || version < newestHoon) return undefined;
    return atRevision(path, jets[path]).find(({ hoon }) => !hoon || (version <= hoon[0] && version >= hoon[1]));
  }

  isOff(label: string): boolean {
    return this.options.noJets === true || (this.options.noJet ?? []).some((name) => namesLabel(name, label));
  }
}
