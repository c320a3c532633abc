import { isWellFormed } from "../../core/machine/formula.js";
import type { State } from "../../core/machine/state.js";
import type { Noun } from "../../core/noun/noun.js";
import { isCell } from "../../core/noun/noun.js";
import type { Variable } from "../../hoon/types.js";
import { Names } from "../replay/names.js";
import type { Replay } from "../replay/replay.js";
import { openAt } from "./positions.js";
import type { Typed } from "./scope.js";
import { Scopes } from "./scope.js";
import type { Activation } from "./stack.js";
import { activations } from "./stack.js";

/** A running function's place in a source file. */
export interface FramePlace {
  name: string;
  file: string | null;
  line: number | null;
}

/** Tail calls are looked for in this many of the innermost functions, and over this many steps of each one's call. */
const MOST_SEARCHED = 12;
const MOST_PUSHED = 32;
const STEPS_SEARCHED = 100_000;

/** The running functions as a programmer thinks of them, with their variables. */
export class Frames {
  private readonly known = [new WeakMap<State, Activation[]>(), new WeakMap<State, Activation[]>()];
  private readonly tailCallers = new Map<string, Activation[]>();
  private madeScopes: Scopes | undefined;

  constructor(
    readonly replay: Replay,
    readonly names = new Names(replay.program),
  ) {}

  get scopes(): Scopes {
    this.madeScopes ??= new Scopes(this.replay.program, this.replay.runtime);
    return this.madeScopes;
  }

  /** Code with no spots leaves no frame when it makes a tail call. Replaying the call finds the arms that it passed through. */
  private lostCallers({ name, call, depth, entry: { open } }: Activation, state: State): Activation[] {
    const { replay, names } = this;
    const key = `${call} ${name}`;
    const outermost = open.call === call ? open : openAt(state, depth)!;
    const start = Math.max(replay.start, outermost.parent?.step ?? 0);
    if (this.tailCallers.has(key) || outermost.step - start > STEPS_SEARCHED) return this.tailCallers.get(key) ?? [];
    const passed: Activation[] = [];
    replay.watch(start, outermost.step, (machine) => ({
      arm(armCall, _depth, subject, formula) {
        const arm = armCall === call ? replay.runtime.arms.of(formula) : undefined;
        const named = arm && !arm.builder ? names.of(arm, subject) : undefined;
        if (!named || named.isAnonymous || named.name === name || passed.some((each) => each.name === named.name))
          return;
        const innermost = { subject, formula, call, arm, step: machine.steps, parent: outermost.parent };
        const entry = { depth, open: innermost };
        passed.unshift({
          ...named,
          call,
          depth,
          arm,
          innermost,
          innermostDepth: depth,
          expression: undefined,
          times: 1,
          repeated: arm,
          entry,
          isTailCaller: true,
        });
      },
    }));
    return this.tailCallers.set(key, passed).get(key)!;
  }

  /** Innermost first. With `entered`, a `%spot` that is only about to run is left out. */
  of(state: State, entered = false): Activation[] {
    const known = this.known[Number(entered)]!;
    if (!known.has(state)) {
      const running = activations(state, this.names, undefined, entered);
      const searches = this.replay.program.hoon !== undefined;
      known.set(
        state,
        running.flatMap((each, index) =>
          searches && index < MOST_SEARCHED && each.arm ? [each, ...this.lostCallers(each, state)] : each,
        ),
      );
    }
    return known.get(state)!;
  }

  /** A library gate's type is found by its name. Its core lies under whatever its code has put on the subject. */
  private inLibrary({ name, innermost }: Activation): (Typed & { path: string }) | undefined {
    const type = this.scopes.libraryType(name);
    const { arms } = this.replay.runtime;
    let [value, path] = [innermost.subject, ""];
    for (; type !== undefined && isCell(value) && path.length < MOST_PUSHED; [value, path] = [value.tail, `${path}1`]) {
      const named = isWellFormed(value.head) ? this.names.of(arms.of(value.head), value) : undefined;
      if (named?.name === name && !named.isInner && this.scopes.types.fits(type, value)) return { type, value, path };
    }
    return undefined;
  }

  /** What a function's variables are part of: the step whose subject it is, and where in that it lies. */
  subjectOf(frame: Activation): Typed & { step: number; path: string } {
    const { expression, innermost } = frame;
    const typed = expression && this.scopes.subjectOf(expression);
    if (typed?.type !== undefined) return { ...typed, step: expression!.step, path: "" };
    return {
      step: innermost.step,
      ...((!frame.isOwn && this.inLibrary(frame)) || { value: innermost.subject, path: "" }),
    };
  }

  variablesOf(frame: Activation): Variable[] {
    const { type, value } = this.subjectOf(frame);
    return type === undefined ? [] : this.scopes.types.variables(type, value);
  }

  /** The type of what a function gives, by compiling its body again. */
  productType({ name, isOwn, entry }: Activation): Noun | undefined {
    const { names, scopes } = this;
    const body = names.written(entry.open.arm && names.of(entry.open.arm).spot);
    if (entry.open.arm === undefined) return entry.depth === 0 ? this.replay.program.hoon?.productType : undefined;
    if (!isOwn) return scopes.libraryType(name, true);
    return body && scopes.typeOf(names.source(body.spot)!.textOf(body.spot), body.subjectTypes[0]!);
  }

  placeOf({ name, expression, written }: Activation): FramePlace {
    const spot = expression?.spot;
    const file = this.names.source(spot)?.file.name ?? written?.source.file.name ?? spot?.path ?? null;
    return { name, file, line: spot?.line ?? written?.line ?? null };
  }
}
