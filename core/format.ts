/** Groups the digits of a decimal in threes. `toLocaleString` would load ICU, which slows start-up. */
export function grouped(value: number | bigint, separator = ","): string {
  const digits = String(value);
  const groups = [digits.slice(0, digits.length % 3 || 3)];
  for (let at = groups[0]!.length; at < digits.length; at += 3) groups.push(digits.slice(at, at + 3));
  return groups.join(separator);
}

export const plural = (count: number, word: string, words = `${word}s`): string =>
  `${grouped(count)} ${count === 1 ? word : words}`;

/** A count at a glance: `1.2 M`. */
export function rounded(count: number): string {
  if (count >= 1e9) return `${(count / 1e9).toFixed(2)} G`;
  return count >= 1e6 ? `${(count / 1e6).toFixed(1)} M` : grouped(Math.round(count));
}

export function duration(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(2)} s`;
  return ms >= 1 ? `${ms.toFixed(1)} ms` : `${Math.round(ms * 1000)} µs`;
}

export function percent(part: number, whole: number): string {
  const share = whole > 0 ? (100 * part) / whole : 0;
  return `${share > 0 && share < 10 ? share.toFixed(1) : Math.round(share)}%`;
}

export const mugText = (mug: number): string => `0x${mug.toString(16).padStart(8, "0")}`;

const CONTROLS = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Spells out control characters, so that text from a noun or a file cannot drive a terminal. */
export const inert = (text: string): string =>
  text.replace(CONTROLS, (control) => `\\${control.charCodeAt(0).toString(16).padStart(2, "0")}`);

/** As `inert`, keeping line breaks. */
export const inertLines = (text: string): string => text.split("\n").map(inert).join("\n");

/** Reads `1000`, `1,000`, `1.000`, `1_000`, `1e3` or a call's `#1000`. `1.5` is no whole number, and not fifteen. */
export function wholeNumber(text: string): number | undefined {
  const bare = text.trim().replace(/^#/, "");
  const value = Number(/^\d+([.,_]\d{3})+$/.test(bare) ? bare.replace(/\D/g, "") : bare || Number.NaN);
  return Number.isSafeInteger(value) && value >= 0 ? value : undefined;
}
