import { InputError } from "../../core/errors.js";
import { cord, cordText } from "../../core/noun/atom.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, tuple, untuple } from "../../core/noun/noun.js";
import type { Builder } from "../../hoon/build/builder.js";
import type { Built } from "../../hoon/build/workshop.js";
import { snippet } from "../../hoon/build/workshop.js";
import { HostCrash } from "../../hoon/host.js";
import type { Order } from "../script.js";
import { firstWord, hoonOf, refuseOrder } from "../script.js";
import { type Kit, vaseOf } from "./kit.js";

function isJson(text: string): boolean {
  try {
    // A number, a string or a list of those would be Hoon too.
    return typeof JSON.parse(text) === "object" && /^(\{|null|\[\s*[\]{]|\[.*,)/s.test(text);
  } catch {
    return false;
  }
}

/** Makes the values of pokes and facts, as the desk's marks would have them. */
export class Cages {
  constructor(
    private readonly builder: Builder,
    private readonly kit: Kit,
  ) {}

  private async json(text: string): Promise<Built> {
    const { shop } = this.builder;
    const subject = shop.with({ text: this.kit.noun(cord(text)) });
    const parsing = (parser: string) => snippet("the JSON", `(need (${parser} ;;(@t text)))`);
    return (await shop.tryCompile(parsing("de:json:html"), subject)) ?? shop.compile(parsing("de-json:html"), subject);
  }

  /** From `mark hoon` or `mark json`. The Hoon sees the imports of the agent's file. */
  async read(order: Order, text: string, subject: Built): Promise<Cell> {
    const { shop, marks, graph } = this.builder;
    const [word, source] = firstWord(text);
    const mark = word.replace(/^[%&]/, "");
    if (!/^[a-z][a-z0-9-]*$/.test(mark) || source === "")
      refuseOrder(order, `${order.verb} needs a mark and then a value, such as noun 42`);
    const from = isJson(source) ? "json" : "noun";
    const value = await (from === "json" ? this.json(source) : shop.compile(hoonOf(order, source), subject));
    await value.value();
    if (mark === from || (!graph.hasMarks && from === "noun")) return new Cell(cord(mark), await vaseOf(value));
    const blamed = (start: string) => (error: unknown) =>
      error instanceof InputError ? refuseOrder(order, start + error.message) : Promise.reject(error);
    const convert = await marks.grab(mark, from).catch(blamed(""));
    const converting = snippet("the conversion", from === "json" ? "(convert value)" : "(convert `*`value)");
    const vase = shop.compile(converting, shop.with({ convert, value })).then(vaseOf);
    return new Cell(cord(mark), await vase.catch(blamed(`the mark %${mark} does not take this value\n`)));
  }

  /** Undefined where the desk has no conversion, or it crashes. */
  async convert(cage: Noun, to: Noun): Promise<Cell | undefined> {
    const [mark = 0, type = 0, value = 0] = untuple(cage, 3) ?? [];
    if (mark === to) return tuple(mark, type, value);
    try {
      const gate = await vaseOf(await this.builder.marks.cast(cordText(mark as Atom), cordText(to as Atom)));
      return new Cell(to, await this.kit.call("slam", tuple(gate, type, value)));
    } catch (error) {
      if (error instanceof InputError || error instanceof HostCrash) return undefined;
      throw error;
    }
  }
}
