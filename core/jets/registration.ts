import type { Arm } from "../machine/arm.js";
import { MissReason } from "../machine/hooks.js";
import { slot } from "../noun/axis.js";
import { equal } from "../noun/equal.js";
import { type Atom, Cell, type Noun } from "../noun/noun.js";
import type { JetCaller } from "./caller.js";
import type { Jet } from "./jet.js";

const NO_CORE = new Cell(0, 0);

/** A core that has passed through a `%fast` hint. */
export class Registration {
  /** A path such as `k140/one/dec`. It starts with `?` where the outer cores are unknown. */
  readonly label: string;
  readonly isRooted: boolean;
  /** The last clue that was found to say nothing new of this core. */
  lastClue: Noun = NO_CORE;
  /** The battery of the core that the label's `?` stands for. */
  unknownAncestor: Arm | undefined = undefined;
  jet: Jet | undefined = undefined;
  caller: JetCaller | undefined = undefined;
  miss: MissReason | undefined = MissReason.NoSuchJet;
  /** The jet was chosen by name alone and passed a trial, or the root is a Hoon that we do not know. */
  inferred = false;
  hasFired = false;
  /** A flag has switched the jet off, and it is kept for a kernel's compiler alone. */
  isForCompiler = false;
  /** The battery that first took each name under this core. */
  readonly children = new Map<string, Arm>();
  /** Other names that this core was later given. The first one stands. */
  readonly clashes = new Set<string>();
  /** The last parent that matched. Most gates see the same one every time. */
  lastParent: Noun = NO_CORE;
  /** The registration of the same battery before this one. */
  previous: Registration | undefined = undefined;

  constructor(
    readonly index: number,
    readonly id: number,
    readonly name: string,
    readonly arm: Arm,
    readonly parentAxis: Atom,
    readonly parent: Registration | undefined,
    /** With no parent: a root's payload, or the very core that was found where a registered parent should be. */
    readonly anchor: Noun,
    readonly isRoot: boolean,
  ) {
    this.label = isRoot ? name : `${parent?.label ?? "?"}/${name}`;
    this.isRooted = !this.label.startsWith("?/");
  }

  hasBattery(battery: Noun): boolean {
    return equal(battery, this.arm.formula);
  }

  acceptsParent(core: Noun | undefined): boolean {
    if (core === this.lastParent) return true;
    if (core === undefined) return false;
    const { parent } = this;
    const matches =
      parent === undefined
        ? equal(core, this.anchor)
        : typeof core === "object" &&
          parent.hasBattery(core.head) &&
          parent.acceptsParent(slot(parent.parentAxis, core));
    if (matches) this.lastParent = core;
    return matches;
  }

  /** Searches this and the earlier registrations of the battery, which the core is known to have. */
  firstMatch(core: Noun): Registration | undefined {
    let candidate: Registration | undefined = this;
    while (candidate && !candidate.acceptsParent(slot(candidate.parentAxis, core))) candidate = candidate.previous;
    return candidate;
  }
}

export const newestOf = (arm: Arm): Registration | undefined => arm.newest as Registration | undefined;
