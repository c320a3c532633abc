import { refuse } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { isWellFormed } from "../../core/machine/formula.js";
import { KICK } from "../../core/machine/frame.js";
import { cord } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, list, tuple } from "../../core/noun/noun.js";
import type { Runtime } from "../../core/runtime.js";
import { tagText } from "../effects.js";
import type { Evaluation, EventHost, HostEvent, Stage } from "../events.js";
import { LOAD, POKE } from "../events.js";
import type { Describe } from "../four-arms.js";
import { afterWaiting, FourArms, nounOrHoon } from "../four-arms.js";
import type { Order, Scene } from "../script.js";
import { later, pathOf, TICK } from "../script.js";
import { ARVO_WIRE } from "../vere/ship.js";
import type { AppData, SavedStart } from "./data-folder.js";

const STATE_AXIS = 6;
const POKE_WIRE = list([cord("poke"), cord("nockscope"), 1]);

export interface AppOptions {
  name: string;
  runtime: Runtime;
  /** Gives the kernel's core. */
  boot: Evaluation;
  data: AppData | undefined;
  orders: Order[];
  scene: Scene;
  describe: Describe;
  hoon(order: Order): Promise<Noun>;
}

/** A built kernel is a trap: its head is a formula, where a program's would be a subject. */
export const bootOfJam = (trap: Noun): Evaluation => ({ subject: trap, formula: KICK });

/** Sends a NockApp's kernel its events as its runtime does. */
export class AppHost implements EventHost {
  readonly runtime: Runtime;
  readonly isSecret: boolean;
  private app: FourArms | undefined;

  constructor(private readonly options: AppOptions) {
    this.runtime = options.runtime;
    this.isSecret = options.data !== undefined;
  }

  /** Undefined for a fresh kernel. */
  private start({ wanted, from }: Stage): SavedStart | undefined {
    const { states = [], log } = this.options.data ?? {};
    if (log === undefined) return states.at(-1);
    const usable = [...(log.first === 1 ? [undefined] : []), ...states.filter(({ event }) => event >= log.first - 1)];
    if (usable.length === 0)
      refuse(`the event log starts at ${grouped(log.first)}, and no saved state leads up to that`);
    const needed = wanted === "default" ? log.last + (this.options.orders.length > 0 ? 1 : 0) : (wanted ?? from ?? 0);
    return usable.findLast((each) => (each?.event ?? 0) < needed) ?? usable[0];
  }

  async play(stage: Stage): Promise<void> {
    const { name, boot, data, orders, scene, describe, hoon } = this.options;
    const { product: core, stack } = await stage.evaluate(boot, `booting ${name}`);
    if (![4, 22, 23].every((axis) => isWellFormed(slot(axis, core) ?? 0)))
      refuse(
        `${name} is not a host: it is no agent, thread, pill or pier, and booted as a NockApp it ${core === undefined ? `crashes (${stack.at(-1)})` : "gives no core with +load, +peek and +poke"}`,
      );
    const app = new FourArms(stage, name, core!, describe);
    this.app = app;
    const start = this.start(stage);
    if (start) {
      const subject = new Cell(app.core, start.read());
      const program = () => ({ name: `${name}, +load`, subject, formula: LOAD, ...describe(core!) });
      const event: HostEvent = {
        number: 0,
        kind: "load",
        source: "given",
        subject,
        formula: LOAD,
        givesCore: false,
        program,
      };
      const evaluated = await stage.run(event);
      app.core = evaluated.product ?? app.core;
      stage.tell(event, { ...evaluated, failed: evaluated.product === undefined, core: app.core });
      if (evaluated.product === undefined) return;
    }
    let counted = start?.event ?? 0;
    for (const { number, job } of data?.log?.jobs(counted + 1) ?? []) {
      // The runtime logs a failed poke as the one that told the kernel of it.
      const isCrud = equal(slot(6, job) ?? 0, ARVO_WIRE);
      const kind = isCrud ? "%crud" : tagText(slot(63, job));
      await app.poke(app.event(number, kind, "logged", POKE, job));
      counted = number;
    }
    let number = data?.log ? counted : 0;
    let { now } = scene;
    for (const order of orders) {
      if (order.verb === "peek") await app.peek(++number, pathOf(order), pathOf(order));
      else if (order.verb !== "poke") now = afterWaiting(order, now);
      else {
        const cause = await nounOrHoon(order, hoon);
        const job = tuple(counted + 1, POKE_WIRE, scene.eny, scene.our, now, cause);
        const { failed } = await app.poke(app.event(++number, `poke ${tagText(cause)}`.trim(), "given", POKE, job));
        if (!failed) counted++;
        now = later(now, TICK);
      }
    }
  }

  async saved(): Promise<Noun> {
    return slot(STATE_AXIS, this.app?.core) ?? 0;
  }
}
