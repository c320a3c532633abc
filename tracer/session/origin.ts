import { inert } from "../../core/format.js";
import { newestOf } from "../../core/jets/registration.js";
import { Wait } from "../../core/machine/frame.js";
import type { JetEvent } from "../../core/machine/hooks.js";
import { hasEnded, type State } from "../../core/machine/state.js";
import { pathText } from "../../core/noun/atom.js";
import { axisPath, follow, pathAxis, slot } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import type { Atom, Cell, Noun } from "../../core/noun/noun.js";
import { isCell } from "../../core/noun/noun.js";
import { brief } from "../../core/noun/print.js";
import type { Replay } from "../replay/replay.js";
import type { Task } from "../replay/task.js";
import { JetCrossings } from "./jet-crossings.js";
import type { Place } from "./place.js";
import { productAt, subjectAt } from "./place.js";
import { endOfCall, type OpenStep, openAt, startOfCall } from "./positions.js";
import type { Watcher } from "./scan.js";
import { scan } from "./scan.js";

export interface Origin {
  kind: "input" | "constant" | "increment" | "cons" | "edit" | "test" | "jet" | "memo" | "scry" | "what-if";
  step: number;
  call: number;
  text: string;
  /** What that step made it from. */
  inputs: Place[];
}

type Hop = Place | Origin;

const made = (
  { step, call }: Pick<OpenStep, "step" | "call">,
  kind: Origin["kind"],
  text: string,
  inputs: Place[] = [],
): Origin => ({ kind, step, call, text, inputs });

/** Follows a part of a noun back through slots, edits and calls. It goes by path, so equal values are never confused. */
export class OriginFinder {
  private readonly jets: JetCrossings;

  constructor(private readonly replay: Replay) {
    this.jets = new JetCrossings(replay);
  }

  /** The product of the call that put a value in the memo cache. */
  private *memoised({ step, subject, formula }: OpenStep, path: string): Task<Place | undefined> {
    const body = slot(7, formula)!;
    const watcher: Watcher = (found, machine) => ({
      enter: (_call, _depth, other, entered) =>
        isCell(entered) && equal(entered, body) && equal(other, subject) && found(machine.steps),
    });
    const start = yield* scan(
      this.replay,
      step,
      -1,
      watcher,
      (at) => this.replay.stateAt(at).frame?.wait === Wait.Memo,
    );
    if (start === undefined) return undefined;
    const state = this.replay.stateAt(start);
    return productAt(yield* endOfCall(this.replay, state), state.depth, path);
  }

  private before(step: number): State {
    return this.replay.stateAt(step - 1, true);
  }

  /** A step with two children has just had the product of its second. This is where the first one's was. */
  private *firstProduct(end: number, depth: number, path: string): Task<Place> {
    let state = this.before(end);
    const { call } = openAt(state, depth + 1)!;
    for (let hops = 0; hops < 64 && !(state.call === call && state.fresh); hops++) {
      const { step } = openAt(state, depth + 1)!;
      state = step < state.steps ? this.replay.stateAt(step, true) : this.before(step);
    }
    const start = state.call === call && state.fresh ? state.steps : yield* startOfCall(this.replay, call, state.steps);
    return productAt(start ?? this.replay.start, depth + 1, path);
  }

  private jetOrigin(step: OpenStep, end: number, depth: number): Origin {
    let event: JetEvent | undefined;
    const jet = (hit: JetEvent) => {
      if (hit.depth === depth && !hit.miss) event = hit;
    };
    if (step.wait === Wait.Core) this.replay.watch(end - 1, end, () => ({ jet }));
    const registration = event ? this.replay.runtime.dashboard.locate(event.core) : step.arm && newestOf(step.arm);
    const inputs = event
      ? (registration?.jet?.parameters ?? []).map(({ axis }) => productAt(end, depth + 1, axisPath(axis)))
      : [];
    return made(step, "jet", `the jet ${inert(event?.label ?? registration?.label ?? "")}`, inputs);
  }

