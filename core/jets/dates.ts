import type { Atom } from "../noun/noun.js";

/** The seconds from the start of Urbit's time to 1970. */
const UNIX_EPOCH = 0x8000000cce9e0d80n;
const [FIRST_SECOND, LAST_SECOND] = [-62_135_596_800n, 253_402_300_799n];
const DATE = /^~(\d{1,4})\.(\d\d?)\.(\d\d?)(?:\.\.(\d\d)\.(\d\d)\.(\d\d)(?:\.((?:\.[0-9a-f]{4}){1,4}))?)?$/;

const twoDigits = (value: number): string => String(value).padStart(2, "0");

/** A `@da` of the years 1 to 9999. */
export function dateText(date: Atom, padsDay: boolean): string | undefined {
  const seconds = (BigInt(date) >> 64n) - UNIX_EPOCH;
  if (seconds < FIRST_SECOND || seconds > LAST_SECOND) return undefined;
  const at = new Date(Number(seconds) * 1000);
  const words = BigInt.asUintN(64, BigInt(date))
    .toString(16)
    .padStart(16, "0")
    .replace(/.{4}/g, ".$&")
    .replace(/(\.0000)*$/, "");
  const time = [at.getUTCHours(), at.getUTCMinutes(), at.getUTCSeconds()];
  const day = [at.getUTCMonth() + 1, at.getUTCDate()].map(padsDay ? twoDigits : String).join(".");
  return `~${at.getUTCFullYear()}.${day}${words || time.some(Boolean) ? `..${time.map(twoDigits).join(".")}` : ""}${words && `.${words}`}`;
}

export function dateIn(text: string): bigint | null {
  const [, year, month, day, hour = 0, minute = 0, second = 0, words = ""] = DATE.exec(text) ?? [];
  if (year === undefined) return null;
  const at = new Date(0);
  at.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  at.setUTCHours(Number(hour), Number(minute), Number(second));
  return ((BigInt(at.getTime() / 1000) + UNIX_EPOCH) << 64n) | BigInt(`0x${words.replaceAll(".", "").padEnd(16, "0")}`);
}
