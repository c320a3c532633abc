import type { Arm } from "../machine/arm.js";
import { type Answer, Detour } from "../machine/detour.js";
import type { Frame } from "../machine/frame.js";
import { KICK_UNJETTED, Wait } from "../machine/frame.js";
import type { Hooks } from "../machine/hooks.js";
import { MissReason } from "../machine/hooks.js";
import type { Memo } from "../machine/memo.js";
import type { Registers } from "../machine/registers.js";
import type { JetService } from "../machine/services.js";
import { Cell, type Noun } from "../noun/noun.js";
import type { Dashboard } from "./dashboard.js";
import { handedBack } from "./jet.js";
import type { JetInspector, JetProbe } from "./probe.js";
import { newestOf } from "./registration.js";

/** Memo entries of `%memo` have a formula here, which is never an atom. */
const JET_CACHE = 0;

/** What calling a jet needs of the runtime. */
export interface JetContext {
  readonly options: { inspectJet?: JetInspector };
  readonly dashboard: Dashboard;
  readonly memo: Memo;
  readonly probe: JetProbe | undefined;
  readonly lastScry: number;
}

/** Offers gates to their jets. All tiers come through here. */
export class Gates implements JetService {
  /** Whether the machine is running a kernel's compiler, and not the user's code. */
  runsCompiler = true;
  /** The compiler folds constants under virtualisation. */
  openFolds = 0;

  constructor(private readonly runtime: JetContext) {}

  labelOf(core: Noun): string | undefined {
    return this.runtime.dashboard.locate(core)?.label;
  }

  consult({ arm, subject, call, steps, hooks, depth }: Registers): Answer {
    return this.offer(arm!, subject, call, steps, hooks, depth);
  }

  /** Runs a gate's jet, if it has one, and tells the watchers how that went. */
  offer(arm: Arm, core: Noun, call: number, steps: number, hooks?: Hooks, depth = 0): Answer {
    const { probe, options, memo } = this.runtime;
    if (!arm.jetted && probe === undefined && hooks === undefined) return undefined;
    const match = newestOf(arm)!.firstMatch(core);
    const registration = match ?? newestOf(arm)!;
    let miss = match === undefined ? MissReason.ParentDiffers : match.miss;
    let answer: Answer;
    if (match?.isForCompiler && !(this.runsCompiler && this.openFolds === 0)) miss = MissReason.SwitchedOff;
    else if (match?.caller !== undefined) {
      const { caller } = match;
      const hadFired = match.hasFired;
      // A jet that crashes has fired too.
      match.hasFired = true;
      options.inspectJet?.(match, core);
      const startedAt = probe?.start(caller.isQuick) ?? 0;
      answer = caller.call(core);
      if (answer === undefined) {
        miss = MissReason.HandedBack;
        match.hasFired = hadFired;
      } else if (caller.keeps !== undefined) {
        const kept = memo.get(answer as Noun, JET_CACHE);
        const isOfUse = kept !== undefined && caller.reuses?.(core, kept) !== false;
        answer = isOfUse ? kept : new Detour(Wait.Cache, core, KICK_UNJETTED, answer as Noun);
      }
      if (answer instanceof Detour) {
        answer.owner = match.index;
        // A cache that lacks the answer is neither a hit nor a jet gone missing.
        if (answer.wait === Wait.Cache) return answer;
        if (answer.wait === Wait.Virtual) this.openFolds++;
        probe?.enterJet(match, call, steps);
      } else if (answer !== undefined) probe?.hit(match, steps, startedAt);
    }
    if (arm.builder && miss !== undefined) return undefined;
    if (miss !== undefined) probe?.miss(registration, miss, steps);
    hooks?.jet?.({ call, depth, label: registration.label, core, miss });
    return answer;
  }

  /** Goes on with the jet of registration `owner`, whose detour has given a product, or a tone that was `caught`. */
  proceed(wait: Wait, owner: number, core: Noun, state: Noun, product: Noun, step: number, caught = false): Answer {
    const { dashboard, memo, lastScry } = this.runtime;
    const { caller } = dashboard.at(owner);
    if (wait === Wait.Cache) {
      if (lastScry < step && caller!.keeps!(core, product)) memo.put(state, JET_CACHE, product);
      return product;
    }
    if (wait === Wait.Virtual) this.openFolds--;
    try {
      const answer = caller!.resume?.(state, wait === Wait.Virtual && !caught ? new Cell(0, product) : product);
      if (answer instanceof Detour) answer.owner = owner;
      return answer;
    } catch (error) {
      return handedBack(error);
    }
  }

  resume({ wait, subject, held, step }: Frame, product: Noun, caught = false): Answer {
    const { head: owner, tail: state } = held as Cell;
    return this.proceed(wait, owner as number, subject, state, product, step, caught);
  }
}
