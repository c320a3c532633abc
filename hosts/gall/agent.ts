import { sha512 } from "@noble/hashes/sha2.js";
import { refuse } from "../../core/errors.js";
import { cord, fromBytes } from "../../core/noun/atom.js";
import { jam } from "../../core/noun/jam.js";
import type { Noun } from "../../core/noun/noun.js";
import { type Cell, listItems, tuple } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import type { Built, Made } from "../../hoon/build/workshop.js";
import { snippet } from "../../hoon/build/workshop.js";
import { changesBetween, changeText } from "../../hoon/changes.js";
import type { Vase } from "../../hoon/types.js";
import { printLines } from "../../hoon/values.js";
import type { Evaluated } from "../events.js";
import type { Input, Surroundings, Taken } from "./guest.js";
import { Guest, tangOf } from "./guest.js";
import type { AgentArm } from "./kit.js";

const MOST_CHANGES = 20;
const PEEK_ROOM = 20_000;

const asVase = (noun: Noun): Vase => ({ type: (noun as Cell).head, value: (noun as Cell).tail });

/** A Gall agent, as its last event left it. */
export class Agent extends Guest {
  private acts = 0;

  private constructor(
    name: string,
    around: Surroundings,
    private file: SourceFile,
    private built: Made,
    private core: Noun,
  ) {
    super(name, around);
  }

  static async of(name: string, file: SourceFile, around: Surroundings): Promise<Agent> {
    const { builder } = around;
    builder.graph.check(file);
    const built = await builder.file(file);
    if (!(await builder.shop.tryCompile(snippet(file.name, "^-(agent:gall it)"), builder.shop.with({ it: built }))))
      refuse(`${file.name} is not a host: it gives no Gall agent, and lies in no ted/ folder`);
    return new Agent(name, around, file, built, await built.value());
  }

  get imports(): Built {
    return this.built.subject;
  }

  /** For the replay of an event that a ship has sent. */
  bowlGiven: Noun | undefined;

  private async subject({ src, sample }: Pick<Input, "src" | "sample">, core = this.core): Promise<Cell> {
    const { kit, scene } = this.around;
    // Agents make identifiers of entropy, so only the first events have the one that was given.
    const eny = fromBytes(sha512(jam(tuple(scene.eny, cord(this.name), this.acts))));
    const parts = tuple(
      scene.our,
      src,
      cord(this.name),
      this.boat,
      this.bitt,
      this.acts,
      this.acts <= 1 ? scene.eny : eny,
      scene.now,
    );
    return tuple(core, this.bowlGiven ?? (await kit.bowl(parts)), sample);
  }

  /** For what is no event of the agent's: its state, or the answer to another's scry. */
  async quietly(arm: AgentArm, sample: Noun = 0, core = this.core): Promise<Evaluated> {
    const { stage, kit, scene, scries } = this.around;
    const subject = await this.subject({ src: scene.our, sample }, core);
    return stage.evaluate(
      { subject, formula: (await kit.arm(arm)).formula, ...scries() },
      `+on-${arm} of ${this.name}`,
    );
  }

  async saved(): Promise<Noun> {
    const { product, stack } = await this.quietly("save");
    return product ?? refuse([`+on-save of ${this.name} crashed`, ...stack.slice(-4)].join("\n  "));
  }

  async stateLines(): Promise<string[]> {
    return printLines(this.around.builder.shop.toolkit.types, asVase(await this.saved()), 76, PEEK_ROOM).lines;
  }

  private async changeLines(before: Noun): Promise<() => string[]> {
    const { types } = this.around.builder.shop.toolkit;
    const [old, next] = [(await this.quietly("save", 0, before)).product, (await this.quietly("save")).product];
    return () => {
      const lines: string[] = [];
      for (const change of old && next ? changesBetween(types, asVase(old), asVase(next)) : []) {
        if (lines.length === MOST_CHANGES) return [...lines, "and more"];
        lines.push(changeText(types, change));
      }
      return lines;
    };
  }

  /** Gives the state to the code of another file. If its `+on-load` crashes, the old code stays. */
  async reload(file: SourceFile, state: Noun, input: Omit<Input, "arm" | "sample">): Promise<Taken> {
    const next = await Agent.of(this.name, file, this.around);
    const { file: oldFile, built, core } = this;
    Object.assign(this, { file, built: next.built, core: next.core });
    const taken = await this.take({ ...input, arm: "load", sample: state }, core);
    if (taken.tang !== undefined) Object.assign(this, { file: oldFile, built, core });
    return taken;
  }

  async take(input: Input, before = this.core): Promise<Taken> {
    const { stage, kit, builder } = this.around;
    const isPeek = input.arm === "peek";
    const arm = await kit.arm(input.arm);
    const event = this.eventOf(input, this.file, await this.subject(input), { ...arm, units: this.built.units });
    const evaluated = await stage.run(event);
    const { product, stack } = evaluated;
    if (product === undefined || isPeek) {
      const effects = () =>
        product === undefined
          ? []
          : printLines(builder.shop.toolkit.types, { type: arm.type, value: product }, 72, PEEK_ROOM).lines;
      stage.tell(event, { ...evaluated, failed: product === undefined, core: before, effects });
      return product === undefined ? { tang: tangOf(stack) } : { cards: [] };
    }
    this.acts++;
    this.core = (product as Cell).tail;
    const cards = listItems((product as Cell).head)!;
    const changes = stage.wanted === undefined ? await this.changeLines(before) : undefined;
    stage.tell(event, { ...evaluated, failed: false, core: this.core, effects: await this.cardLines(cards), changes });
    return { cards };
  }
}
