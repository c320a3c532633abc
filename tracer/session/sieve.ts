import type { Spot } from "../../core/hints/spot.js";
import { readSpot } from "../../core/hints/spot.js";
import type { JetProbe } from "../../core/jets/probe.js";
import type { Registration } from "../../core/jets/registration.js";
import { Arm } from "../../core/machine/arm.js";
import type { State } from "../../core/machine/state.js";
import type { Atom, Cell, Noun } from "../../core/noun/noun.js";
import { isCell } from "../../core/noun/noun.js";
import type { RuntimeOptions } from "../../core/runtime.js";
import { Replay } from "../replay/replay.js";

/** Options for a runtime that calls `trip` at, at least, each step where a watcher would find something. */
export type Tripwire = (trip: (steps: number) => void) => Pick<RuntimeOptions, "probe" | "spots" | "hintWatch">;

const BLOCK = 2 ** 24;
const GRAIN = 2 ** 14;

/** Runs long stretches on the compiled tier, to learn which of them are worth watching step by step. */
export class Sieve {
  private readonly tripped = new Set<number>();
  private readonly sifted = new Set<number>();
  /** Compiled code is made for its probes, so it needs a runtime of its own. */
  private readonly replay: Replay;
  private reached: State | undefined;

  constructor({ program, settings, end, trace }: Replay, tripwire: Tripwire) {
    let last = -1;
    const trip = (steps: number) => {
      const grain = Math.floor(steps / GRAIN);
      if (grain !== last) this.tripped.add(grain);
      last = grain;
    };
    this.replay = new Replay(program, { ...settings, ...tripwire(trip), lean: true, foldsFrames: true }, end, trace);
  }

  mayHit(low: number, high: number): boolean {
    const { replay } = this;
    for (let block = Math.floor(Math.max(0, low) / BLOCK); block * BLOCK <= high; block++) {
      if (this.sifted.size === this.sifted.add(block).size) continue;
      const from = this.reached?.steps === block * BLOCK ? this.reached : replay.stateAt(block * BLOCK);
      this.reached = replay.runFrom(from, Math.min(replay.end, (block + 1) * BLOCK));
    }
    for (let grain = Math.floor(low / GRAIN); grain * GRAIN <= high; grain++) if (this.tripped.has(grain)) return true;
    return false;
  }
}

const ignore = (): void => {};

function remembered<Item extends { id: number }>(test: (item: Item) => boolean): (item: Item) => boolean {
  const verdicts: boolean[] = [];
  return (item) => (verdicts[item.id] ??= test(item));
}

export const armTripwire =
  (mayBeArm: (arm: Arm) => boolean, isJet: (label: string) => boolean): Tripwire =>
  (trip) => {
    const [wantsArm, wantsJet] = [remembered(mayBeArm), remembered(({ label }: Registration) => isJet(label))];
    const onJet = (registration: Registration, steps: number) => void (wantsJet(registration) && trip(steps));
    const probe: JetProbe = {
      wants: (callee) => (callee instanceof Arm ? wantsArm(callee) : wantsJet(callee)),
      enter: (arm, _call, steps) => void (wantsArm(arm) && trip(steps)),
      hit: onJet,
      enterJet: (registration, _call, steps) => onJet(registration, steps),
      miss: (registration, _reason, steps) => onJet(registration, steps),
      start: () => 0,
      leave: ignore,
      span: ignore,
      memo: ignore,
      overhead: ignore,
    };
    return { probe };
  };

export const missTripwire =
  (isJet: (label: string) => boolean): Tripwire =>
  (trip) => ({
    probe: { ...armTripwire(() => false, isJet)(trip).probe!, wants: () => false, hit: ignore, enterJet: ignore },
  });

export const spotTripwire =
  (wanted: (spot: Spot) => boolean): Tripwire =>
  (trip) => {
    const verdicts = new WeakMap<Cell, boolean>();
    const isWanted = (clue: Noun) => {
      if (!isCell(clue)) return false;
      if (!verdicts.has(clue)) verdicts.set(clue, ((spot) => spot !== undefined && wanted(spot))(readSpot(clue)));
      return verdicts.get(clue)!;
    };
    return {
      spots: {
        enter: (clue, _call, steps) => void (isWanted(clue) && trip(steps)),
        leave: ignore,
        entrance: (clue) => (isWanted(clue) ? (_call, steps) => trip(steps) : undefined),
      },
    };
  };

export const hintTripwire =
  (tag: Atom): Tripwire =>
  (tell) => ({ hintWatch: { tag, tell } });
