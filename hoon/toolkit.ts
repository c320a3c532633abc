import { tankLines } from "../core/hints/tank.js";
import { attempt } from "../core/machine/evaluate.js";
import { KICK } from "../core/machine/frame.js";
import { cord } from "../core/noun/atom.js";
import { edit } from "../core/noun/axis.js";
import { Cell, type Noun, tuple, untuple } from "../core/noun/noun.js";
import type { Runtime } from "../core/runtime.js";
import { ATOM_TYPE, Types } from "./types.js";

/** The gates by which we use a kernel's compiler. The kernel compiles them itself, so they fit its version. */
export const TOOLKIT_SOURCE = `
:^    |=  [bug=? wer=path txt=@t]
      =/  body  (stag %tssg (most gap tall:(vang bug wer)))
      ((full (ifix [gay gay] body)) [1 1] (trip txt))
    |=([sut=type gen=hoon] (~(mint ut sut) %noun gen))
  |=(sut=type ~(repo ut sut))
sell
`;

const DATE_TYPE = tuple(ATOM_TYPE, cord("da"), 0);
/** Of the year 2000. */
const FIRST_OF_JANUARY = 0x8000000d070b5100n << 64n;
const STEPS_TO_EXPAND = 50_000_000;
const STEPS_TO_PRINT = 400_000_000;

/** By a toolkit's noun, a runtime on which its compiler has already been run, and so is quick. */
export const warmRuntimes = new WeakMap<Cell, Runtime>();

export const withSample = (gate: Noun, sample: Noun): Noun => edit(6, sample, gate) ?? 0;

/** A kernel's compiler, as a noun that a trace can carry: `[library-type parse mint repo sell]`. */
export class Toolkit {
  readonly types: Types;
  readonly parse: Noun;
  readonly mint: Noun;
  private readonly sell: Noun;
  private pads: boolean | undefined;

  /** For 0, the types are read as far as they can be without a compiler. */
  constructor(
    readonly noun: Noun,
    readonly runtime: Runtime,
  ) {
    const [library = 0, parse = 0, mint = 0, repo = 0, sell = 0] = untuple(noun, 5) ?? [];
    this.parse = parse;
    this.mint = mint;
    this.sell = sell;
    this.types = new Types(
      (hold) => this.call(repo, hold, STEPS_TO_EXPAND),
      library,
      () => {
        this.pads ??= this.dojoLines(DATE_TYPE, FIRST_OF_JANUARY)?.[0]?.includes(".01") === true;
        return this.pads;
      },
    );
  }

  private call(gate: Noun, sample: Noun, budget: number): Noun | undefined {
    const product = attempt(this.runtime, withSample(gate, sample), KICK, budget);
    return typeof product === "string" ? undefined : product;
  }

  /** A value exactly as the dojo prints it, unless that takes too long. */
  dojoLines(type: Noun, value: Noun, width = 80): string[] | undefined {
    const tank = this.call(this.sell, new Cell(type, value), STEPS_TO_PRINT);
    return tank === undefined ? undefined : tankLines(tank, width);
  }
}
