import type { Jet, Parameter } from "../../core/jets/jet.js";
import { atom, cord, fromBytes, toBytes } from "../../core/noun/atom.js";
import { edit, slot } from "../../core/noun/axis.js";
import { mug } from "../../core/noun/mug.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, list } from "../../core/noun/noun.js";

const around = (bits: bigint): Atom[] => [-1n, 0n, 1n].map((offset) => atom((1n << bits) + offset));

/** Where an atom changes its form or its length, and where a hash changes its number of blocks. */
const EDGES: Atom[] = [
  0,
  1,
  2,
  3,
  55,
  56,
  111,
  112,
  ...[5n, 6n, 7n, 8n, 16n, 31n, 32n, 53n, 64n, 128n, 256n].flatMap(around),
];
const AURAS = ["", "u", "ud", "ux", "t", "ta", "tas", "tD", "p", "uvI", "uvJ", "uxH", "H", "I", "D"].map(cord);
/** Places near the top of a value, at which to put something that may not fit. */
const PLACES = [1, 2, 3, 6, 7, 14, 15];

/** Samples for jets, the same on every run. */
export class Samples {
  private state = 1;

  /** A number from 0 up to but not including `limit`. */
  private below(limit: number): number {
    return mug(this.state++) % limit;
  }

  private oneOf<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)]!;
  }

  private atom(): Atom {
    const bytes = (length: number) => fromBytes(Uint8Array.from({ length }, () => this.below(256)));
    const makers = [
      () => this.below(9),
      () => this.below(300),
      () => this.oneOf(EDGES),
      () => bytes(1 + this.below(40)),
    ];
    return this.oneOf(makers)();
  }

  private noun(depth = 3): Noun {
    const kind = depth === 0 ? 0 : this.below(3);
    if (kind === 0) return this.atom();
    if (kind === 1) return new Cell(this.noun(depth - 1), this.noun(depth - 1));
    return list(Array.from({ length: this.below(6) }, () => this.noun(this.below(depth))));
  }

  /** With one byte changed to a random one, or to another of its own. */
  private mutated(a: Atom): Atom {
    const bytes = toBytes(a);
    bytes[this.below(bytes.length || 1)] = this.below(2) === 0 ? this.below(256) : this.oneOf([0, ...bytes]);
    return fromBytes(bytes);
  }

  private value(parameter: Parameter, present: Noun, staysTyped: boolean): Noun {
    const { isAtom, forChecks } = parameter;
    const examples = forChecks?.() ?? parameter.examples;
    if (isAtom && forChecks)
      return this.below(2) === 0 ? this.oneOf(examples) : this.mutated(this.oneOf(examples) as Atom);
    if (isAtom && examples.length === 0 && this.below(2) === 0) return this.oneOf(AURAS);
    if (isAtom) return examples.length > 0 && this.below(4) < (staysTyped ? 3 : 1) ? this.oneOf(examples) : this.atom();
    const typed = examples.length > 0 && this.below(4) > 0 ? this.oneOf(examples) : present;
    return staysTyped || this.below(2) === 0 ? typed : (edit(this.oneOf(PLACES), this.noun(), typed) ?? this.noun());
  }

  /** A gate like one of `gates`, with other values where its jet reads them. Every other one may be ill-typed. */
  like(jet: Jet, gates: readonly Noun[], index: number): Noun {
    let gate = this.oneOf(gates);
    for (const parameter of jet.parameters) {
      // A jet that takes its whole gate leaves the sample to the Nock.
      const axis = parameter.axis === 1 ? 6 : parameter.axis;
      const value = this.value(parameter, slot(axis, this.oneOf(gates)) ?? 0, index % 2 === 0);
      if (!parameter.isContext) gate = edit(axis, value, gate) ?? gate;
    }
    return gate;
  }
}
