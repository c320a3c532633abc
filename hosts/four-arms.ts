import { InputError } from "../core/errors.js";
import { pathText } from "../core/noun/atom.js";
import type { Atom, Noun } from "../core/noun/noun.js";
import { Cell, isCell, listItems } from "../core/noun/noun.js";
import { parseNoun } from "../core/noun/parse.js";
import type { Program, SourceFile } from "../core/program.js";
import { carriedNames } from "../hoon/carried-names.js";
import { NOUN_TYPE } from "../hoon/types.js";
import { effectText } from "./effects.js";
import type { Evaluated, HostEvent, Outcome, Stage } from "./events.js";
import { PEEK, POKE } from "./events.js";
import type { Order } from "./script.js";
import { atomOf, later, placeOfOrder, refuseOrder } from "./script.js";

/** Gives an event's program the names and sources that are known for its core. */
export type Describe = (core: Noun) => Pick<Program, "sources" | "hoon">;

/** For a core that came built: the types that it carries name its arms. */
export const describedBy =
  (sourcesOf: (core: Noun) => SourceFile[]): Describe =>
  (core) => {
    const names = carriedNames(core);
    const sources = sourcesOf(core);
    return { sources, hoon: { names, scopes: 0, productType: NOUN_TYPE, toolkit: 0 } };
  };

const EFFECT_ROOM = 400;

/** A core with Arvo's four arms, as a ship and a NockApp both have. */
export class FourArms {
  constructor(
    private readonly stage: Stage,
    private readonly name: string,
    public core: Noun,
    private readonly describe: Describe,
  ) {}

  event(number: number, kind: string, source: HostEvent["source"], formula: Cell, sample: Noun): HostEvent {
    const { core, name, describe } = this;
    const subject = new Cell(core, sample);
    const program = () => ({ name: `${name}, event ${number}`, subject, formula, ...describe(core) });
    return { number, kind, source, subject, formula, givesCore: formula === POKE, program };
  }

  /** Takes the core that a poke gave. A crash leaves it as it was. */
  settle(evaluated: Evaluated): Outcome {
    const { product } = evaluated;
    if (!isCell(product)) {
      const stack = product === undefined ? evaluated.stack : ["the poke gave an atom, and not [effects core]"];
      return { ...evaluated, stack, failed: true, core: this.core };
    }
    this.core = product.tail;
    const effects = () => (listItems(product.head) ?? [product.head]).map((effect) => effectText(effect, EFFECT_ROOM));
    return { ...evaluated, failed: false, core: this.core, effects };
  }

  async poke(event: HostEvent): Promise<Outcome> {
    const outcome = this.settle(await this.stage.run(event));
    this.stage.tell(event, outcome);
    return outcome;
  }

  async peek(number: number, path: Noun, sample: Noun): Promise<void> {
    const event = this.event(number, `peek ${pathText(path)}`, "given", PEEK, sample);
    const evaluated = await this.stage.run(event);
    const { product } = evaluated;
    const effects = () => (product === undefined ? [] : [effectText(product, EFFECT_ROOM)]);
    this.stage.tell(event, { ...evaluated, failed: product === undefined, core: this.core, effects });
  }
}

/** Noun text, or else Hoon. */
export async function nounOrHoon(order: Order, hoon: (order: Order) => Promise<Noun>): Promise<Noun> {
  try {
    return parseNoun(order.text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return hoon(order);
  }
}

/** The time after a `wait`. Any other order but a poke or a peek is for an agent. */
export const afterWaiting = (order: Order, now: Atom): Atom =>
  order.verb === "wait"
    ? later(now, atomOf(order.text, "dr", placeOfOrder(order)))
    : refuseOrder(order, `${order.verb} is for a Gall agent; this host takes poke, peek and wait`);
