import { hoonVersionOf } from "../../core/jets/catalog.js";
import { cord, cordText } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, list, listItems, tuple, YES } from "../../core/noun/noun.js";
import type { Runtime } from "../../core/runtime.js";
import { DEFAULT_NOW } from "../../hoon/build/generators.js";
import type { Pill } from "../../hoon/pills.js";
import { sourcesIn } from "../../hoon/pills.js";
import { tagText } from "../effects.js";
import type { EventHost, Stage } from "../events.js";
import { POKE, productOf } from "../events.js";
import { FourArms } from "../four-arms.js";
import { atomOf, later, TICK } from "../script.js";
import { Checkpoints } from "./checkpoints.js";
import type { ShipOptions } from "./ship.js";
import { ARVO_WIRE, runLifecycle, sendOrders } from "./ship.js";

const TERMINAL = list(["d", "term", "1"].map(cord));

/** What a runtime says that it supports. Here, whatever the pill's own sources ask for. */
function kelvins(pill: Pill, runtime: Runtime): Noun {
  const texts = [
    ...sourcesIn(pill).map(({ text }) => text),
    ...(listItems(pill.boot) ?? []).filter(isAtom).map(cordText),
  ];
  const stated = ["zuse", "lull", "arvo"].map((name) => {
    const pattern = new RegExp(`^\\+\\+  ${name}\\s+%(\\d+)`, "m");
    return [name, Number(texts.map((text) => pattern.exec(text)?.[1]).find(Boolean))] as const;
  });
  const hoon = runtime.dashboard.registrations.map(({ label }) => hoonVersionOf(label)).findLast(Boolean);
  const known = [...stated, ["hoon", hoon], ["nock", 4]] as const;
  return list(known.flatMap(([name, kelvin]) => (kelvin ? new Cell(cord(name), kelvin) : [])));
}

/** A pill, booted as a fake ship in the order that Vere has. The booted ship is kept in the cache. */
export class PillHost implements EventHost {
  readonly runtime: Runtime;
  readonly isSecret = false;

  constructor(
    private readonly name: string,
    private readonly pill: Pill,
    private readonly bytes: Uint8Array,
    private readonly options: ShipOptions,
  ) {
    this.runtime = options.runtime;
  }

  private async boot(stage: Stage, startTime: Atom): Promise<Noun> {
    const { pill, runtime } = this;
    const { our, eny } = this.options.scene;
    let core = await runLifecycle(stage, pill.boot);
    const greetings = [
      tuple(cord("wyrd"), new Cell(cord("nockscope"), 0), kelvins(pill, runtime)),
      tuple(cord("verb"), 0, YES),
      new Cell(cord("whom"), our),
      new Cell(cord("wack"), eny),
    ].map((card) => new Cell(ARVO_WIRE, card));
    const boot = tuple(TERMINAL, cord("boot"), YES, cord("fake"), our);
    let now = startTime;
    for (const ovum of [...greetings, ...pill.kernel, boot, ...pill.user]) {
      const evaluation = { subject: tuple(core, now, ovum), formula: POKE };
      const doing = `booting ${this.name}: its ${tagText(slot(3, ovum))}`;
      // A toy pill has no vanes, and need not know the runtime's own events.
      const isNeeded = pill.kernel.length > 0;
      const product = isNeeded
        ? await productOf(stage, evaluation, doing)
        : (await stage.evaluate(evaluation, doing)).product;
      if (product === undefined) stage.warn(`${doing} crashed, and is left out`);
      core = slot(3, product) ?? core;
      now = later(now, TICK);
    }
    return core;
  }

  async play(stage: Stage): Promise<void> {
    const { scene, orders, describe } = this.options;
    const now = scene.now ?? atomOf(DEFAULT_NOW, "da", "--now");
    const { noJets, noJet } = this.runtime.options;
    const checkpoints = new Checkpoints(this.bytes, `${scene.our} ${now} ${scene.eny} ${noJets} ${noJet}`);
    let state = this.pill.kernel.length > 0 ? checkpoints.load(0) : undefined;
    if (state) this.runtime.dashboard.load(state.registrations);
    else {
      state = { core: await this.boot(stage, now), registrations: this.runtime.dashboard.save() };
      if (this.pill.kernel.length > 0) checkpoints.save(0, state);
    }
    await sendOrders(stage, new FourArms(stage, this.name, state.core, describe), orders, 0, later(now, ONE_SECOND));
  }
}

const ONE_SECOND = 1n << 64n;