  private *fromSubject(step: number, path: string): Task<Hop> {
    const state = this.replay.stateAt(step, true);
    const { depth, frame } = state;
    const patch = this.replay.runtime.patches.find(
      (each) => each.step === step && path.startsWith(axisPath(each.axis)),
    );
    if (patch) return made({ step, call: state.call }, "what-if", "the value put in by a what-if");
    if (step <= this.replay.start) {
      const where = step === 0 ? "the program's subject" : "the subject where this trace starts";
      const before = this.replay.program.hoon?.toolkit && step === 0 ? "what was there before the run, at " : "";
      return made({ step: this.replay.start, call: state.call }, "input", `${before}+${pathAxis(path)} of ${where}`);
    }
    if (state.fresh) {
      if (frame!.wait === Wait.Cache) return productAt(step, depth, path);
      if (frame!.wait === Wait.ScryGate) return made(frame!, "scry", "the call of the scry gate");
      if (frame!.wait < Wait.Jet) return subjectAt(frame!.step, path);
      return (yield* this.jets.intoGate(state, path)) ?? this.jetOrigin(frame!, step, depth - 1);
    }
    const previous = openAt(this.before(step), depth)!;
    switch (previous.wait) {
      case Wait.Compose:
      case Wait.Core:
        return productAt(step, depth + 1, path);
      case Wait.NewFormula:
        return yield* this.firstProduct(step, depth, path);
      case Wait.Push: {
        const sides = (rest: string) => [productAt(step, depth + 1, rest), subjectAt(previous.step, rest)];
        return path === ""
          ? made(previous, "cons", "opcode 8, pushing onto the subject", sides(""))
          : sides(path.slice(1))[Number(path[0])]!;
      }
      case Wait.Jet:
      case Wait.Virtual:
        return this.jetOrigin(previous, step, depth);
      default:
        return subjectAt(previous.step, path);
    }
  }

  private *fromProduct(end: number, depth: number, path: string): Task<Hop> {
    if (end <= this.replay.start) return subjectAt(end, "");
    const last = openAt(this.before(end), depth)!;
    const { head: opcode, tail: operands } = last.formula as Cell;
    const second = (rest: string) => productAt(end, depth + 1, rest);
    const first = (rest: string) => this.firstProduct(end, depth, rest);
    switch (last.wait) {
      case undefined:
        if (opcode === 0) return subjectAt(last.step, axisPath(operands as Atom) + path);
        return made(
          last,
          "constant",
          `the constant ${brief(follow(path, operands) ?? operands)}, in ${brief(last.formula)}`,
        );
      case Wait.Tail:
        if (path === "") return made(last, "cons", "a cell of two formulas", [yield* first(""), second("")]);
        return path[0] === "1" ? second(path.slice(1)) : yield* first(path.slice(1));
      case Wait.Increment:
        return made(last, "increment", "opcode 4, an increment", [second("")]);
      case Wait.CellTest:
        return made(last, "test", "opcode 3, a cell test", [second("")]);
      case Wait.Right:
        return made(last, "test", "opcode 5, a comparison", [yield* first(""), second("")]);
      case Wait.EditValue: {
        const edited = axisPath(slot(4, operands) as Atom);
        if (path.startsWith(edited)) return second(path.slice(edited.length));
        if (!edited.startsWith(path)) return yield* first(path);
        return made(last, "edit", `opcode 10, an edit at +${pathAxis(edited)}`, [second(""), yield* first(path)]);
      }
      case Wait.Clue:
        return (yield* this.memoised(last, path)) ?? made(last, "memo", "a hit in the %memo cache");
      case Wait.ScryPath: {
        const asked = pathText(this.jets.childProduct(end, depth));
        return made(last, "scry", `the answer to the scry${asked ? ` of ${inert(asked)}` : ""}`, [second("")]);
      }
      case Wait.ScryGate:
        return second(`11${path}`);
      case Wait.Jet:
      case Wait.Virtual:
        return (yield* this.jets.outOfJet(last, end, depth, path)) ?? this.jetOrigin(last, end, depth);
      case Wait.Core:
        return this.jetOrigin(last, end, depth);
      default:
        return second(path);
    }
  }

  /** Where the subject of a state stands. That of a crash is the failing step's, or a crashing jet's gate. */
  subjectOf(state: State, path: string): Place {
    if (!hasEnded(state)) return subjectAt(state.steps, path);
    if (state.product !== undefined) return subjectAt(0, path);
    const failing = openAt(this.before(state.steps), state.depth)!;
    return equal(failing.subject as Noun, state.subject)
      ? subjectAt(failing.step, path)
      : productAt(state.steps, state.depth + 1, path);
  }

  *find(start: Place): Task<Origin> {
    let hop: Hop = start;
    while ("of" in hop) {
      yield hop.step;
      hop =
        hop.of === "subject"
          ? yield* this.fromSubject(hop.step, hop.path)
          : yield* this.fromProduct(hop.step, hop.depth, hop.path);
    }
    return hop;
  }

  /** An origin, then that of its first input, and so on. */
  *chain(start: Place, most: number): Task<Origin[]> {
    const chain = [yield* this.find(start)];
    while (chain.length < most && chain.at(-1)!.inputs.length > 0)
      chain.push(yield* this.find(chain.at(-1)!.inputs[0]!));
    return chain;
  }
}
