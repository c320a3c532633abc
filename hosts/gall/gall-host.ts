import { LimitError, refuse } from "../../core/errors.js";
import { grouped, inert } from "../../core/format.js";
import { cord, cordText, pathText } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, isCell } from "../../core/noun/noun.js";
import type { SourceFile } from "../../core/program.js";
import type { Runtime } from "../../core/runtime.js";
import type { Builder } from "../../hoon/build/builder.js";
import { findFile } from "../../hoon/build/desk.js";
import { spellings } from "../../hoon/build/imports.js";
import type { Built } from "../../hoon/build/workshop.js";
import { snippet } from "../../hoon/build/workshop.js";
import type { Types } from "../../hoon/types.js";
import { tagText } from "../effects.js";
import type { Evaluation, EventHost, HostEvent, Stage } from "../events.js";
import { afterWaiting } from "../four-arms.js";
import type { Order, Scene } from "../script.js";
import { atomOf, firstWord, hoonOf, isEvent, pathOf, placeOfOrder, refuseOrder } from "../script.js";
import { Agent } from "./agent.js";
import { Cages } from "./cages.js";
import type { Guest, Input, Surroundings } from "./guest.js";
import type { AgentArm } from "./kit.js";
import { Kit, vaseOf } from "./kit.js";
import type { Lick } from "./lick.js";
import type { Known } from "./namespace.js";
import { Namespace } from "./namespace.js";
import type { Directory } from "./router.js";
import { Router } from "./router.js";
import type { SentEvent } from "./sent-event.js";
import { Thread } from "./thread.js";

export interface GallOptions {
  builder: Builder;
  file: SourceFile;
  /** The agent's name. Undefined for a thread. */
  name: string | undefined;
  orders: Order[];
  scene: Scene;
  /** Answers to scries, as a list of `[key value]`. */
  scries: Noun;
  /** A state for `+on-load`: a vase, a bare noun or Hoon. */
  state?: Noun | SourceFile;
  /** A thread's arguments, in Hoon. */
  args: string[];
  lick?: Lick;
  /** An event from a ship, to be replayed in place of any orders. */
  sent?: SentEvent;
  /** A file that a script names. */
  sourceAt(path: string, order: Order): SourceFile;
}

const AGENT_SIGNS = ["poke-ack", "watch-ack", "fact", "kick"];
const MOST_TIMERS_AT_ONCE = 10_000;

/** One ship's Gall, with the agents of one desk. Those that the user did not name start when they are first needed. */
export class GallHost implements EventHost, Surroundings, Directory, Known {
  readonly runtime: Runtime;
  readonly isSecret: boolean;
  readonly builder: Builder;
  readonly kit: Kit;
  readonly cages: Cages;
  readonly scene: Scene;
  readonly lick: Lick | undefined;
  stage!: Stage;
  private readonly router: Router = new Router(this);
  private readonly namespace: Namespace = new Namespace(this);
  private readonly agents = new Map<string, Agent>();
  private answers: Noun;
  private main!: Guest;
  private addressed!: Guest;
  /** The number of the order in hand, until an event takes it. */
  private unclaimed: number | undefined = 0;
  private lastNumber: number;

  constructor(private readonly options: GallOptions) {
    ({ builder: this.builder, lick: this.lick, scries: this.answers } = options);
    this.scene = { ...options.scene };
    this.isSecret = options.state !== undefined || options.sent !== undefined;
    this.runtime = this.builder.shop.host.runtime;
    this.kit = new Kit(this.builder.shop);
    this.cages = new Cages(this.builder, this.kit);
    this.lastNumber = options.orders.filter(isEvent).length;
  }

  /** The nth order is event n. What comes of it is numbered on from the last order. */
  number(source: HostEvent["source"]): number {
    const own = source === "given" ? this.unclaimed : undefined;
    if (own !== undefined) this.unclaimed = undefined;
    return own ?? ++this.lastNumber;
  }

  readonly scries = (): Pick<Evaluation, "scries" | "answer"> => ({
    scries: this.answers,
    answer: (question) => this.namespace.answer(question),
  });

  kindFor(guest: Guest, kind: string): string {
    return guest === this.main ? kind : `${guest.name}: ${kind}`;
  }

  private fileOf(name: string): string | undefined {
    return /^[a-z][a-z0-9-]*$/.test(name) ? findFile(this.builder.desk, spellings("app", name)) : undefined;
  }

  /** Those in `desk.bill`, or with none, all of `app/`. */
  runs(name: string): boolean {
    const { desk } = this.builder;
    const isBilled =
      !desk.has("desk.bill") ||
      desk
        .source("desk.bill")
        .text.replace(/::.*/g, "")
        .match(/[a-z][a-z0-9-]*/g)
        ?.includes(name);
    return this.agents.has(name) || (isBilled === true && this.fileOf(name) !== undefined);
  }

