import { isCoreBuilder, quotedBatteries } from "../core/machine/formula.js";
import { cord } from "../core/noun/atom.js";
import { slot } from "../core/noun/axis.js";
import { type Atom, Cell, isAtom, isCell, list, loobean, type Noun, tuple } from "../core/noun/noun.js";
import { NounMap } from "../core/noun/noun-map.js";
import type { Definitions } from "./definitions.js";
import type { LibraryCore } from "./library-cores.js";

/** The summary of a `[%note [%help links summary details] hoon]`, in the kernels that keep doc comments. */
function docOf(hoon: Noun): Atom {
  let inner = hoon;
  while (slot(2, inner) === cord("dbug")) inner = slot(7, inner) ?? 0;
  const summary = slot(2, inner) === cord("note") && slot(12, inner) === cord("help") ? slot(54, inner) : 0;
  return isAtom(summary) ? summary : 0;
}

/** The gates and loops inside an arm, and whether each is the gate that it gives. `named` cores have their own names. */
function* insides(formula: Cell, named: NounMap<true>): Generator<[Cell, boolean]> {
  const waiting: Noun[] = quotedBatteries(formula);
  const gate = isCoreBuilder(formula) ? waiting.at(-1) : undefined;
  for (const seen = new Set<Noun>(); waiting.length > 0; ) {
    const part = waiting.pop()!;
    if (!isCell(part) || seen.has(part) || named.get(part)) continue;
    seen.add(part);
    yield [part, part === gate];
    // A battery of several arms reads as a pair of formulas.
    waiting.push(...(isCell(part.head) ? [part.head, part.tail] : quotedBatteries(part)));
  }
}

/**
 * A list of `[formula name doc is-inner owner place]`, for the library's arms and the gates and loops inside them.
 * `owner` is the battery of the core that has the arm, and `place` is 0 or `[file line]`. A formula may come many times.
 */
export function libraryNames(cores: LibraryCore[], definitions: Definitions): Noun {
  const entries = new NounMap<true>();
  const owners = new NounMap<true>();
  for (const { value } of cores) owners.add(value.head, true);
  for (const core of cores) {
    const definitionOf = definitions.of(core);
    for (const { name, hoon, formula } of core.arms) {
      const written = definitionOf(name);
      const doc = docOf(hoon) || cord(written?.doc ?? "");
      const label = cord(name === "$" ? `+${core.suffix.slice(1)}` : `+${name}${core.suffix}`);
      const add = (part: Noun, isInner: boolean) =>
        entries.add(
          tuple(
            part,
            label,
            doc,
            loobean(isInner),
            core.value.head,
            written ? new Cell(written.file, written.line) : 0,
          ),
          true,
        );
      add(formula, false);
      for (const [part, isGate] of insides(formula, owners)) add(part, !isGate);
    }
  }
  return list(entries.keys);
}
