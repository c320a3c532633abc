/**
 * All that decides which steps a run takes, besides its program and its flags. A trace records its edition, and
 * replays under it. So whatever changes a step count needs a new revision, and the old one stays.
 */
export interface Edition {
  /** The revision of the machine's own rules. */
  rules: number;
  /** Jets fire under the roots from `k140` down to this version. */
  newestHoon: number;
  /** The revision of each jet, by its label less the root. */
  jets: Readonly<Record<string, number>>;
}

/**
 * From this revision of the rules on: no scry is cached by `%memo`, an edit at axis 0 crashes at once under
 * virtualisation, and a label's jet goes to the first battery that takes it.
 */
export const EXACT_RULES = 2;
export const LATEST_RULES = EXACT_RULES;
