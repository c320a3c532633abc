import type { Answer, Repeat } from "../machine/detour.js";
import { slot } from "../noun/axis.js";
import type { Noun } from "../noun/noun.js";
import { handedBack, type Jet } from "./jet.js";

/** Unpacks a gate for a jet. Jets come in many shapes, which V8 is slow to read, and this has one. */
export class JetCaller {
  readonly isQuick: boolean;
  readonly resume: ((state: Noun, product: Noun) => Answer) | undefined;
  readonly repeat: Repeat | undefined;
  readonly keeps: ((core: Noun, product: Noun) => boolean) | undefined;
  readonly reuses: ((core: Noun, product: Noun) => boolean) | undefined;
  private readonly run: Jet["run"];
  private readonly axes: number[];
  private readonly areAtoms: boolean[];

  constructor(jet: Jet) {
    this.isQuick = jet.isQuick === true;
    this.resume = jet.kind === "calling" ? jet.resume : undefined;
    this.repeat = jet.kind === "calling" ? jet.repeat : undefined;
    this.keeps = jet.kind === "cache" ? jet.keeps : undefined;
    this.reuses = jet.kind === "cache" ? jet.reuses : undefined;
    this.run = jet.run;
    this.axes = jet.parameters.map(({ axis }) => axis);
    this.areAtoms = jet.parameters.map(({ isAtom }) => isAtom);
  }

  private argument(index: number, core: Noun): Noun | undefined {
    const value = slot(this.axes[index]!, core);
    return typeof value === "object" && this.areAtoms[index] ? undefined : value;
  }

  call(core: Noun): Answer {
    const { run, axes } = this;
    try {
      if (axes.length === 0 || axes.length > 3) return this.spread(core);
      const first = this.argument(0, core);
      if (first === undefined) return undefined;
      if (axes.length === 1) return run(first);
      const second = this.argument(1, core);
      if (second === undefined) return undefined;
      if (axes.length === 2) return run(first, second);
      const third = this.argument(2, core);
      return third === undefined ? undefined : run(first, second, third);
    } catch (error) {
      return handedBack(error);
    }
  }

  private spread(core: Noun): Answer {
    const values = this.axes.map((_axis, index) => this.argument(index, core));
    return values.includes(undefined) ? undefined : this.run(...(values as Noun[]));
  }
}

export const runJet = (jet: Jet, core: Noun): Answer => new JetCaller(jet).call(core);
