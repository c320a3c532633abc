import { LimitError } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import { byteLength, cord, cordText, pathText } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import type { Atom, Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, list, listItems, tuple, untuple } from "../../core/noun/noun.js";
import type { Scene } from "../script.js";
import type { Cages } from "./cages.js";
import type { Incoming, Input, Outgoing, Taken } from "./guest.js";
import { type Guest, tangOf } from "./guest.js";
import type { AgentArm } from "./kit.js";
import type { Lick } from "./lick.js";

const MOST_CAUSED = 20_000;

type Move = () => Promise<void>;

export interface Timer {
  at: Atom;
  guest: Guest;
  wire: Noun;
}

/** What a router needs of its host. */
export interface Directory {
  readonly scene: Scene;
  readonly cages: Cages;
  readonly lick: Lick | undefined;
  /** An agent of the desk, started if it has yet to be. */
  agent(name: string): Promise<Guest | undefined>;
  /** Puts the agent's name in front, if it is not the one that the user gave. */
  kindFor(guest: Guest, kind: string): string;
}

const word = (noun: Noun | undefined): string => (isAtom(noun) && byteLength(noun) <= 64 ? cordText(noun) : "");
const ackOf = (tag: string, { tang }: Taken): Cell => new Cell(cord(tag), tang === undefined ? 0 : new Cell(0, tang));
const KICKED = new Cell(cord("kick"), 0);

/** Delivers cards between the guests of one ship, depth first as Arvo does. Any other card is only shown. */
export class Router {
  timers: Timer[] = [];
  private readonly waiting: Move[] = [];
  private ducts = 0;

  constructor(private readonly host: Directory) {}

  private next(moves: Move[]): void {
    this.waiting.push(...moves.toReversed());
  }

  async drain(): Promise<void> {
    for (let moves = 0; this.waiting.length > 0; moves++) {
      if (moves > MOST_CAUSED)
        throw new LimitError(
          "steps",
          `one event has led to more than ${grouped(MOST_CAUSED)} cards; the agents may be in a loop`,
        );
      await this.waiting.pop()!();
    }
  }

  /** `subscriber` is the one that a fact with no paths goes to. */
  follow(guest: Guest, { cards = [] }: Taken, subscriber?: Incoming): void {
    this.next(cards.map((card) => () => this.deliver(guest, card, subscriber)));
  }

  async send(guest: Guest, input: Input, subscriber?: Incoming): Promise<Taken> {
    const taken = await guest.take({ ...input, kind: this.host.kindFor(guest, input.kind) });
    this.follow(guest, taken, subscriber);
    return taken;
  }

  private caused(arm: AgentArm, sample: Noun, kind: string): Input {
    return { arm, sample, kind, src: this.host.scene.our, source: "caused" };
  }

  /** A crash where there is nobody to refuse goes to `+on-fail`. */
  private async sendOrFail(guest: Guest, input: Input, term: Noun): Promise<Taken> {
    const taken = await this.send(guest, input);
    if (taken.tang !== undefined) await this.send(guest, this.caused("fail", new Cell(term, taken.tang), "on-fail"));
    return taken;
  }

  arvoSign(guest: Guest, wire: Noun, sign: Noun, kind: string, source: Input["source"]): Promise<Taken> {
    return this.sendOrFail(
      guest,
      { ...this.caused("arvo", new Cell(wire, sign), kind), source },
      cord("arvo-response"),
    );
  }

  async agentSign(
    guest: Guest,
    wire: Noun,
    sign: Cell,
    given?: Pick<Input, "src" | "source">,
    outgoing?: Outgoing,
  ): Promise<void> {
    const tag = word(sign.head);
    const forget = () => (guest.outgoing = guest.outgoing.filter((each) => each !== outgoing));
    if (tag === "kick" || (tag === "watch-ack" && sign.tail !== 0)) forget();
    else if (tag === "watch-ack" && outgoing) outgoing.isAcked = true;
    const kind = [tag, tag === "fact" && word(slot(6, sign)), pathText(wire)].filter(Boolean).join(" ");
    const { tang } = await this.sendOrFail(
      guest,
      { ...this.caused("agent", new Cell(wire, sign), kind), ...given },
      sign.head,
    );
    if (tang === undefined || tag !== "fact" || !outgoing) return;
    this.next([() => this.leave(guest, outgoing), () => this.agentSign(guest, wire, KICKED)]);
  }

  async watch(guest: Guest, input: Input, from?: Incoming["from"]): Promise<Taken> {
    const subscriber = {
      duct: list([list([cord("nockscope"), cord(String(++this.ducts))])]),
      ship: input.src,
      path: input.sample,
      from,
    };
    guest.incoming.push(subscriber);
    const taken = await this.send(guest, input, subscriber);
    if (taken.tang !== undefined) guest.incoming = guest.incoming.filter((each) => each !== subscriber);
    return taken;
  }

  async unsubscribe(guest: Guest, subscriber: Incoming, source: Input["source"]): Promise<void> {
    guest.incoming = guest.incoming.filter((each) => each !== subscriber);
    const input = this.caused("leave", subscriber.path, `leave ${pathText(subscriber.path)}`);
    await this.sendOrFail(guest, { ...input, src: subscriber.ship as Atom, source }, cord("leave"));
  }

