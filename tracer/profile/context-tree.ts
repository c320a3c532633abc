import type { Arm } from "../../core/machine/arm.js";
import { quotedBatteries } from "../../core/machine/formula.js";
import { equal } from "../../core/noun/equal.js";
import type { Cell } from "../../core/noun/noun.js";
import { armOf, type Callee, Context, NO_WAYS, WAYS } from "./tallies.js";

/** Recursion is spelled out this deep, while the tree is this small. */
const DEEPEST_RECURSION = 64;
const CONTEXTS_WITH_RECURSION = 20_000;
const MOST_CONTEXTS = 250_000;

/**
 * The tree of stacks, kept within bounds. Folding recursion leaves each stack with the same set of arms,
 * so totals stay exact. Only past MOST_CONTEXTS do new stacks lose their callers.
 */
export class ContextTree {
  readonly root = new Context({ id: -1, note: "" }, undefined, false, false);
  readonly all = [this.root];
  overflow: Context | undefined;
  private readonly flat = new Set<Callee>();
  private readonly quoted = new WeakMap<Arm, Cell[]>();

  flatten(callee: Callee): void {
    this.flat.add(callee);
    for (const context of this.all) context.isFlat ||= context.callee === callee;
  }

  follow(from: Context, callee: Callee, byTailCall: boolean): Context {
    const key = callee.id * 2 + (byTailCall ? 1 : 0);
    const recent = from.ways[key & (WAYS - 1)];
    return recent !== undefined && recent.callee === callee ? recent : this.lookUp(from, callee, key, byTailCall);
  }

  private lookUp(from: Context, callee: Callee, key: number, byTailCall: boolean): Context {
    let to = from.next?.get(key);
    if (to === undefined) {
      to = this.choose(from, callee, byTailCall);
      from.next = (from.next ?? new Map<number, Context>()).set(key, to);
    }
    if (from.ways === NO_WAYS) from.ways = [...NO_WAYS];
    from.ways[key & (WAYS - 1)] = to;
    return to;
  }

  private choose(from: Context, callee: Callee, byTailCall: boolean): Context {
    if (from.id === callee.id && (from.isLoop || from.isFolded)) return from;
    if (from.isFolded) return from.parent!.id === callee.id ? from.parent! : this.follow(from.parent!, callee, false);
    let inSameCall = byTailCall;
    let isRecursive = false;
    for (let above: Context | undefined = from; above && !isRecursive; above = above.parent) {
      isRecursive = above.id === callee.id;
      if (isRecursive && inSameCall) return above;
      inSameCall &&= above.byTailCall;
    }
    const folds = isRecursive && (from.depth >= DEEPEST_RECURSION || this.all.length >= CONTEXTS_WITH_RECURSION);
    if (folds && from.id === callee.id) return from;
    if (this.all.length < MOST_CONTEXTS || from === this.overflow)
      return this.add(callee, from, byTailCall, folds || from === this.overflow);
    this.overflow ??= this.add({ id: -2, note: "(other stacks)" }, this.root, false, false);
    return this.follow(this.overflow, callee, false);
  }

  private add(callee: Callee, parent: Context, byTailCall: boolean, isFolded: boolean): Context {
    const context = new Context(callee, parent, byTailCall, isFolded);
    const [arm, outer] = [armOf(callee), armOf(parent.callee)];
    if (arm) arm.pinned = true;
    if (arm && outer && !arm.newest) {
      if (!this.quoted.has(outer)) this.quoted.set(outer, quotedBatteries(outer.formula));
      context.isLoop = this.quoted.get(outer)!.some((battery) => equal(battery, arm.formula));
    }
    context.isFlat = this.flat.has(callee);
    this.all.push(context);
    return context;
  }
}