  async agent(name: string, isForced = false): Promise<Agent | undefined> {
    const path = isForced || this.runs(name) ? this.fileOf(name) : undefined;
    if (!this.agents.has(name) && path !== undefined) {
      const agent = await Agent.of(name, this.builder.desk.source(path), this);
      this.agents.set(name, agent);
      await this.router.send(agent, { arm: "init", sample: 0, kind: "init", src: this.scene.our, source: "caused" });
    }
    return this.agents.get(name);
  }

  private given(arm: AgentArm, sample: Noun, kind: string): Input {
    return { arm, sample, kind, src: this.scene.src, source: "given" };
  }

  private async stateFor(agent: Agent, state: Noun | SourceFile): Promise<Noun> {
    const { shop } = this.builder;
    if (typeof state === "object" && "text" in state) return vaseOf(await shop.compile(state, agent.imports));
    const { type: typeOfTypes } = await this.kit.mold("type");
    const { types } = shop.toolkit;
    if (
      isCell(state) &&
      isCell(state.head) &&
      types.fits(typeOfTypes, state.head) &&
      types.fits(state.head, state.tail)
    )
      return state;
    const { head: type } = (await agent.saved()) as Cell;
    return types.fits(type, state, 8)
      ? new Cell(type, state)
      : refuse(`--state: it is no vase, and does not fit the type of what ${agent.name} saves`);
  }

  /** False if the first event crashed, which leaves no agent. */
  private async start(): Promise<boolean> {
    const { name, orders, state, args, sourceAt } = this.options;
    const older = orders.find(({ verb }) => verb === "start");
    const file = older ? sourceAt(older.text, older) : this.options.file;
    let input: Input;
    if (name === undefined) {
      this.builder.graph.check(file);
      this.main = new Thread(this, file, await this.builder.file(file));
      const argument = await this.builder.shop.compile(
        snippet("--arg", args.length > 0 ? `[~ ${args.join(" ")}]` : "~"),
        this.main.imports,
      );
      input = this.given("init", await vaseOf(argument), "start");
    } else {
      const agent = await Agent.of(name, file, this);
      this.main = this.agents.set(name, agent).get(name)!;
      input =
        state === undefined
          ? this.given("init", 0, "init")
          : this.given("load", await this.stateFor(agent, state), "load");
    }
    this.addressed = this.main;
    const { tang } = await this.router.send(this.main, { ...input, src: this.scene.our });
    await this.router.drain();
    return tang === undefined;
  }

  private async sign(order: Order): Promise<void> {
    const { addressed: guest, router, builder, scene } = this;
    const [wireText, text] = firstWord(order.text);
    const wire = pathOf(order, wireText);
    const outgoing = guest.outgoing.find((each) => equal(each.wire, wire));
    const given = { src: (outgoing?.ship as Atom | undefined) ?? scene.src, source: "given" } as const;
    if (order.verb === "fact")
      return router.agentSign(
        guest,
        wire,
        new Cell(cord("fact"), await this.cages.read(order, text, guest.imports)),
        given,
        outgoing,
      );
    const sign = await builder.shop.compile(hoonOf(order, text), guest.imports);
    const value = await sign.value();
    const isAgents = AGENT_SIGNS.some((tag) => slot(2, value) === cord(tag));
    const mold = isAgents ? "sign:agent:gall" : "sign-arvo";
    if (!(await builder.shop.tryCompile(snippet("sign", `^-(${mold} it)`), builder.shop.with({ it: sign }))))
      refuseOrder(order, `this is not a ${mold}`);
    if (isAgents) await router.agentSign(guest, wire, value as Cell, given, outgoing);
    else await router.arvoSign(guest, wire, value, `sign ${tagText(slot(3, value))} ${wireText}`, "given");
  }

  private async fireTimers(until: Atom | undefined, isOver = () => false): Promise<void> {
    for (let fired = 0; !isOver() && (await this.router.fireTimer(until)); fired++) {
      if (fired > MOST_TIMERS_AT_ONCE)
        throw new LimitError("steps", `more than ${grouped(MOST_TIMERS_AT_ONCE)} timers have fired in one wait`);
    }
  }

