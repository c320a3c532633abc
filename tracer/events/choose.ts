import { LimitError, refuse } from "../../core/errors.js";
import { grouped } from "../../core/format.js";
import type { Noun } from "../../core/noun/noun.js";
import type { Program } from "../../core/program.js";
import type { Evaluated, EventHost, HostEvent, Mismatch, Outcome } from "../../hosts/events.js";
import type { StageOptions } from "./stage.js";
import { Curtain, mismatchText, playOn, RunningStage } from "./stage.js";

interface Candidate {
  event: HostEvent;
  /** How many there were before it. */
  registrations: number;
}

/** Plays a host up to the event that is to be the program. */
class Choosing extends RunningStage {
  chosen: Candidate | undefined;
  private lastNumber: number | undefined;
  private readonly counts = new WeakMap<HostEvent, number>();
  private readonly crashes: string[] = [];

  private choose(event: HostEvent): void {
    this.chosen = { event, registrations: this.counts.get(event)! };
  }

  override async run(event: HostEvent): Promise<Evaluated> {
    this.counts.set(event, this.runtime.dashboard.visible);
    this.lastNumber = Math.max(this.lastNumber ?? 0, event.number);
    const isWanted = event.number === this.wanted || (this.wanted === "default" && event.isFailure === true);
    try {
      // Only a run can tell which scries it needs.
      const evaluated = isWanted && !event.answer ? undefined : await super.run(event);
      if (!isWanted) return evaluated!;
    } catch (error) {
      const mayBeWanted = isWanted || (this.wanted === "default" && event.source === "given");
      if (!(error instanceof LimitError && mayBeWanted && (error.kind === "steps" || error.kind === "depth")))
        throw error;
    }
    this.choose(event);
    throw new Curtain();
  }

  tell(event: HostEvent, { failed }: Outcome): void {
    if (failed && event.source === "caused") this.crashes.push(`${grouped(event.number)} (${event.kind})`);
    if (this.wanted !== "default" || event.source === "caused" || !this.counts.has(event)) return;
    this.choose(event);
    if (failed) throw new Curtain();
  }

  async mismatch(mismatch: Mismatch): Promise<void> {
    if (this.wanted === "default" && mismatch.event === this.chosen?.event && !this.options.hasOrders) {
      this.warn(mismatchText(mismatch));
      throw new Curtain();
    }
    this.warn(`${mismatchText(mismatch)}. The events after it go on from our state, not the ship's`);
  }

  result(): Candidate {
    const { crashes, wanted, lastNumber } = this;
    if (crashes.length > 0)
      this.warn(
        `other events crashed on the way: ${crashes.slice(0, 5).join(", ")}${crashes.length > 5 ? " and more" : ""}; --event opens one`,
      );
    const last = lastNumber === undefined ? "" : `; the last is ${grouped(lastNumber)}`;
    return (
      this.chosen ??
      refuse(
        wanted === "default"
          ? "there is no event to run; give one with --poke, --peek or --events"
          : `--event: there is no event ${grouped(wanted!)}${last}`,
      )
    );
  }
}

/** One event as a program, with the answers to its scries. The events before it only prepare its subject. */
export async function chooseEvent(
  host: EventHost,
  options: StageOptions,
): Promise<{ program: Program; scries: Noun | undefined }> {
  const stage = new Choosing(host, options);
  await playOn(host, stage);
  const { event, registrations } = stage.result();
  const { number, givesCore, opensIn, scries } = event;
  const program = event.program();
  const info = { number, givesCore, opensIn, isSecret: host.isSecret };
  return {
    program: Object.assign(program, { registrations: host.runtime.dashboard.save(registrations), event: info }),
    scries,
  };
}
