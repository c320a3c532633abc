import type { Comparison } from "./compare.js";

export function verdictText({ verdict, shortSide, culprit, alignment }: Comparison): string {
  const side = shortSide?.toUpperCase();
  switch (verdict) {
    case "same":
      return "same";
    case "product":
      return "different: one call has the same input and a different product";
    case "crash":
      return `different: ${side} crashed in a call that the other side finished`;
    case "subject":
      return "different: one call passed a different subject to a child";
    case "ended":
      return `different: ${side} ends early, and agrees as far as it goes${culprit ? "; it may have crashed in this call" : ""}`;
    case "input":
      return "different: the two runs start from different inputs, and agree on the calls they share";
    case "undecided":
      return `undecided: no difference was found, but ${alignment.gaveUp ? "the two are too unlike to pair all their calls" : "both stop before their end"}`;
    case "unrelated":
      return "different: the two have no call in common";
  }
}
