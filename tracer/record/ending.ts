import type { Summary } from "../../traces/store/header.js";

const IS_PLACE = /^#[\d,]+ {2}|:<\[\d+ \d+\]\.\[\d+ \d+\]>( {2}x [\d,]+)?$|^\[skipped /;

/** Why a run ended as it did, in one line. For a crash, the innermost `%mean` message leads. */
export function endingText({ crash, limit, mug }: Summary): string {
  if (limit) return `stopped: ${limit.reason}`;
  if (!crash) return `ended with a product, mug ${mug}`;
  const message = crash.stack
    .findLast((line) => !IS_PLACE.test(line))
    ?.replace(/ {2}x [\d,]+$/, "")
    .trim();
  const isNews = message && !crash.reason.includes(message) && message !== "need";
  return `crash: ${isNews ? `${message} (${crash.reason})` : crash.reason}`;
}
