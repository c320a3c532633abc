import { LEAF } from "../../core/hints/tank.js";
import { maps } from "../../core/jets/treap.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, list, loobean, tuple } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import type { Builder } from "../../hoon/build/builder.js";
import { programOf } from "../../hoon/build/program.js";
import type { Built, Made } from "../../hoon/build/workshop.js";
import { printValue } from "../../hoon/values.js";
import type { Evaluation, HostEvent, Stage } from "../events.js";
import type { Scene } from "../script.js";
import type { AgentArm, Kit } from "./kit.js";

/** What an agent or a thread is sent. */
export interface Input {
  arm: AgentArm;
  sample: Noun;
  /** As the list of events has it. */
  kind: string;
  src: Atom;
  source: HostEvent["source"];
}

/** A subscription of a guest's own. */
export interface Outgoing {
  wire: Noun;
  ship: Noun;
  agent: Noun;
  path: Noun;
  isAcked: boolean;
}

/** A subscription to a guest. */
export interface Incoming {
  duct: Noun;
  ship: Noun;
  path: Noun;
  /** Undefined for a subscriber outside the desk. */
  from?: { guest: Guest; outgoing: Outgoing; mark?: Noun };
}

/** The cards that an input gave, or the tang of its crash. */
export type Taken = { cards: Noun[]; tang?: undefined } | { cards?: undefined; tang: Noun };

/** What a guest needs of the host around it. */
export interface Surroundings {
  readonly stage: Stage;
  readonly builder: Builder;
  readonly kit: Kit;
  readonly scene: Scene;
  number(source: HostEvent["source"]): number;
  scries(): Pick<Evaluation, "scries" | "answer">;
}

const mapOf = (entries: Cell[]): Noun => entries.reduce<Noun>((map, entry) => maps.put(map, entry), 0);
const CARD_ROOM = 600;

/** An agent or a thread, with its subscriptions. */
export abstract class Guest {
  outgoing: Outgoing[] = [];
  incoming: Incoming[] = [];

  constructor(
    readonly name: string,
    protected readonly around: Surroundings,
  ) {}

  /** The subject that its file was compiled against. */
  abstract readonly imports: Built;

  abstract take(input: Input): Promise<Taken>;

  protected get boat(): Noun {
    return mapOf(
      this.outgoing.map(({ wire, ship, agent, isAcked, path }) =>
        tuple(tuple(wire, ship, agent), loobean(isAcked), path),
      ),
    );
  }

  protected get bitt(): Noun {
    return mapOf(this.incoming.map(({ duct, ship, path }) => tuple(duct, ship, path)));
  }

  protected eventOf(
    input: Input,
    file: SourceFile,
    subject: Noun,
    made: Pick<Made, "formula" | "type" | "units">,
  ): HostEvent {
    const { builder, scries } = this.around;
    const { kind, source } = input;
    const number = this.around.number(source);
    const program = () => programOf(builder.shop, `${this.name}, event ${number}`, subject, made.formula, made);
    return {
      number,
      kind,
      source,
      subject,
      formula: made.formula,
      givesCore: input.arm !== "peek",
      opensIn: file.path,
      program,
      ...scries(),
    };
  }

  protected async cardLines(cards: Noun[]): Promise<() => string[]> {
    const { type } = await this.around.kit.mold("card:agent:gall");
    return () => cards.map((card) => printValue(this.around.builder.shop.toolkit.types, type, card, CARD_ROOM));
  }
}

/** Innermost first, as a ship has it. */
export const tangOf = (stack: string[]): Noun =>
  list(stack.toReversed().map((line) => new Cell(LEAF, list([...new TextEncoder().encode(line)]))));
