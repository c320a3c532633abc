import { sha256 } from "@noble/hashes/sha2.js";
import { slaw } from "@urbit/aura";
import { InputError } from "../../core/errors.js";
import { maps } from "../../core/jets/treap.js";
import { atom, cord, cordText, fromBytes, pathText } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, list, listItems, loobean, YES } from "../../core/noun/noun.js";
import type { Built } from "../../hoon/build/workshop.js";
import { NOUN_TYPE } from "../../hoon/types.js";
import type { Agent } from "./agent.js";
import type { Cages } from "./cages.js";
import type { Surroundings } from "./guest.js";
import { vaseOf } from "./kit.js";

/** A mark's core as Clay's `%b` gives it, which works on vases. */
const DAIS = `
^-  dais:clay
|_  held=vase
++  diff  |=(new=vase (slam (slap core limb/%diff) (slop held new)))
++  form  !<(mark (slap core limb/%form))
++  join  |=([vase vase] ~|(%marks-are-not-merged-here !!))
++  mash  |=([[ship desk vase] [ship desk vase]] ~|(%marks-are-not-merged-here !!))
++  pact  |=(by=vase (slam (slap core limb/%pact) (slop held by)))
++  vale  |=(given=* (slam (slap core limb/%vale) !>(given)))
--`;
const MOST_NESTED_PEEKS = 50;

/** What a namespace needs of its host. */
export interface Known extends Pick<Surroundings, "builder" | "kit" | "scene" | "stage"> {
  readonly cages: Cages;
  runs(name: string): boolean;
  agent(name: string): Promise<Agent | undefined>;
}

/** Answers the scries that a desk alone can: its agents, its files and its marks. */
export class Namespace {
  private openPeeks = 0;

  constructor(private readonly host: Known) {}

  private async peek(name: string, care: string, rest: string[], reference: Noun): Promise<Noun | undefined> {
    const { cages, kit, stage } = this.host;
    const mark = care === "x" ? rest.pop() : undefined;
    const agent = this.openPeeks < MOST_NESTED_PEEKS ? await this.host.agent(name) : undefined;
    this.openPeeks++;
    const peeked = await agent?.quietly("peek", list([care, ...rest].map(cord))).finally(() => this.openPeeks--);
    if (!agent) this.openPeeks--;
    const given = slot(7, peeked?.product);
    const place = `${name}'s +on-peek at /${[care, ...rest].join("/")}`;
    if (peeked && peeked.product === undefined) stage.warn(`${place} crashed: ${peeked.stack.at(-1)}`);
    const cage =
      given === undefined || mark === undefined || mark === "noun" ? given : await cages.convert(given, cord(mark));
    if (cage === undefined) return undefined;
    const fits = await kit.call(
      "|=([want=type have=type] (~(nest ut want) | have))",
      new Cell(slot(3, reference) ?? NOUN_TYPE, slot(6, cage)!),
    );
    if (fits !== YES) stage.warn(`what ${place} gives does not nest in the type that was asked for`);
    return fits === YES ? slot(7, cage) : undefined;
  }

  private async clay(care: string, path: string[]): Promise<Noun | undefined> {
    const { builder, kit } = this.host;
    const { desk, marks } = builder;
    const file = `${path.slice(0, -1).join("/")}.${path.at(-1)}`;
    const [first = "", second = ""] = path;
    const wrapped = async (text: string, built: Built) => kit.call(`|=(core=vase ${text})`, await vaseOf(built));
    if (path.some((knot) => knot === ".." || knot.includes("/"))) return undefined;
    switch (care) {
      case "u":
        return loobean(path.length > 1 && desk.has(file));
      case "x":
        return desk.has(file)
          ? (
              await (builder.graph.hasMarks ? marks.data(file, path.at(-1)!) : marks.plainData(file, path.at(-1)!))
            ).value()
          : undefined;
      case "a":
        return desk.has(file) ? vaseOf(await builder.module(file)) : undefined;
      case "b":
        return wrapped(DAIS, await marks.core(first));
      case "c":
        return wrapped("|=(given=vase (slam core given))", await marks.cast(first, second));
      case "e":
        return (await marks.core(first)).value();
      case "f":
        return (await marks.cast(first, second)).value();
      case "y": {
        const names = desk.under(path);
        const hash = path.length > 1 && desk.has(file) ? new Cell(0, fromBytes(sha256(desk.bytes(file)))) : 0;
        return new Cell(
          hash,
          names.reduce<Noun>((map, name) => maps.put(map, new Cell(cord(name), 0)), 0),
        );
      }
      default:
        return undefined;
    }
  }

  async answer({ head: reference, tail: path }: Cell): Promise<Noun | undefined> {
    const { scene, kit, stage } = this.host;
    const knots = listItems(path)?.map((knot) => (isAtom(knot) ? cordText(knot) : "?")) ?? [];
    const [[vane, care = ""] = "", ship = "", desk = "", , ...rest] = knots;
    if (slaw("p", ship) !== BigInt(scene.our)) return undefined;
    if (vane === "g" && care === "u" && rest.every((knot) => knot === "")) return loobean(this.host.runs(desk));
    if (vane === "g" && care === "d" && rest.every((knot) => knot === ""))
      return this.host.runs(desk) ? cord("base") : undefined;
    if (vane === "g") return this.peek(desk, care, rest, reference);
    // As on a fake ship, where each ship has the sponsor that its name gives it.
    const other = slaw("p", rest[0] ?? "");
    if (vane === "j" && desk === "sein" && other !== null) return kit.call("^sein:title", atom(other));
    if (vane === "j" && desk === "fake") return YES;
    if (vane !== "c") return undefined;
    return this.clay(care, rest).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      stage.warn(`the scry of ${pathText(path)} has no answer: ${error.message.split("\n")[0]}`);
      return undefined;
    });
  }
}
