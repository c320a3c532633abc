import { Wait } from "../../core/machine/frame.js";
import type { JetEvent } from "../../core/machine/hooks.js";
import type { State } from "../../core/machine/state.js";
import { follow } from "../../core/noun/axis.js";
import { equal } from "../../core/noun/equal.js";
import type { Noun } from "../../core/noun/noun.js";
import { listItems } from "../../core/noun/noun.js";
import type { Replay } from "../replay/replay.js";
import type { Task } from "../replay/task.js";
import type { Place } from "./place.js";
import { productAt } from "./place.js";
import type { OpenStep } from "./positions.js";

/** A gate that a jet called. */
interface GateCall {
  start: number;
  /** The step after its last. */
  end?: number;
  product?: Noun;
}

interface Walk {
  name: string;
  /** The jet's own gate, and where it was made. */
  core: Noun;
  corePlace(path: string): Place;
  calls: GateCall[];
}

const STRETCH = 200_000;
/** In a gate, the way to its sample, and to the two halves of that. */
const [SAMPLE, FIRST, SECOND] = ["10", "100", "101"];
/** These run a part of their own Nock, and give its product. */
const BINDERS = ["mule", "mole"];
/** These give some of the items of their list, as they are. */
const FILTERS = ["skim", "skip", "sort"];

/** Splits a path into a list: which item it leads into, and the way on from there. */
function intoItem(path: string): [index: number, rest: string] | undefined {
  const index = path.indexOf("0");
  return index < 0 ? undefined : [index, path.slice(index + 1)];
}

/** Follows a value through a jet that calls gates, by what that jet is known to do. Each hop is checked by value. */
export class JetCrossings {
  constructor(private readonly replay: Replay) {}

  /** What the child of the call at `depth` gave, just before `end`. */
  childProduct(end: number, depth: number): Noun | undefined {
    let product: Noun | undefined;
    const exit = (_call: number, at: number, value: Noun) => {
      if (at === depth + 1) product = value;
    };
    this.replay.watch(end - 1, end, () => ({ exit }));
    return product;
  }

  /** The calls that the jet in a frame has made before `end`. */
  private *walk(frame: OpenStep, depth: number, end: number): Task<Walk | undefined> {
    const calls: GateCall[] = [];
    let hit: (JetEvent & { step: number }) | undefined;
    for (let at = Math.max(frame.step, this.replay.start); at < end; at += STRETCH) {
      this.replay.watch(at, Math.min(end, at + STRETCH), (machine) => ({
        jet(event) {
          if (event.depth === depth && !event.miss) hit ??= { ...event, step: machine.steps };
        },
        enter: (_call, entered) =>
          hit && entered === depth + 1 && calls.at(-1)?.start !== machine.steps && calls.push({ start: machine.steps }),
        exit: (_call, left, product) =>
          hit &&
          left === depth + 1 &&
          calls.length > 0 &&
          Object.assign(calls.at(-1)!, { end: machine.steps, product }),
      }));
      yield at;
    }
    if (hit === undefined) return undefined;
    const { label, core, step } = hit;
    return { name: label.split("/").at(-1)!, core, corePlace: (path) => productAt(step, depth + 1, path), calls };
  }

  /** Where a part of the jet's product came from. */
  *outOfJet(frame: OpenStep, end: number, depth: number, path: string): Task<Place | undefined> {
    const walk = yield* this.walk(frame, depth, end);
    const value = follow(path, this.childProduct(end, depth - 1));
    if (walk === undefined || value === undefined) return undefined;
    const { name, core, calls } = walk;
    const from = (call: GateCall | undefined, rest: string) => {
      const part = follow(rest, call?.product);
      return part !== undefined && equal(part, value) ? productAt(call!.end!, depth + 1, rest) : undefined;
    };
    const [index = -1, rest = ""] = intoItem(path) ?? [];
    if (name === "turn") return from(calls[index], rest);
    if (name === "murn") return from(calls.filter(({ product }) => product !== 0)[index], `1${rest}`);
    if (["roll", "reel", ...BINDERS].includes(name)) return from(calls.at(-1), path);
    if (frame.wait === Wait.Virtual) return path.startsWith("1") ? from(calls[0], path.slice(1)) : undefined;
    if (!FILTERS.includes(name) || index < 0) return undefined;
    const item = follow(`${"1".repeat(index)}0`, this.childProduct(end, depth - 1))!;
    const places = (listItems(follow(FIRST, core)) ?? []).flatMap((each, at) => (equal(each, item) ? at : []));
    return places.length === 1 ? walk.corePlace(`${FIRST}${"1".repeat(places[0]!)}0${rest}`) : undefined;
  }

  /** Where a part of the gate that a jet is about to call came from. */
  *intoGate({ frame, depth, steps, subject }: State, path: string): Task<Place | undefined> {
    const walk = yield* this.walk(frame!, depth - 1, steps);
    if (walk === undefined) return undefined;
    const { name, core } = walk;
    const calls = walk.calls.filter(({ start }) => start < steps);
    const isSame = (other: Noun | undefined) => other !== undefined && equal(other, follow(path, subject) ?? 0);
    const inCore = (way: string) => (isSame(follow(way, core)) ? walk.corePlace(way) : undefined);
    const isFold = name === "roll" || name === "reel";
    const index = name === "reel" ? (listItems(follow(FIRST, core))?.length ?? 0) - 1 - calls.length : calls.length;
    const item = `${FIRST}${"1".repeat(Math.max(0, index))}0`;
    if (frame!.wait === Wait.Virtual) return inCore(`${FIRST}0${path}`);
    if (BINDERS.includes(name)) return inCore(path);
    if (!path.startsWith(SAMPLE)) return SAMPLE.startsWith(path) ? undefined : inCore(SECOND + path);
    if (!isFold) return name === "sort" ? undefined : inCore(item + path.slice(SAMPLE.length));
    if (path.startsWith(FIRST)) return inCore(item + path.slice(FIRST.length));
    const last = calls.at(-1);
    if (last === undefined || !path.startsWith(SECOND)) return path === SAMPLE ? undefined : inCore(SECOND + path);
    const rest = path.slice(SECOND.length);
    return isSame(follow(rest, last.product)) ? productAt(last.end!, depth, rest) : undefined;
  }
}
