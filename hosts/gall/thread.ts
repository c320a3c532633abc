import { tankLines } from "../../core/hints/tank.js";
import { cord } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, listItems, tuple, untuple } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import type { Built, Made } from "../../hoon/build/workshop.js";
import { printLines } from "../../hoon/values.js";
import { tagText } from "../effects.js";
import type { Input, Surroundings, Taken } from "./guest.js";
import { Guest } from "./guest.js";
import type { AgentArm } from "./kit.js";

/** One input, and then as many steps as the thread takes by itself. A step gives `[cards next]`. */
const STEP = `
|=  [form=* bowl=* input=*]
=|  cards=(list *)
|-  ^-  *
=/  output  (slum form [bowl input])
=.  cards  (weld cards ;;((list *) -.output))
?:  ?=([* %cont *] output)  $(form +>.output, input ~)
?:  ?=([* ?(%wait %skip) *] output)  [cards +<.output form]
[cards +.output]`;
const OUTPUT = "[(list card:agent:gall) $%([%wait $-(* *)] [%skip $-(* *)] [%fail term tang] [%done vase])]";
const INPUT_TAGS: Partial<Record<AgentArm, Atom>> = {
  poke: cord("poke"),
  arvo: cord("sign"),
  agent: cord("agent"),
  watch: cord("watch"),
};

/** A file of `ted/`, run as Spider runs it. */
export class Thread extends Guest {
  /** Undefined while it runs. */
  ending: { lines: string[]; failed: boolean } | undefined;
  private form: Noun | undefined;

  constructor(
    around: Surroundings,
    private readonly file: SourceFile,
    private readonly built: Made,
  ) {
    super("spider", around);
  }

  get imports(): Built {
    return this.built.subject;
  }

  private get bowl(): Noun {
    const { our, eny, now } = this.around.scene;
    return tuple(our, our, cord("nockscope"), 0, this.boat, this.bitt, eny, now, our, cord("base"), cord("da"), now);
  }

  private endingOf(next: Noun, stack: string[]): Thread["ending"] {
    const [tag, first = 0, second = 0] = untuple(next, 3) ?? [];
    if (stack.length > 0) return { lines: ["the thread crashed"], failed: true };
    if (tag === cord("done"))
      return {
        lines: printLines(this.around.builder.shop.toolkit.types, { type: first, value: second }).lines,
        failed: false,
      };
    const tang = (listItems(second) ?? []).flatMap((tank) => tankLines(tank));
    return tag === cord("fail")
      ? { lines: [`the thread failed: ${tagText(first)}`, ...tang], failed: true }
      : undefined;
  }

  /** The first input is `init`, with the vase of the thread's argument. */
  async take(input: Input): Promise<Taken> {
    const { stage, kit } = this.around;
    const tag = INPUT_TAGS[input.arm];
    if (this.ending || (tag === undefined && this.form !== undefined)) return { cards: [] };
    const form = this.form === undefined ? tuple(9, 2, 10, tuple(6, 0, 15), 0, 6) : tuple(0, 6);
    const given = tag === undefined ? new Cell(1, 0) : tuple(new Cell(1, 0), new Cell(1, tag), 0, 15);
    const formula = tuple(9, 2, 10, tuple(6, form, new Cell(0, 14), given), 0, 2);
    const subject = tuple(
      await (await kit.hoon(STEP)).value(),
      this.form ?? (await this.built.value()),
      this.bowl,
      input.sample,
    );
    const { type } = await kit.mold(OUTPUT);
    const event = this.eventOf({ ...input, source: "given" }, this.file, subject, {
      formula,
      type,
      units: this.built.units,
    });
    const evaluated = await stage.run(event);
    const cards = listItems(slot(2, evaluated.product)) ?? [];
    this.form = slot(7, evaluated.product) ?? 0;
    this.ending = this.endingOf(slot(3, evaluated.product) ?? 0, evaluated.stack);
    const stack = evaluated.product !== undefined && this.ending?.failed ? this.ending.lines : evaluated.stack;
    stage.tell(event, {
      ...evaluated,
      stack,
      failed: this.ending?.failed === true,
      core: this.form,
      effects: await this.cardLines(cards),
    });
    return { cards };
  }
}
