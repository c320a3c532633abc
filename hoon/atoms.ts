import { render } from "@urbit/aura";
import { grouped, inert } from "../core/format.js";
import { bitLength, cordText } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import type { Atom, Noun } from "../core/noun/noun.js";
import { isCell } from "../core/noun/noun.js";
import { cordLiteral, printAtom } from "../core/noun/print.js";
import { ATOM_TYPE, type Types, tagOf } from "./types.js";

const RENDERED = new Set("p q dr ub ux uv uw sb sd sx sv sw rh rs rd rq".split(" "));
const LONGEST_RENDERED = 1024;

const auraOf = (type: Noun): string =>
  tagOf(type) === ATOM_TYPE ? cordText(slot(6, type) as Atom).replace(/[A-Z]$/, "") : "";

/** An atom by the aura of its resolved type. */
export function typedAtomText(type: Noun, value: Atom, limit: number, types: Types): string {
  const aura = auraOf(type);
  const mark = isCell(slot(7, type)) ? "%" : "";
  if (bitLength(value) > Math.max(LONGEST_RENDERED, limit * 8))
    return printAtom(value, aura[0] === "t" ? "text" : "auto", limit);
  if (aura === "n" && value === 0) return "~";
  if (aura === "f" && value <= 1) return value === 0 ? "%.y" : "%.n";
  if (aura === "tas") return `%${inert(cordText(value)) || "$"}`;
  if (aura === "ta") return `~.${inert(cordText(value))}`;
  if (aura === "t") return cordLiteral(value);
  try {
    if (aura === "da") {
      const width = types.padsDates() ? 2 : 1;
      const sized = (digits: string) => String(Number(digits)).padStart(width, "0");
      return (
        mark +
        render(aura, BigInt(value)).replace(/\.(\d+)\.(\d+)/, (_, month, day) => `.${sized(month)}.${sized(day)}`)
      );
    }
    if (RENDERED.has(aura)) return mark + render(aura as "p", BigInt(value));
  } catch {
    // Not every atom is a date or a float that the library will print.
  }
  return mark + grouped(value, ".");
}
