import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { InputError, refuse } from "../../core/errors.js";
import { grouped, mugText, wholeNumber } from "../../core/format.js";
import { tankLines } from "../../core/hints/tank.js";
import { cord } from "../../core/noun/atom.js";
import { slot } from "../../core/noun/axis.js";
import { mug } from "../../core/noun/mug.js";
import type { Noun } from "../../core/noun/noun.js";
import { Cell, isAtom, isCell, list, listItems, untuple } from "../../core/noun/noun.js";
import type { Runtime } from "../../core/runtime.js";
import { onFile } from "../../disk/files.js";
import { DEFAULT_NOW } from "../../hoon/build/generators.js";
import { tagText } from "../effects.js";
import type { EventHost, HostEvent, Stage } from "../events.js";
import { POKE } from "../events.js";
import { FourArms } from "../four-arms.js";
import { atomOf, later, TICK } from "../script.js";
import { Checkpoints } from "./checkpoints.js";
import type { LoggedEvent } from "./event-log.js";
import { EventLog, epochFolders } from "./event-log.js";
import type { ShipOptions } from "./ship.js";
import { runLifecycle, sendOrders } from "./ship.js";
import type { ShipState } from "./snapshot.js";
import { readRock, readSnapshot, snapshotEvent } from "./snapshot.js";

const CRUD = cord("crud");
/** A checkpoint is worth its cost after this much replay, or after several times what the last one took. */
const LEAST_MS_BETWEEN_CHECKPOINTS = 500;
const REPLAY_FOR_EACH_SAVE = 10;

interface Start {
  /** The last event in it. */
  event: number;
  path: string;
  /** Undefined for a checkpoint of ours that has gone. */
  load(stage: Stage): Promise<ShipState | undefined> | ShipState | undefined;
}

/** A `%crud` is `[now wire %crud [mote tang] wire card]`. */
function failureIn(event: Noun): { mote: Noun; tang: Noun; retried: Cell } | undefined {
  const [now = 0, , tag, goof, ovum] = untuple(event, 5) ?? [];
  return tag === CRUD && isCell(goof) && isCell(ovum)
    ? { mote: goof.head, tang: goof.tail, retried: new Cell(now, ovum) }
    : undefined;
}

/** Replays a pier from the nearest state that was saved, and never writes to it. */
export class PierHost implements EventHost {
  readonly runtime: Runtime;
  readonly isSecret = true;
  private readonly log: EventLog;
  private readonly checkpoints: Checkpoints;

  constructor(
    private readonly folder: string,
    private readonly options: ShipOptions,
  ) {
    this.runtime = options.runtime;
    this.log = new EventLog(join(folder, ".urb/log"), options.maxInput);
    this.checkpoints = new Checkpoints(realpathSync(folder));
  }