  private async leave(guest: Guest, outgoing: Outgoing): Promise<void> {
    guest.outgoing = guest.outgoing.filter((each) => each !== outgoing);
    const target = outgoing.ship === this.host.scene.our ? await this.host.agent(word(outgoing.agent)) : undefined;
    const subscriber = target?.incoming.find(({ from }) => from?.outgoing === outgoing);
    if (subscriber) await this.unsubscribe(target!, subscriber, "caused");
  }

  private async toAgent(guest: Guest, wire: Noun, ship: Noun, agent: Noun, task: Cell): Promise<void> {
    const tag = word(task.head);
    const existing = guest.outgoing.find(
      (each) => equal(each.wire, wire) && each.ship === ship && each.agent === agent,
    );
    if (tag === "leave") return existing && this.leave(guest, existing);
    const [mark, payload] = tag.endsWith("-as") ? [slot(6, task), slot(7, task)!] : [undefined, task.tail];
    const isWatch = tag.startsWith("watch");
    if (isWatch && existing) {
      await this.send(
        guest,
        this.caused(
          "fail",
          new Cell(cord("watch-not-unique"), tangOf([`the wire ${pathText(wire)} is in use`])),
          "on-fail",
        ),
      );
      return;
    }
    const outgoing = isWatch ? { wire, ship, agent, path: payload, isAcked: false } : undefined;
    if (outgoing) guest.outgoing.push(outgoing);
    // An agent that starts now has its own cards dealt with first.
    const before = this.waiting.length;
    const target = ship === this.host.scene.our ? await this.host.agent(word(agent)) : undefined;
    if (target === undefined) return;
    this.waiting.splice(before, 0, async () => {
      const cage = outgoing || mark === undefined ? payload : await this.host.cages.convert(payload, mark);
      const taken = outgoing
        ? await this.watch(target, this.caused("watch", payload, `watch ${pathText(payload)}`), {
            guest,
            outgoing,
            mark,
          })
        : cage === undefined
          ? { tang: tangOf([`the value does not convert to %${word(mark)}`]) }
          : await this.send(target, this.caused("poke", cage, `poke ${word(slot(2, cage))}`));
      this.next([
        () => this.agentSign(guest, wire, ackOf(outgoing ? "watch-ack" : "poke-ack", taken), undefined, outgoing),
      ]);
    });
  }

  private give(guest: Guest, gift: Cell, current: Incoming | undefined): void {
    const tag = word(gift.head);
    const paths = listItems(slot(6, gift)) ?? [];
    const ship = tag === "kick" ? slot(15, gift) : undefined;
    const reached = guest.incoming.filter(
      (each) =>
        (ship === undefined || each.ship === ship) &&
        (paths.length > 0 ? paths.some((path) => equal(path, each.path)) : ship !== undefined || each === current),
    );
    if (tag === "kick") guest.incoming = guest.incoming.filter((each) => !reached.includes(each));
    else if (tag !== "fact") return;
    this.next(
      reached.flatMap(({ from }) =>
        from
          ? async () => {
              const { guest: subscriber, outgoing, mark } = from;
              if (!subscriber.outgoing.includes(outgoing)) return;
              const cage =
                tag === "kick"
                  ? undefined
                  : mark === undefined
                    ? slot(7, gift)
                    : await this.host.cages.convert(slot(7, gift)!, mark);
              await this.agentSign(
                subscriber,
                outgoing.wire,
                cage === undefined ? KICKED : new Cell(gift.head, cage),
                undefined,
                outgoing,
              );
            }
          : [],
      ),
    );
  }

  private async toVane(guest: Guest, wire: Noun, note: Noun): Promise<void> {
    const [vane, tag, rest = 0] = untuple(note, 3) ?? [];
    const { lick } = this.host;
    const task = `${word(vane)} ${word(tag)}`;
    const isSame = (timer: Timer) => timer.guest === guest && timer.at === rest && equal(timer.wire, wire);
    if (task === "b wait") this.timers.push({ at: rest as Atom, guest, wire });
    else if (task === "b rest") this.timers = this.timers.filter((timer) => timer !== this.timers.find(isSame));
    else if (task === "l spin") await lick?.spin(guest, wire, rest);
    else if (task === "l shut") lick?.shut(guest, rest);
    else if (task === "l spit") lick?.spit(guest, (rest as Cell).head, (rest as Cell).tail);
  }

  private async deliver(guest: Guest, card: Noun, subscriber: Incoming | undefined): Promise<void> {
    if (word(slot(2, card)) === "give") return this.give(guest, slot(3, card) as Cell, subscriber);
    const [tag, wire = 0, to, rest = 0] = untuple(card, 4) ?? [];
    if (word(tag) !== "pass") return;
    if (word(to) === "arvo") await this.toVane(guest, wire, rest);
    else if (word(to) === "agent")
      await this.toAgent(guest, wire, slot(4, rest)!, slot(5, rest)!, slot(3, rest) as Cell);
  }

  /** Fires the earliest timer, if it is due by then. */
  async fireTimer(until: Atom | undefined): Promise<boolean> {
    const { scene } = this.host;
    const timer = this.timers.reduce<Timer | undefined>(
      (first, each) => (first && first.at <= each.at ? first : each),
      undefined,
    );
    if (timer === undefined || (until !== undefined && timer.at > until)) return false;
    this.timers = this.timers.filter((each) => each !== timer);
    if (timer.at > scene.now) scene.now = timer.at;
    await this.arvoSign(
      timer.guest,
      timer.wire,
      tuple(cord("behn"), cord("wake"), 0),
      `wake ${pathText(timer.wire)}`,
      "given",
    );
    await this.drain();
    return true;
  }
}
