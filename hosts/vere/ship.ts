import { refuse } from "../../core/errors.js";
import { cord } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, isCell, list, listItems, tuple, YES } from "../../core/noun/noun.js";
import type { Runtime } from "../../core/runtime.js";
import { LIFECYCLE } from "../../hoon/boot.js";
import { tagText } from "../effects.js";
import type { Stage } from "../events.js";
import { POKE, productOf, WISH } from "../events.js";
import type { Describe } from "../four-arms.js";
import { afterWaiting, type FourArms, nounOrHoon } from "../four-arms.js";
import type { Order, Scene } from "../script.js";
import { later, pathOf, placeOfOrder, refuseOrder, TICK } from "../script.js";

export const ARVO_WIRE = list([0, cord("arvo")]);
const THE_SHIP_ITSELF = new Cell(0, 0);

export interface ShipOptions {
  runtime: Runtime;
  orders: Order[];
  /** `now` is undefined where the user gave none. */
  scene: Omit<Scene, "now"> & { now: Atom | undefined };
  describe: Describe;
  maxMemory: number;
  maxInput: number;
}

export async function runLifecycle(stage: Stage, events: Noun): Promise<Noun> {
  const product = await productOf(stage, { subject: events, formula: LIFECYCLE }, "the lifecycle");
  return slot(7, product) ?? refuse("the lifecycle gave no Arvo core");
}

/** Sends Arvo the user's own events, numbered on from `last`. */
export async function sendOrders(
  stage: Stage,
  arvo: FourArms,
  orders: Order[],
  last: number,
  startTime: Atom,
): Promise<void> {
  const wish = (order: Order) =>
    productOf(
      stage,
      { subject: new Cell(arvo.core, cord(order.text)), formula: WISH },
      `${placeOfOrder(order)}: it is not noun text, and as Hoon it`,
    );
  let [number, now] = [last, startTime];
  for (const order of orders) {
    if (order.verb === "peek") await arvo.peek(++number, pathOf(order), tuple(THE_SHIP_ITSELF, YES, pathOf(order)));
    else if (order.verb !== "poke") now = afterWaiting(order, now);
    else {
      const ovum = await nounOrHoon(order, wish);
      if (!isCell(ovum) || !listItems(ovum.head))
        return refuseOrder(order, "Arvo takes [wire card], such as [/d/term/1 %belt %ret ~]");
      await arvo.poke(arvo.event(++number, tagText(ovum.tail), "given", POKE, new Cell(now, ovum)));
      now = later(now, TICK);
    }
  }
}