  private async obey(order: Order): Promise<unknown> {
    const { addressed: guest, router, scene } = this;
    const { verb, text } = order;
    switch (verb) {
      case "poke": {
        const cage = await this.cages.read(order, text, guest.imports);
        return router.send(guest, this.given("poke", cage, `poke ${cordText(cage.head as Atom)}`));
      }
      case "peek":
        return router.send(guest, {
          ...this.given("peek", pathOf(order), `peek ${pathText(pathOf(order))}`),
          src: scene.our,
        });
      case "watch":
        return router.watch(guest, this.given("watch", pathOf(order), `watch ${pathText(pathOf(order))}`));
      case "leave": {
        const subscriber = guest.incoming.find(
          ({ ship, path, from }) => !from && ship === scene.src && equal(path, pathOf(order)),
        );
        return router.unsubscribe(
          guest,
          subscriber ?? refuseOrder(order, "this ship does not watch that path"),
          "given",
        );
      }
      case "fact":
      case "sign":
        return this.sign(order);
      case "wait": {
        const until = afterWaiting(order, scene.now);
        await this.fireTimers(until);
        scene.now = until;
        return undefined;
      }
      case "load": {
        if (!(guest instanceof Agent)) return refuseOrder(order, "a thread cannot be reloaded");
        const own = guest === this.main ? this.options.file : this.builder.desk.source(this.fileOf(guest.name)!);
        const file = text === "" ? own : this.options.sourceAt(text, order);
        const input = { kind: this.kindFor(guest, "load"), src: scene.our, source: "given" } as const;
        return router.follow(guest, await guest.reload(file, await guest.saved(), input));
      }
      default:
        return this.setScene(order);
    }
  }

  private async setScene(order: Order): Promise<void> {
    const [first] = firstWord(order.text);
    if (order.verb === "src") this.scene.src = atomOf(first, "p", placeOfOrder(order));
    else if (order.verb === "to")
      this.addressed =
        first === ""
          ? this.main
          : ((await this.agent(first.replace(/^[%:]/, ""), true)) ??
            refuseOrder(order, `the desk has no agent called ${inert(first)}`));
    else if (order.verb === "scry") await this.addAnswer(order, this.addressed.imports);
  }

  /** Until every socket is shut, or the user stops it. */
  private async serve(lick: Lick): Promise<void> {
    for (;;) {
      const soak = await lick.next(this.stage.isStopped);
      if (soak === undefined) return;
      await this.router.arvoSign(soak.guest, soak.wire, soak.sign, `soak ${tagText(soak.mark)}`, "given");
      await this.router.drain();
    }
  }

  /** The cards of `+on-load` are dropped: the ship's agent did not load just then. */
  private async replay({ name, state, bowl, arm, sample }: SentEvent): Promise<void> {
    const agent = await Agent.of(name, this.options.file, this);
    this.main = this.agents.set(name, agent).get(name)!;
    agent.bowlGiven = bowl;
    const { tang } = await agent.take(this.given("load", state, "load"));
    this.unclaimed = 1;
    if (tang === undefined) await agent.take(this.given(arm, sample, arm));
  }

  async play(stage: Stage): Promise<void> {
    this.stage = stage;
    if (this.options.sent) return this.replay(this.options.sent);
    const { orders } = this.options;
    // The answers at the top of a script are there for the first event too.
    const early = orders
      .slice(0, orders.some(isEvent) ? orders.findIndex(isEvent) : undefined)
      .filter(({ verb }) => verb === "scry");
    try {
      this.builder.graph.check(this.options.file);
      const imports = early.length > 0 ? await this.builder.subject(this.options.file) : undefined;
      for (const order of early) await this.addAnswer(order, imports!);
      if (!(await this.start())) return;
      let number = 0;
      for (const order of orders.filter((each) => !early.includes(each))) {
        this.unclaimed = isEvent(order) ? ++number : undefined;
        await this.obey(order);
        await this.router.drain();
      }
      this.unclaimed = undefined;
      const { main } = this;
      if (main instanceof Thread) await this.fireTimers(undefined, () => main.ending !== undefined);
      if (this.lick) await this.serve(this.lick);
    } finally {
      this.lick?.close();
    }
  }

  private async addAnswer(order: Order, imports: Built): Promise<void> {
    const [path, hoon] = firstWord(order.text);
    const key = pathOf(order, path);
    const value = await (await this.builder.shop.compile(hoonOf(order, hoon), imports)).value();
    this.answers = new Cell(new Cell(key, value), this.answers);
  }

  get library(): { types: Types; value: Noun } {
    const { toolkit, kernel } = this.builder.shop;
    return { types: toolkit.types, value: new Cell(kernel.library.type, kernel.library.value) };
  }

  saved(): Promise<Noun> {
    return this.main instanceof Agent ? this.main.saved() : refuse("--save: a thread has no state to save");
  }

  async ending(): Promise<{ lines: string[]; failed?: boolean }> {
    const { main } = this;
    const headed = (heading: string, lines: string[]) => [heading, ...lines.map((line) => `  ${line}`)];
    if (main instanceof Agent) return { lines: headed("state:", await main.stateLines()) };
    const { ending } = main as Thread;
    if (ending) return ending.failed ? ending : { lines: headed("result:", ending.lines) };
    return { lines: ["the thread is still waiting; a script's sign or fact can answer its last cards"], failed: true };
  }
}