  /** The states of the pier's own, of which one that cannot be read is only warned of. */
  private savedStates(stage: Stage): Start[] {
    const { maxMemory } = this.options;
    const inside = (path: string) => join(this.folder, ".urb", path);
    const rocks = existsSync(inside("roc")) ? onFile("read", inside("roc"), () => readdirSync(inside("roc"))) : [];
    const images = [inside("chk"), ...epochFolders(inside("log"))].map((each) => join(each, "image.bin"));
    const snapshots = images.filter(existsSync).flatMap((path) => {
      try {
        return { event: snapshotEvent(path), path, load: () => readSnapshot(path, maxMemory) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        stage.warn(`${error.message}; it is left out`);
        return [];
      }
    });
    if (existsSync(inside("chk/north.bin")))
      stage.warn(
        `the snapshot in ${inside("chk")} is of a Vere before 4, which is not read; urbit cram makes a rock that is`,
      );
    return [
      ...snapshots,
      ...rocks.flatMap((name) => {
        const [event, path] = [wholeNumber(name.replace(/\.jam$/, "")), inside(`roc/${name}`)];
        return event === undefined ? [] : { event, path, load: () => readRock(path, maxMemory) };
      }),
    ];
  }

  /** Those from which the log leads on, earliest first. */
  private starts(stage: Stage): Start[] {
    const { log, checkpoints } = this;
    const lifecycle: Start = {
      event: log.life,
      path: "the lifecycle",
      async load() {
        const events = [...log.events(1, log.life)].map((event) => event.noun());
        return { core: await runLifecycle(stage, list(events)), registrations: 0 };
      },
    };
    const ours = checkpoints.events.filter((event) => log.event(event)?.mug);
    const all = [
      ...(log.first === 1 ? [lifecycle] : []),
      ...this.savedStates(stage),
      ...ours.map((event) => ({ event, path: checkpoints.pathOf(event), load: () => this.ownState(event) })),
    ];
    const usable = all.filter(({ event }) => log.first === undefined || (event >= log.first - 1 && event <= log.last!));
    if (usable.length === 0)
      refuse(
        `${this.folder} has no snapshot or rock from which its log, which starts at event ${grouped(log.first ?? 0)}, leads on`,
      );
    return usable.sort((a, b) => a.event - b.event);
  }

  private ownState(event: number): ShipState | undefined {
    const state = this.checkpoints.load(event);
    return state && mug(state.core) === this.log.event(event)!.mug ? state : undefined;
  }

  private firstFailure(stage: Stage, from: number): number | undefined {
    for (const event of this.log.events(from)) {
      if (failureIn(event.noun())) return event.number;
      stage.check();
    }
    return undefined;
  }

  /** The event that the state must come before. */
  private firstNeeded(stage: Stage, earliest: number, last: number): number {
    const { wanted, from } = stage;
    if (wanted === "default")
      return this.options.orders.length > 0 ? last + 1 : (this.firstFailure(stage, earliest) ?? last);
    if (wanted !== undefined && wanted < earliest)
      refuse(`--event: the first event that ${this.folder} can replay is ${grouped(earliest)}`);
    return wanted ?? Math.max(from ?? 0, earliest);
  }

  private async load(stage: Stage, starts: Start[]): Promise<{ event: number; core: Noun }> {
    for (const { event, path, load } of starts.toReversed()) {
      const state = await load(stage);
      if (state === undefined) continue;
      const logged = this.log.event(event)?.mug;
      if (logged && logged !== mug(state.core))
        refuse(
          `${path} does not fit the log: its core has mug ${mugText(mug(state.core))}, and event ${grouped(event)} left ${mugText(logged)}`,
        );
      if (state.registrations !== 0) this.runtime.dashboard.load(state.registrations);
      return { event, core: state.core };
    }
    return refuse(`${this.folder} has no saved state that is early enough`);
  }

  /** A failed event is in the log as the `%crud` that told Arvo of it. */
  private async replay(stage: Stage, arvo: FourArms, logged: LoggedEvent): Promise<HostEvent> {
    const { number } = logged;
    const noun = logged.noun();
    const eventOf = (sample: Noun) => arvo.event(number, tagText(slot(7, sample)), "logged", POKE, sample);
    const failure = failureIn(noun);
    const event = eventOf(noun);
    if (failure === undefined) {
      await arvo.poke(event);
      return event;
    }
    const failed = { ...eventOf(failure.retried), isFailure: true };
    // What was stopped for its time or its memory might never end here.
    const isRun =
      stage.wanted === undefined
        ? failure.mote === cord("exit")
        : stage.wanted === "default"
          ? this.options.orders.length === 0
          : stage.wanted === number;
    const tang = (listItems(failure.tang) ?? []).flatMap((tank) => tankLines(tank));
    const told = [`the ship logged ${tagText(failure.mote) || "a failure"}`, ...tang];
    const again = isRun ? await stage.run(failed) : { product: undefined, stack: told, printed: [], steps: 0, ms: 0 };
    const outcome = arvo.settle(await stage.evaluate(event, `event ${grouped(number)}`));
    const stack = again.product === undefined ? again.stack : [...told, "it does not crash here"];
    stage.tell(failed, { ...outcome, ...again, stack, failed: true });
    return event;
  }

  async play(stage: Stage): Promise<void> {
    try {
      await this.playLog(stage);
    } finally {
      this.log.close();
    }
  }

  private async playLog(stage: Stage): Promise<void> {
    const { log, options } = this;
    const starts = this.starts(stage);
    const last = log.last ?? starts.at(-1)!.event;
    const needed = this.firstNeeded(stage, starts[0]!.event + 1, last);
    const start = await this.load(
      stage,
      starts.filter(({ event }) => event < needed || log.last === undefined),
    );
    const arvo = new FourArms(stage, this.folder, start.core, options.describe);
    let [savedAt, savingMs, agrees] = [performance.now(), 0, true];
    for (const logged of log.events(start.event + 1, last)) {
      const before = logged.number - 1;
      const waited = performance.now() - savedAt;
      const isDue =
        waited >
        LEAST_MS_BETWEEN_CHECKPOINTS +
          (logged.number === needed ? 0 : savingMs * REPLAY_FOR_EACH_SAVE + LEAST_MS_BETWEEN_CHECKPOINTS * 4);
      if (isDue && agrees && before > start.event) {
        const startedAt = performance.now();
        this.checkpoints.save(before, { core: arvo.core, registrations: this.runtime.dashboard.save() });
        savedAt = performance.now();
        savingMs = savedAt - startedAt;
      }
      const event = await this.replay(stage, arvo, logged);
      if (agrees && logged.mug !== 0 && logged.mug !== mug(arvo.core)) {
        agrees = false;
        await stage.mismatch({ event, logged: logged.mug, ours: mug(arvo.core) });
      }
    }
    const lastTime = last > log.life ? slot(2, log.event(last)?.noun()) : undefined;
    const now = options.scene.now ?? (isAtom(lastTime) ? later(lastTime, TICK) : atomOf(DEFAULT_NOW, "da", "--now"));
    await sendOrders(stage, arvo, options.orders, last, now);
  }
}
